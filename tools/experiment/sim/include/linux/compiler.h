/* SPDX-License-Identifier: GPL-2.0 */
/* Hints and annotations. */
#ifndef PAGELAB_SIM_LINUX_COMPILER_H
#define PAGELAB_SIM_LINUX_COMPILER_H

#include <linux/types.h>

#define likely(condition)	__builtin_expect(!!(condition), 1)
#define unlikely(condition)	__builtin_expect(!!(condition), 0)
#define fallthrough		__attribute__((__fallthrough__))
#define __maybe_unused		__attribute__((__unused__))
#define __must_check		__attribute__((__warn_unused_result__))

/* A simulated pool belongs to one thread. */
#define READ_ONCE(variable)		(variable)
#define WRITE_ONCE(variable, value)	((variable) = (value))

#define container_of(pointer, type, member) \
	((type *)(void *)((char *)(pointer) - offsetof(type, member)))

#endif
