// SPDX-License-Identifier: GPL-2.0
/* Uniform and Zipf random numbers. */
#include <math.h>

#include "experiment/gen/random.h"

/* SplitMix64. */
u64 rng_next(struct rng *rng)
{
	u64 bits = rng->state += 0x9e3779b97f4a7c15;

	bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
	bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
	return bits ^ bits >> 31;
}

double rng_fraction(struct rng *rng)
{
	return (rng_next(rng) >> 11) * 0x1p-53;
}

u64 rng_below(struct rng *rng, u64 bound)
{
	u64 uneven = -bound % bound, bits;

	do {
		bits = rng_next(rng);
	} while (bits < uneven);
	return bits % bound;
}

/* The area under x^-alpha from 1 to @x, in a form that stays exact as alpha nears 1. */
static double area_up_to(double x, double alpha)
{
	return alpha == 1 ? log(x) : expm1((1 - alpha) * log(x)) / (1 - alpha);
}

static double x_at_area(double area, double alpha)
{
	return exp(alpha == 1 ? area : log1p((1 - alpha) * area) / (1 - alpha));
}

/*
 * Rejection-inversion, which needs no table. Draw a point under the curve
 * x^-alpha and round it to a rank. The curve is convex, so each rank's strip has
 * a little more area than rank^-alpha: draw again if the point fell in the excess.
 */
u64 rng_zipf(struct rng *rng, u64 ranks, double alpha)
{
	double low = area_up_to(1.5, alpha) - 1, high = area_up_to(ranks + 0.5, alpha);

	for (;;) {
		double area = low + rng_fraction(rng) * (high - low);
		double x = x_at_area(area, alpha);
		double rank = fmin(fmax(round(x), 1), ranks);

		/* The excess lies left of the rank itself. */
		if (x >= rank || area >= area_up_to(rank + 0.5, alpha) - pow(rank, -alpha))
			return rank;
	}
}
