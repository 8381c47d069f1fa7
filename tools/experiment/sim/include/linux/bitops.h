/* SPDX-License-Identifier: GPL-2.0 */
/* Bits in words, and in arrays of words. */
#ifndef PAGELAB_SIM_LINUX_BITOPS_H
#define PAGELAB_SIM_LINUX_BITOPS_H

#include <linux/bits.h>
#include <linux/types.h>

#define BITS_TO_LONGS(nr)		(((size_t)(nr) + BITS_PER_LONG - 1) / BITS_PER_LONG)
#define DECLARE_BITMAP(name, nr)	unsigned long name[BITS_TO_LONGS(nr)]

#define hweight8(word)		hweight64((u8)(word))
#define hweight16(word)		hweight64((u16)(word))
#define hweight32(word)		hweight64((u32)(word))
#define hweight64(word)		((unsigned int)__builtin_popcountll(word))
#define hweight_long(word)	hweight64(word)
/* The lowest set bit of a word that has one, from 0. */
#define __ffs(word)		((unsigned long)__builtin_ctzl(word))
#define __ffs64(word)		((unsigned long)__builtin_ctzll(word))
#define fls(word)		fls64((u32)(word))

/* The highest set bit, from 1, or 0. */
static inline int fls64(u64 word)
{
	return word ? 64 - __builtin_clzll(word) : 0;
}

static inline bool test_bit(unsigned long n, const unsigned long *map)
{
	return map[BIT_WORD(n)] & BIT_MASK(n);
}

static inline void __set_bit(unsigned long n, unsigned long *map)
{
	map[BIT_WORD(n)] |= BIT_MASK(n);
}

static inline void __clear_bit(unsigned long n, unsigned long *map)
{
	map[BIT_WORD(n)] &= ~BIT_MASK(n);
}

static inline bool __test_and_set_bit(unsigned long n, unsigned long *map)
{
	bool was_set = test_bit(n, map);

	__set_bit(n, map);
	return was_set;
}

static inline bool __test_and_clear_bit(unsigned long n, unsigned long *map)
{
	bool was_set = test_bit(n, map);

	__clear_bit(n, map);
	return was_set;
}

#define set_bit			__set_bit
#define clear_bit		__clear_bit
#define test_and_set_bit	__test_and_set_bit
#define test_and_clear_bit	__test_and_clear_bit

/* These return @size if there is no such bit. */
unsigned long find_next_bit(const unsigned long *map, unsigned long size, unsigned long from);
unsigned long find_next_zero_bit(const unsigned long *map, unsigned long size, unsigned long from);

#define find_first_bit(map, size)	find_next_bit(map, size, 0)
#define find_first_zero_bit(map, size)	find_next_zero_bit(map, size, 0)
#define for_each_set_bit(n, map, size) \
	for ((n) = 0; ((n) = find_next_bit(map, size, n)) < (size); (n)++)

#endif
