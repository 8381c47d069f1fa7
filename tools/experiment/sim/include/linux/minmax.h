/* SPDX-License-Identifier: GPL-2.0 */
/* Smaller, larger, and in between.  Each argument is evaluated once. */
#ifndef PAGELAB_SIM_LINUX_MINMAX_H
#define PAGELAB_SIM_LINUX_MINMAX_H

#define min_t(type, a, b)	({ type min_a = (a), min_b = (b); min_a < min_b ? min_a : min_b; })
#define max_t(type, a, b)	({ type max_a = (a), max_b = (b); max_a > max_b ? max_a : max_b; })
#define clamp_t(type, value, low, high)	min_t(type, max_t(type, value, low), high)

#define common_type(a, b)	typeof(1 ? (a) : (b))

#define min(a, b) ({					\
	__auto_type min_x = (a);			\
	__auto_type min_y = (b);			\
	min_t(common_type(min_x, min_y), min_x, min_y);	\
})
#define max(a, b) ({					\
	__auto_type max_x = (a);			\
	__auto_type max_y = (b);			\
	max_t(common_type(max_x, max_y), max_x, max_y);	\
})

#define min3(a, b, c)			min(min(a, b), c)
#define max3(a, b, c)			max(max(a, b), c)
#define clamp(value, low, high)		min(max(value, low), high)
#define clamp_val(value, low, high)	clamp_t(typeof(value), value, low, high)

#define swap(a, b)			\
	do {				\
		typeof(a) was_a = (a);	\
		(a) = (b);		\
		(b) = was_a;		\
	} while (0)

#endif
