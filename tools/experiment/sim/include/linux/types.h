/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's own types, on top of those that it exports. */
#ifndef PAGELAB_SIM_LINUX_TYPES_H
#define PAGELAB_SIM_LINUX_TYPES_H

#pragma GCC system_header
#include_next <linux/types.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s8 s8;
typedef __s16 s16;
typedef __s32 s32;
typedef __s64 s64;
typedef unsigned int gfp_t;

struct list_head {
	struct list_head *next, *prev;
};

#ifndef __printf
#define __printf(string, first) __attribute__((__format__(__printf__, string, first)))
#endif

#endif
