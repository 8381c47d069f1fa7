/* SPDX-License-Identifier: GPL-2.0 */
/* Random numbers that depend on the seed alone, and not on the C library's. */
#ifndef PAGELAB_GEN_RANDOM_H
#define PAGELAB_GEN_RANDOM_H

#include "lib/util.h"

/* Any state is a good seed. */
struct rng {
	u64 state;
};

u64 rng_next(struct rng *rng);

/* Uniform, from 0 up to but not including 1 or @bound. */
double rng_fraction(struct rng *rng);
u64 rng_below(struct rng *rng, u64 bound);

/* A rank from 1 to @ranks, with a chance in proportion to 1 / rank^@alpha. */
u64 rng_zipf(struct rng *rng, u64 ranks, double alpha);

#endif
