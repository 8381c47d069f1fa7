// SPDX-License-Identifier: GPL-2.0
/* Where the architecture has no file here: pools sample in software, and fork() unmaps. */
#include "core/machine.h"
#include "kernel/lower/mmu/mmu.h"

bool pagelab_machine_has_reference_bits(void)
{
	return false;
}

u64 pagelab_machine_take_references(struct pagelab_region *region, u32 first, u32 nr, u32 *mapped)
{
	return 0;
}

bool pagelab_machine_take_reference(const struct pagelab_page *page)
{
	return false;
}

bool pagelab_machine_mapped_dirty(const struct pagelab_page *page)
{
	return false;
}

void pagelab_machine_flush_references(struct pagelab_pool *pool)
{
}

void pagelab_machine_write_protect(struct pagelab_region *region, u32 first, u32 nr)
{
	pagelab_machine_unmap_own(region, first, nr);
}

bool pagelab_allow_writes(struct vm_fault *vmf)
{
	return false;
}

bool pagelab_may_map_zeros(struct pagelab_region *region, u32 index)
{
	return true;
}

void pagelab_mmu_exit(void)
{
}
