/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a file of one @kind, policy or prefetcher, makes itself known: in the simulator,
 * built into pagelab.ko, or as a module of its own.  Use PAGELAB_POLICY() or
 * PAGELAB_PREFETCHER(), not this.
 */
#ifndef PAGELAB_REGISTER_H
#define PAGELAB_REGISTER_H

#include <linux/module.h>

#if !defined(__KERNEL__)
#define PAGELAB_REGISTER(kind, type)						\
	static void __attribute__((__constructor__)) type##_register(void)	\
	{									\
		pagelab_register_##kind(&(type), THIS_MODULE);			\
	}									\
	extern const struct pagelab_##kind##_type pagelab_##kind##_end
#elif defined(PAGELAB_BUILTIN)
/* Kbuild defines this from the file's name, and lists all such names. */
#define PAGELAB_REGISTER(kind, type)						\
	extern const struct pagelab_##kind##_type *const PAGELAB_BUILTIN;	\
	const struct pagelab_##kind##_type *const PAGELAB_BUILTIN = &(type)
#else
#define PAGELAB_REGISTER(kind, type)						\
	static int __init type##_module_start(void)				\
	{									\
		return pagelab_register_##kind(&(type), THIS_MODULE);		\
	}									\
	static void __exit type##_module_finish(void)				\
	{									\
		pagelab_unregister_##kind(&(type));				\
	}									\
	module_init(type##_module_start);					\
	module_exit(type##_module_finish);					\
	MODULE_DESCRIPTION("A " #kind " for pagelab");				\
	MODULE_LICENSE("GPL")
#endif

#endif /* PAGELAB_REGISTER_H */
