/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's allocators, on the C library's. */
#ifndef PAGELAB_SIM_LINUX_SLAB_H
#define PAGELAB_SIM_LINUX_SLAB_H

#include <stdlib.h>
#include <linux/types.h>

#define GFP_KERNEL		0
#define GFP_KERNEL_ACCOUNT	0
#define GFP_NOWAIT		0
#define GFP_ATOMIC		0
#define __GFP_ACCOUNT		0
#define __GFP_NOWARN		0

#define kcalloc(nr, size, gfp)	calloc(nr, size)
#define kzalloc(size, gfp)	calloc(1, size)
#define kfree(object)		free(object)
#define kvcalloc		kcalloc
#define kvzalloc		kzalloc
#define kvfree			kfree

#endif
