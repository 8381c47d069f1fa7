/* SPDX-License-Identifier: GPL-2.0 */
/* Assertions.  As in the VM, a warning fails the run. */
#ifndef PAGELAB_SIM_LINUX_BUG_H
#define PAGELAB_SIM_LINUX_BUG_H

#include <assert.h>
#include <linux/compiler.h>

_Noreturn void pagelab_sim_warn(const char *file, int line, const char *condition);
__printf(3, 4) _Noreturn void pagelab_sim_warnf(const char *file, int line, const char *format, ...);

#define WARN_ON(condition) ({						\
	if (unlikely(condition))					\
		pagelab_sim_warn(__FILE__, __LINE__, #condition);	\
	false;								\
})
#define WARN(condition, ...) ({						\
	if (unlikely(condition))					\
		pagelab_sim_warnf(__FILE__, __LINE__, __VA_ARGS__);	\
	false;								\
})
#define WARN_ON_ONCE(condition)	WARN_ON(condition)
#define BUILD_BUG_ON(condition)	_Static_assert(!(condition), #condition)

#endif
