// SPDX-License-Identifier: GPL-2.0
/* Reads values off a miss-ratio curve. */
#include <stdlib.h>

#include "lib/alloc.h"
#include "lib/miss-curve.h"

void miss_curve_add(struct miss_curve *curve, u64 frames, u64 misses)
{
	curve->points = xreallocarray(curve->points, curve->count + 1, sizeof(*curve->points));
	curve->points[curve->count++] = (struct miss_point){ frames, misses };
}

void miss_curve_free(struct miss_curve *curve)
{
	free(curve->points);
}

/* The y at @x on the line from (@x0, @y0) to (@x1, @y1). */
static double between(double x, double x0, double y0, double x1, double y1)
{
	return y0 + (y1 - y0) * (x - x0) / (x1 - x0);
}

double miss_curve_at(const struct miss_curve *curve, double frames)
{
	const struct miss_point *point = curve->points;

	for (size_t i = 0; i < curve->count; i++)
		if (point[i].frames >= frames)
			return i ? between(frames, point[i - 1].frames, point[i - 1].misses,
					   point[i].frames, point[i].misses) : point->misses;
	return curve->count ? point[curve->count - 1].misses : 0;
}

u64 miss_curve_reach(const struct miss_curve *curve)
{
	return curve->count ? curve->points[curve->count - 1].frames : 0;
}

double miss_curve_frames_for(const struct miss_curve *curve, double misses)
{
	const struct miss_point *point = curve->points;

	for (size_t i = 0; i < curve->count; i++)
		if (point[i].misses <= misses)
			return i ? between(misses, point[i - 1].misses, point[i - 1].frames,
					   point[i].misses, point[i].frames) : point->frames;
	return -1;
}
