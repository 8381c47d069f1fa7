/* SPDX-License-Identifier: GPL-2.0 */
/* The helpers that any kernel file takes for granted. */
#ifndef PAGELAB_SIM_LINUX_KERNEL_H
#define PAGELAB_SIM_LINUX_KERNEL_H

#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include <linux/bitops.h>
#include <linux/bug.h>
#include <linux/compiler.h>
#include <linux/kstrtox.h>
#include <linux/limits.h>
#include <linux/log2.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/printk.h>
#include <linux/string.h>
#include <linux/types.h>

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))
#endif

#define upper_32_bits(n)	((u32)((u64)(n) >> 32))
#define lower_32_bits(n)	((u32)(n))

/* Like snprintf(), but returns the length of what fitted. */
__printf(3, 4) int scnprintf(char *buffer, size_t size, const char *format, ...);

#endif
