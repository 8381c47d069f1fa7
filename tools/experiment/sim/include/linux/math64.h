/* SPDX-License-Identifier: GPL-2.0 */
/* Division and rounding. */
#ifndef PAGELAB_SIM_LINUX_MATH64_H
#define PAGELAB_SIM_LINUX_MATH64_H

#include <linux/types.h>

#define DIV_ROUND_UP(n, d)	(((n) + (d) - 1) / (d))
#define DIV_ROUND_UP_ULL(n, d)	DIV_ROUND_UP((u64)(n), d)
#define DIV_ROUND_CLOSEST(n, d)	(((n) + (d) / 2) / (d))
#define roundup(n, step)	(DIV_ROUND_UP(n, step) * (step))
#define rounddown(n, step)	((n) / (step) * (step))
/* These need a power of two. */
#define round_down(n, step)	((n) & ~((typeof(n))(step) - 1))
#define round_up(n, step)	round_down((n) + (step) - 1, step)

static inline u64 div_u64(u64 dividend, u32 divisor)
{
	return dividend / divisor;
}

static inline s64 div_s64(s64 dividend, s32 divisor)
{
	return dividend / divisor;
}

static inline u64 div64_u64(u64 dividend, u64 divisor)
{
	return dividend / divisor;
}

static inline u64 div_u64_rem(u64 dividend, u32 divisor, u32 *remainder)
{
	*remainder = dividend % divisor;
	return dividend / divisor;
}

static inline u64 mul_u32_u32(u32 a, u32 b)
{
	return (u64)a * b;
}

#endif
