/* SPDX-License-Identifier: GPL-2.0 */
/* Draws the frames after each reference, a line for each. */
#ifndef PAGELAB_COMMON_STEPS_H
#define PAGELAB_COMMON_STEPS_H

#include "experiment/common/grid.h"
#include "experiment/common/result.h"

#define NOTE_SIZE 24

/* A page of the track @region, from 1, or no page if that is 0. */
struct drawn_page {
	u32 region;
	u32 index;
	char note[NOTE_SIZE];
};

/**
 * struct step - one reference or free, and what came of it
 * @page: the page that was used
 * @write: it was written to
 * @free: it was not used, but freed
 * @stats: the pool's counters afterwards
 * @victim: the last page that left
 * @frames: what each frame holds afterwards
 */
struct step {
	struct drawn_page page;
	bool write;
	bool free;
	struct pagelab_stats stats;
	struct drawn_page victim;
	struct drawn_page frames[MAX_DRAWN_FRAMES];
};

/* @nr_steps counts references, and @nr_rows frees too.  @before is the counters at the last row. */
struct drawing {
	const struct workload *workload;
	FILE *out;
	u32 nr_frames;
	u64 nr_steps;
	u64 nr_rows;
	struct pagelab_stats before;
	struct grid grid;
};

void drawing_start(struct drawing *drawing, const struct experiment *experiment,
		   const struct workload *workload, const struct result *result);
void drawing_add(struct drawing *drawing, const struct step *step);
void drawing_finish(struct drawing *drawing);

#endif
