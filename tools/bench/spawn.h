/* SPDX-License-Identifier: GPL-2.0 */
/* Runs and times other programs, in a scratch directory that goes at exit. */
#ifndef PAGELAB_BENCH_SPAWN_H
#define PAGELAB_BENCH_SPAWN_H

#include "bench/meter.h"

/**
 * struct command_line - all zeros is an empty one
 * @argv: ends with NULL
 * @argc: words in @argv
 * @before_exec: Optional.  Called in the child.
 * @watch: Optional.  Called with @data every few milliseconds while the command runs.
 * @data: for @watch
 * @pool: Optional.  The one that the command uses.
 */
struct command_line {
	char **argv;
	size_t argc;
	void (*before_exec)(void);
	void (*watch)(void *data);
	void *data;
	const struct live_pool *pool;
};

__printf(2, 3) void add_word(struct command_line *line, const char *format, ...);
/* Adds words as they are, up to a NULL. */
__attribute__((__sentinel__)) void add_words(struct command_line *line, ...);

/* False if it failed.  Empties @line. */
bool measure_command(struct command_line *line, const char *output, struct cost *cost);
/* Returns the seconds that it took, and dies if it failed. */
double must_time_command(struct command_line *line, const char *output);

/* These last until exit. */
const char *own_path(void);
const char *scratch_directory(void);
/* The caller frees it. */
char *scratch_file(const char *name);

#endif
