/* SPDX-License-Identifier: GPL-2.0 */
/* Assertions that only the sanitized build checks. */
#ifndef PAGELAB_SIM_LINUX_MMDEBUG_H
#define PAGELAB_SIM_LINUX_MMDEBUG_H

#include <linux/bug.h>

#ifdef CONFIG_DEBUG_VM
#define VM_WARN_ON_ONCE(condition)	((void)WARN_ON(condition))
#define VM_WARN_ONCE(condition, ...)	((void)WARN(condition, __VA_ARGS__))
#else
#define VM_WARN_ON_ONCE(condition)	((void)sizeof(!(condition)))
#define VM_WARN_ONCE(condition, ...)	VM_WARN_ON_ONCE(condition)
#endif

#endif
