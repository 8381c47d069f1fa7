/* SPDX-License-Identifier: GPL-2.0 */
/* What a pool knows of memory cgroups. */
#ifndef PAGELAB_KERNEL_LOWER_MEMORY_TYPES_H
#define PAGELAB_KERNEL_LOWER_MEMORY_TYPES_H

#include <linux/hashtable.h>
#include <linux/idr.h>

/**
 * struct pagelab_payer_table - a pool's payers; under the pool's lock
 * @by_objcg: see struct pagelab_payer
 * @ids: theirs
 */
struct pagelab_payer_table {
	DECLARE_HASHTABLE(by_objcg, 4);
	struct ida ids;
};

#endif /* PAGELAB_KERNEL_LOWER_MEMORY_TYPES_H */
