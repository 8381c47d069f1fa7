// SPDX-License-Identifier: GPL-2.0
/*
 * Unmapping a region's pages from every process.
 *
 * Linux does it through the inode's tree of VMAs, as for a file that is truncated.
 */
#include <linux/mm.h>

#include "core/machine.h"
#include "kernel/kregion.h"

/* This also hits the same pages of relatives, who take a minor fault for it. */
void pagelab_machine_unmap(struct pagelab_region *region, u32 first, u32 nr)
{
	unmap_mapping_pages(to_kregion(region)->inode->i_mapping, first, nr, true);
}
