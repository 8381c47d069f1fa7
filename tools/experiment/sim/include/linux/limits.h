/* SPDX-License-Identifier: GPL-2.0 */
/* The ranges of the kernel's types. */
#ifndef PAGELAB_SIM_LINUX_LIMITS_H
#define PAGELAB_SIM_LINUX_LIMITS_H

#pragma GCC system_header
#include_next <linux/limits.h>

#define U8_MAX		0xff
#define U16_MAX		0xffff
#define U32_MAX		0xffffffffU
#define S16_MAX		0x7fff
#define S32_MAX		0x7fffffff
#define S32_MIN		(-S32_MAX - 1)
#define S64_MAX		0x7fffffffffffffffLL
#define S64_MIN		(-S64_MAX - 1)
#ifndef U64_MAX
#define U64_MAX		(~0ULL)
#endif

#endif
