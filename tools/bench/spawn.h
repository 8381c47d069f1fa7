/* SPDX-License-Identifier: GPL-2.0 */
/* Runs and times other programs, in a scratch directory that goes at exit. */
#ifndef PAGELAB_BENCH_SPAWN_H
#define PAGELAB_BENCH_SPAWN_H

#include <sys/types.h>

#include "lib/util.h"

/* All zeros is an empty one.  @argv ends with NULL, and the child calls any @before_exec. */
struct command_line {
	char **argv;
	size_t argc;
	void (*before_exec)(void);
};

__printf(2, 3) void add_word(struct command_line *line, const char *format, ...);
/* Adds words as they are, up to a NULL. */
__attribute__((__sentinel__)) void add_words(struct command_line *line, ...);

void clear_words(struct command_line *line);

/* Like fork() and waitpid(), for a process that must not outlive the command. */
pid_t child_start(void);
int child_wait(pid_t child);

/* Returns the seconds that it took, and dies if it failed.  Empties @line. */
double must_time_command(struct command_line *line, const char *output);

/* These last until exit. */
const char *own_path(void);
const char *scratch_directory(void);
/* The caller frees it. */
char *scratch_file(const char *name);

#endif
