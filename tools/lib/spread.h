/* SPDX-License-Identifier: GPL-2.0 */
/* The middle and the ends of repeated measurements. */
#ifndef PAGELAB_LIB_SPREAD_H
#define PAGELAB_LIB_SPREAD_H

#define MAX_REPEATS	99

struct spread {
	double median, min, max;
};

/* @nr is from 1 to MAX_REPEATS. */
struct spread spread_of(const double *values, unsigned int nr);

/* Half the range, as a percentage of the median.  0 if that is. */
static inline double spread_percent(struct spread spread)
{
	return spread.median > 0 ? 50 * (spread.max - spread.min) / spread.median : 0;
}

#endif
