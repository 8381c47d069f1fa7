/* SPDX-License-Identifier: GPL-2.0 */
/* Arrays of bits, taken whole. */
#ifndef PAGELAB_SIM_LINUX_BITMAP_H
#define PAGELAB_SIM_LINUX_BITMAP_H

#include <linux/bitops.h>
#include <linux/string.h>

static inline void bitmap_zero(unsigned long *map, unsigned int nr)
{
	memset(map, 0, BITS_TO_LONGS(nr) * sizeof(*map));
}

static inline bool bitmap_empty(const unsigned long *map, unsigned int nr)
{
	return find_first_bit(map, nr) == nr;
}

#endif
