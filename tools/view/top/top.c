// SPDX-License-Identifier: GPL-2.0
/* The options of pagelab top, and its plain-text form. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "lib/command.h"
#include "lib/helper.h"
#include "lib/message.h"
#include "lib/parse.h"
#include "pool/device.h"
#include "view/top/top.h"

enum { OPTION_DELAY = 1, OPTION_COUNT, OPTION_SORT, OPTION_BYTES, OPTION_BATCH };

static enum column find_column(const char *name)
{
	for (enum column column = 0; column < NR_COLUMNS; column++)
		if (!strcmp(column_names[column], name))
			return column;
	die_usage("--sort takes id, quota, resident, working_set or fault_rate, not '%s'", name);
}

static void print_line(void *data, enum line_style style, const char *text)
{
	(void)style;
	fprintf(data, "%s\n", text);
}

static void run_batch(struct top *top)
{
	for (u64 updates = 1;; updates++) {
		top_layout(top, print_line, stdout);
		flush_stdout();
		if (updates >= top->count)
			return;
		usleep(top->delay * 1e6);
		top_update(top);
	}
}

int top_main(int argc, char **argv)
{
	static const struct option known[] = {
		{ "delay", required_argument, NULL, OPTION_DELAY },
		{ "count", required_argument, NULL, OPTION_COUNT },
		{ "sort", required_argument, NULL, OPTION_SORT },
		{ "bytes", no_argument, NULL, OPTION_BYTES },
		{ "batch", no_argument, NULL, OPTION_BATCH },
		HELP_OPTION,
		{}
	};
	bool batch = !isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO);
	struct top top = { .delay = 1 };
	int option;

	while ((option = next_option(argc, argv, known)) != -1) {
		if (option == OPTION_DELAY)
			top.delay = option_double("--delay", optarg, 0.05, 3600);
		else if (option == OPTION_COUNT)
			top.count = option_u64("--count", optarg, 1, UINT32_MAX);
		else if (option == OPTION_SORT)
			top.order = find_column(optarg);
		else if (option == OPTION_BYTES)
			top.bytes = true;
		else
			batch = true;
	}
	top.wanted = argv + optind;
	top.fd = device_open();
	/* A pool that is missing now is a mistake. Later it has merely gone. */
	for (char **name = top.wanted; *name; name++)
		free(device_read(top.fd, *name, "stat"));

	top_update(&top);
	if (batch)
		run_batch(&top);
	else
		top_run_screen(&top);
	snapshot_free(&top.now);
	snapshot_free(&top.before);
	return EXIT_SUCCESS;
}
