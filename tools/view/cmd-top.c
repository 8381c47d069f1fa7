// SPDX-License-Identifier: GPL-2.0
/* pagelab top: pools and regions, live. tools/view/top/ does the work. */
#include "lib/command.h"
#include "lib/helper.h"

int __attribute__((__weak__)) top_main(int argc, char **argv)
{
	exec_helper(argc, argv, "ncurses");
}

static struct command top_command = {
	.name = "top",
	.summary = "watch pools and regions, live",
	.help = "Usage: pagelab top [POOL]... [OPTION]...\n"
		"Watch some pools, or all, and their regions.\n\n"
		"  --delay SECONDS      between updates; 1 by default\n"
		"  --count N            stop after N updates\n"
		"  --sort COLUMN        id (the default), quota, resident, working_set or fault_rate\n"
		"  --bytes              show sizes in bytes, not in pages\n"
		"  --batch              print plain text, as when the output is not a terminal;\n"
		"                       one update unless --count asks for more\n\n"
		"Keys: q quits, s changes the order, u the unit, space pauses, and arrows scroll.\n",
	.run = top_main,
};
REGISTER_COMMAND(top_command);
