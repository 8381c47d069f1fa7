// SPDX-License-Identifier: GPL-2.0
/*
 * Each region gets its working set.  If they do not all fit, the small ones are
 * served in full, and the large ones share what is left equally.
 */
#include "allocation/schemes.h"

static void working_set_claim(struct pagelab_region *region, struct pagelab_claim *claim)
{
	/* There is no estimate until the region's first tick is over. */
	if (region->usage.tick || region->usage.working_set)
		claim->ceiling = pagelab_comfortable_size(region);
}

const struct pagelab_allocation pagelab_allocate_working_set = {
	.name		= "working-set",
	.description	= "each region's estimated working set, and an eighth more",
	.claim		= working_set_claim,
};
