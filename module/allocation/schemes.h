/* SPDX-License-Identifier: GPL-2.0 */
/* All that an allocation scheme needs.  A new one also gets a line in core/settings/table.c. */
#ifndef PAGELAB_ALLOCATION_SCHEMES_H
#define PAGELAB_ALLOCATION_SCHEMES_H

#include "core/usage/usage.h"

/* The working set, and room for it to change without pushing its own pages out. */
static inline u32 pagelab_comfortable_size(const struct pagelab_region *region)
{
	return region->usage.working_set + region->usage.working_set / 8 + 1;
}

extern const struct pagelab_allocation pagelab_allocate_equal;
extern const struct pagelab_allocation pagelab_allocate_global;
extern const struct pagelab_allocation pagelab_allocate_miss_ratio;
extern const struct pagelab_allocation pagelab_allocate_pff;
extern const struct pagelab_allocation pagelab_allocate_priority;
extern const struct pagelab_allocation pagelab_allocate_proportional;
extern const struct pagelab_allocation pagelab_allocate_working_set;

#endif /* PAGELAB_ALLOCATION_SCHEMES_H */
