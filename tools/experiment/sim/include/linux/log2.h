/* SPDX-License-Identifier: GPL-2.0 */
/* Powers of two. */
#ifndef PAGELAB_SIM_LINUX_LOG2_H
#define PAGELAB_SIM_LINUX_LOG2_H

#include <linux/bitops.h>

#define ilog2(n)		(fls64(n) - 1)
#define rounddown_pow_of_two(n)	(1UL << ilog2(n))
#define roundup_pow_of_two(n)	(1UL << fls64((n) - 1))

static inline bool is_power_of_2(unsigned long n)
{
	return n && !(n & (n - 1));
}

#endif
