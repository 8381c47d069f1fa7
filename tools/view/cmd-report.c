// SPDX-License-Identifier: GPL-2.0
/* pagelab report: an HTML page of what happened. tools/view/report/ does the work. */
#include "lib/command.h"
#include "lib/helper.h"

int __attribute__((__weak__)) report_main(int argc, char **argv)
{
	exec_helper(argc, argv, "libtracecmd");
}

static struct command report_command = {
	.name = "report",
	.summary = "draw a recording, or results, as one HTML page",
	.help = "Usage: pagelab report [FILE]... [OPTION]...\n"
		"Draw one self-contained HTML page. A FILE is a recording from\n"
		"'trace-cmd record -e pagelab', or the JSON results of sim, replay or compare.\n"
		"With no FILE, or with -, read standard input.\n\n"
		"  -o, --output FILE    by default standard output, or report.html if that is a\n"
		"                       terminal\n"
		"  --title TEXT         the page's heading\n"
		"  --pool NAME          of a recording, only this pool\n"
		"  --region ID          only this region; may be repeated\n"
		"  --svg DIR            also save each picture there\n"
		"  --text               print the tables as plain text, and draw nothing\n",
	.run = report_main,
};
REGISTER_COMMAND(report_command);
