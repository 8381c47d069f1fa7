// SPDX-License-Identifier: GPL-2.0
/* PAGELAB_ADVISE: from a range of addresses to the regions that it maps. */
#include <linux/file.h>
#include <linux/sched/signal.h>
#include <linux/uaccess.h>

#include "core/entry/entry.h"
#include "core/page/page.h"
#include "kernel/upper/mapping/mapping.h"

/* Pages that one look at the pool reports on. */
#define RESIDENT_BATCH	256

/* Some pages that one VMA maps.  @file keeps the pool alive. */
struct extent {
	struct file *file;
	struct pagelab_region *region;
	u32 first, nr;
};

/* The VMA at @address, if it is ours and can take @advice.  Needs the mmap lock. */
static struct vm_area_struct *find_mapping(unsigned long address, enum pagelab_advice advice)
{
	struct vm_area_struct *vma = vma_lookup(current->mm, address);

	if (!vma)
		return ERR_PTR(-EFAULT);
	if (!pagelab_is_our_vma(vma) || !vma->vm_private_data)
		return ERR_PTR(-EINVAL);
	if (pagelab_vma_pages(vma) != vma_pages(vma))
		return ERR_PTR(-EOVERFLOW);
	if ((advice == PAGELAB_ADVISE_DISCARD || advice == PAGELAB_ADVISE_COPY) &&
	    !(vma->vm_flags & VM_MAYWRITE))
		return ERR_PTR(-EACCES);
	return vma;
}

/* So that a bad range changes nothing. */
static int check_range(unsigned long address, unsigned long end, enum pagelab_advice advice)
{
	struct vm_area_struct *vma = NULL;

	if (mmap_read_lock_killable(current->mm))
		return -EINTR;
	for (; address < end; address = vma->vm_end) {
		vma = find_mapping(address, advice);
		if (IS_ERR(vma))
			break;
	}
	mmap_read_unlock(current->mm);
	return PTR_ERR_OR_ZERO(vma);
}

/* On success the pool is locked.  The mmap lock is not kept, as advice can wait for I/O. */
static int lock_extent(struct extent *extent, unsigned long address, unsigned long end,
		       enum pagelab_advice advice)
{
	struct pagelab_kregion *kregion;
	struct vm_area_struct *vma;

	if (mmap_read_lock_killable(current->mm))
		return -EINTR;
	vma = find_mapping(address, advice);
	if (!IS_ERR(vma)) {
		kregion = vma->vm_private_data;
		extent->file = get_file(vma->vm_file);
		extent->region = &kregion->core;
		extent->first = vma->vm_pgoff + ((address - vma->vm_start) >> PAGE_SHIFT);
		extent->nr = (min(end, vma->vm_end) - address) >> PAGE_SHIFT;
		mutex_lock(&extent->region->pool->lock);
		pagelab_region_get(extent->region);
	}
	mmap_read_unlock(current->mm);
	return PTR_ERR_OR_ZERO(vma);
}

/* Unlocks the pool, and may shorten the extent. */
static int report_resident(struct extent *extent, u8 __user *vector)
{
	u8 resident[RESIDENT_BATCH];
	u32 i;

	extent->nr = min_t(u32, extent->nr, RESIDENT_BATCH);
	for (i = 0; i < extent->nr; i++)
		resident[i] = pagelab_is_resident(extent->region, extent->first + i);
	pagelab_unlock_region(extent->region);
	return copy_to_user(vector, resident, extent->nr) ? -EFAULT : 0;
}

static int advise_copy(unsigned long address, unsigned long source)
{
	struct extent from, to;
	int err = lock_extent(&from, source, source + PAGE_SIZE, PAGELAB_ADVISE_COPY);

	if (err)
		return err;
	/* Its file keeps a region that is not private in the pool. */
	err = to_kregion(from.region)->mm ? -EINVAL : 0;
	pagelab_unlock_region(from.region);
	err = err ?: lock_extent(&to, address, address + PAGE_SIZE, PAGELAB_ADVISE_COPY);
	if (!err) {
		err = to.region == from.region ? pagelab_copy(to.region, to.first, from.first) : -EINVAL;
		pagelab_unlock_region(to.region);
		fput(to.file);
	}
	fput(from.file);
	return err;
}

int pagelab_advise_range(const struct pagelab_advise_args *args)
{
	unsigned long address = untagged_addr(args->address);
	unsigned long end = PAGE_ALIGN(address + args->length);
	u8 __user *vector = u64_to_user_ptr(args->vector);
	enum pagelab_advice advice = args->advice;
	struct extent extent;
	int err;

	if (args->advice < PAGELAB_ADVISE_LOCK || args->advice > PAGELAB_ADVISE_COPY ||
	    !PAGE_ALIGNED(address) || end < address || end - address < args->length)
		return -EINVAL;
	if (advice == PAGELAB_ADVISE_COPY)
		return args->length == PAGE_SIZE && PAGE_ALIGNED(args->vector) ?
		       advise_copy(address, untagged_addr(args->vector)) : -EINVAL;

	for (err = check_range(address, end, advice); !err && address < end;
	     address += extent.nr * PAGE_SIZE, vector += extent.nr) {
		err = lock_extent(&extent, address, end, advice);
		if (err)
			break;
		if (advice == PAGELAB_ADVISE_RESIDENT) {
			err = report_resident(&extent, vector);
		} else {
			err = pagelab_advise(extent.region, advice, extent.first, extent.nr);
			pagelab_unlock_region(extent.region);
		}
		fput(extent.file);
		cond_resched();
		if (!err && fatal_signal_pending(current))
			err = -EINTR;
	}
	return err;
}
