/* SPDX-License-Identifier: GPL-2.0 */
/* A miss-ratio curve as the module gives it: points joined by straight lines, and flat past the last. */
#ifndef PAGELAB_LIB_MISS_CURVE_H
#define PAGELAB_LIB_MISS_CURVE_H

#include "lib/util.h"

struct miss_point {
	u64 frames;
	u64 misses;
};

/* All zeros is an empty one, which has no misses. */
struct miss_curve {
	struct miss_point *points;
	size_t count;
};

/* In order of size. */
void miss_curve_add(struct miss_curve *curve, u64 frames, u64 misses);
void miss_curve_free(struct miss_curve *curve);

double miss_curve_at(const struct miss_curve *curve, double frames);
/* The size from which it is flat. */
u64 miss_curve_reach(const struct miss_curve *curve);
/* The fewest frames that take no more than @misses, or a negative number if none do. */
double miss_curve_frames_for(const struct miss_curve *curve, double misses);

#endif
