/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the shapes and traces that the user asked for, and gives each its memory. */
#ifndef PAGELAB_BENCH_TRIALS_H
#define PAGELAB_BENCH_TRIALS_H

#include "bench/bench.h"
#include "bench/script.h"

/* A trace has its @script from the start, and a @shape only once it is played. */
struct trial {
	char *name;
	u64 frames;
	const struct shape *shape;
	struct script script;
};

/* Reads every trace now, so that a bad one is known before anything is measured. */
void trials_load(struct bench *bench);
void trials_free(struct bench *bench);
void trials_list_shapes(void);

#endif
