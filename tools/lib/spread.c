// SPDX-License-Identifier: GPL-2.0
/* The middle and the ends of repeated measurements. */
#include <stdlib.h>
#include <string.h>

#include "lib/spread.h"
#include "lib/util.h"

static int compare_doubles(const void *a, const void *b)
{
	return three_way(*(const double *)a, *(const double *)b);
}

struct spread spread_of(const double *values, unsigned int nr)
{
	double sorted[MAX_REPEATS];

	memcpy(sorted, values, nr * sizeof(*sorted));
	qsort(sorted, nr, sizeof(*sorted), compare_doubles);
	return (struct spread){
		.median = (sorted[(nr - 1) / 2] + sorted[nr / 2]) / 2,
		.min = sorted[0],
		.max = sorted[nr - 1],
	};
}
