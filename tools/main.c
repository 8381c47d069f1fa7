// SPDX-License-Identifier: GPL-2.0
/* The pagelab command: finds the subcommand and runs it. */
#include <stdio.h>
#include <string.h>

#include "lib/command.h"
#include "lib/message.h"
#include "uapi/pagelab.h"

static void print_overview(FILE *out)
{
	const struct command *command;

	fputs("Usage: pagelab COMMAND [ARG]...\n"
	      "Run page-reclaim policies on real memory, or on traces.\n\n"
	      "Commands:\n", out);
	for (command = command_list(); command; command = command->next)
		fprintf(out, "  %-9s %s\n", command->name, command->summary);
	fputs("\n'pagelab help COMMAND' describes one; 'pagelab --version' gives the version.\n",
	      out);
}

static const struct command *find_command(const char *name)
{
	const struct command *command;

	for (command = command_list(); command; command = command->next)
		if (!strcmp(command->name, name))
			return command;
	die_usage("unknown %s '%s'", name[0] == '-' ? "option" : "command", name);
}

static bool asks_for_help(const char *word)
{
	return !strcmp(word, "help") || !strcmp(word, "--help") || !strcmp(word, "-h");
}

static int run_help(int argc, char **argv)
{
	if (argc > 2)
		die_usage("help takes one command");
	if (argc == 2 && !asks_for_help(argv[1]))
		command_print_help(find_command(argv[1]));
	else
		print_overview(stdout);
	return EXIT_SUCCESS;
}

static int dispatch(int argc, char **argv)
{
	if (argc < 1) {
		print_overview(stderr);
		return EXIT_USAGE;
	}
	if (asks_for_help(argv[0]))
		return run_help(argc, argv);
	if (!strcmp(argv[0], "--version")) {
		puts("pagelab " PAGELAB_VERSION);
		return EXIT_SUCCESS;
	}
	return command_run(find_command(argv[0]), argc, argv);
}

int main(int argc, char **argv)
{
	int status = dispatch(argc - 1, argv + 1);

	flush_stdout();
	return status;
}
