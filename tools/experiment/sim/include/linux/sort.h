/* SPDX-License-Identifier: GPL-2.0 */
/* Sorting, by the C library. */
#ifndef PAGELAB_SIM_LINUX_SORT_H
#define PAGELAB_SIM_LINUX_SORT_H

#include <stdlib.h>

static inline void sort(void *base, size_t nr, size_t size,
			int (*compare)(const void *a, const void *b),
			void (*exchange)(void *a, void *b, int size))
{
	qsort(base, nr, size, compare);
}

#endif
