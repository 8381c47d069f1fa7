/* SPDX-License-Identifier: GPL-2.0 */
/* Plug-ins are never unloaded, so nothing counts their users. */
#ifndef PAGELAB_SIM_LINUX_MODULE_H
#define PAGELAB_SIM_LINUX_MODULE_H

#include <linux/types.h>

struct module;

#define THIS_MODULE	((struct module *)NULL)

#define MODULE_AUTHOR(text)		_Static_assert(1, text)
#define MODULE_DESCRIPTION(text)	_Static_assert(1, text)
#define MODULE_LICENSE(text)		_Static_assert(1, text)
#define EXPORT_SYMBOL_GPL(symbol)	_Static_assert(1, #symbol)

#define __module_get(owner)	((void)(owner))
#define module_put(owner)	((void)(owner))

static inline bool try_module_get(struct module *owner)
{
	return true;
}

#endif
