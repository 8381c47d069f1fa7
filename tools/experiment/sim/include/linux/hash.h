/* SPDX-License-Identifier: GPL-2.0 */
/* Multiplicative hashing, with the kernel's constants so that results agree. */
#ifndef PAGELAB_SIM_LINUX_HASH_H
#define PAGELAB_SIM_LINUX_HASH_H

#include <linux/types.h>

#define GOLDEN_RATIO_32	0x61c88647U
#define GOLDEN_RATIO_64	0x61c8864680b583ebULL

static inline u32 hash_32(u32 value, unsigned int bits)
{
	return value * GOLDEN_RATIO_32 >> (32 - bits);
}

static inline u32 hash_64(u64 value, unsigned int bits)
{
	return value * GOLDEN_RATIO_64 >> (64 - bits);
}

#endif
