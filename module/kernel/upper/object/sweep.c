// SPDX-License-Identifier: GPL-2.0
/*
 * Noticing that a private region's last mapping has gone.
 *
 * ->close() would say so, but Linux never merges VMAs that have one.  So regions are
 * looked at instead: by whatever could tell the difference, such as a new mapping or a
 * report, when a process closes the device or exits, and otherwise ten times a second.
 */
#include <linux/fs.h>
#include <linux/mm.h>

#include "kernel/lower/base/base.h"
#include "kernel/upper/object/object.h"

#define SWEEP_INTERVAL	(HZ / 10)
/* Regions that one close looks at, in a live pool. */
#define SWEEP_BATCH	64

/* Needs the mmap lock, under which a VMA that is being made gets into this tree. */
static bool find_vma_of(struct pagelab_kregion *kregion)
{
	struct address_space *mapping = kregion->inode->i_mapping;
	struct rb_node *node;

	lockdep_assert_held(&kregion->mm->mmap_lock);

	i_mmap_lock_read(mapping);
	for (node = rb_first_cached(&mapping->i_mmap); node; node = rb_next(node)) {
		struct vm_area_struct *vma = rb_entry(node, struct vm_area_struct, shared.rb);

		if (vma->vm_mm == kregion->mm && vma->vm_private_data == kregion) {
			kregion->address = vma->vm_start;
			break;
		}
	}
	i_mmap_unlock_read(mapping);
	return node;
}

/* exit_mmap() empties the tree last. */
static bool has_exited(struct pagelab_kregion *kregion)
{
	return !atomic_read(&kregion->mm->mm_users) && mtree_empty(&kregion->mm->mm_mt);
}

/* False if it is captured, or its process is busy with its mappings and there is no telling. */
static bool is_unmapped(struct pagelab_kregion *kregion)
{
	struct vm_area_struct *vma;
	bool mapped;

	if (has_exited(kregion))
		return true;
	if (kregion->core.sparse || !mmap_read_trylock(kregion->mm))
		return false;
	vma = vma_lookup(kregion->mm, kregion->address);
	mapped = (vma && vma->vm_private_data == kregion) || find_vma_of(kregion);
	mmap_read_unlock(kregion->mm);
	return !mapped;
}

static bool is_watched(struct pagelab_region *region)
{
	return to_kregion(region)->mm && !region->gone;
}

/* Have those regions leave that @is_over() picks.  False if no mapped private one remains. */
static bool sweep(struct pagelab_kpool *kpool, bool (*is_over)(struct pagelab_kregion *kregion))
{
	struct pagelab_region *region;
	bool remain = false;
	unsigned long id;

	pagelab_assert_locked(&kpool->core);

	xa_for_each(&kpool->core.regions, id, region) {
		struct pagelab_kregion *kregion = to_kregion(region);

		if (!is_watched(region))
			continue;
		if (is_over(kregion))
			pagelab_kregion_leave(kregion);
		else
			remain = true;
	}
	return remain;
}

void pagelab_sweep(struct pagelab_kpool *kpool)
{
	sweep(kpool, is_unmapped);
}

void pagelab_sweep_exited(struct pagelab_kpool *kpool)
{
	struct pagelab_pool *pool = &kpool->core;
	struct pagelab_region *region;
	unsigned int left;

	if (pool->nr_regions <= SWEEP_BATCH || pool->mode != PAGELAB_LIVE) {
		sweep(kpool, has_exited);
		return;
	}
	for (left = SWEEP_BATCH; left; left--) {
		region = xa_find_after(&pool->regions, &kpool->last_swept, ULONG_MAX, XA_PRESENT);
		if (!region)
			kpool->last_swept = 0;
		else if (is_watched(region) && has_exited(to_kregion(region)))
			pagelab_kregion_leave(to_kregion(region));
	}
}

void pagelab_sweep_own(struct pagelab_family *family, struct mm_struct *mm, bool mm_is_locked)
{
	struct pagelab_kregion *kregion = pagelab_kregion_find(family, mm);

	if (kregion && kregion->mm && (mm_is_locked ? !find_vma_of(kregion) : is_unmapped(kregion)))
		pagelab_kregion_leave(kregion);
}

void pagelab_sweep_watch(struct pagelab_kregion *kregion, struct mm_struct *mm, unsigned long address)
{
	pagelab_kregion_set_mm(kregion, mm);
	kregion->address = address;
	queue_delayed_work(pagelab_wq, &to_kpool(kregion->core.pool)->sweep_work, SWEEP_INTERVAL);
}

static void sweep_work(struct work_struct *work)
{
	struct pagelab_kpool *kpool = container_of(work, struct pagelab_kpool, sweep_work.work);

	mutex_lock(&kpool->core.lock);
	if (sweep(kpool, is_unmapped))
		queue_delayed_work(pagelab_wq, &kpool->sweep_work, SWEEP_INTERVAL);
	mutex_unlock(&kpool->core.lock);
}

void pagelab_sweep_init(struct pagelab_kpool *kpool)
{
	INIT_DELAYED_WORK(&kpool->sweep_work, sweep_work);
}
