// SPDX-License-Identifier: GPL-2.0
/*
 * VMAs: making them, and following them through fork().
 *
 * A VMA's ->vm_private_data is its region, or NULL if fork() could not copy it.
 */
#include "core/entry/entry.h"
#include "kernel/upper/mapping/mapping.h"

/* The region for one more VMA.  Needs the pool's lock, and may drop it. */
struct pagelab_kregion *pagelab_region_for_vma(struct pagelab_client *client, struct mm_struct *mm,
					       unsigned long address)
{
	struct pagelab_kregion *kregion;

	/* Some that count against the limit may be over. */
	if (client->family.private && client->kpool->core.nr_regions == PAGELAB_MAX_REGIONS)
		pagelab_sweep(client->kpool);
	kregion = pagelab_kregion_find(&client->family, mm) ?:
		  pagelab_kregion_new(&client->family, client->kpool, NULL);
	if (!IS_ERR(kregion) && client->family.private && !kregion->mm)
		pagelab_sweep_watch(kregion, mm, address);
	return kregion;
}

static struct pagelab_kregion *copy_for_child(struct vm_area_struct *vma,
					      struct pagelab_kregion *parent)
{
	struct pagelab_kregion *child = pagelab_region_for_vma(pagelab_client_of(vma->vm_file),
							       vma->vm_mm, vma->vm_start);
	int err = PTR_ERR_OR_ZERO(child);

	if (!err && pagelab_vma_pages(vma) && !(vma->vm_flags & VM_WIPEONFORK))
		err = pagelab_region_fork(&child->core, &parent->core, vma->vm_pgoff,
					  pagelab_vma_pages(vma));
	if (!err)
		return child;
	pr_warn_ratelimited("pagelab: %s[%d]: the child of this fork will get SIGBUS: %s\n",
			    current->comm, task_pid_nr(current),
			    err == -ENOSPC ? "the pool has too many regions" : "out of memory");
	return NULL;
}

/* @vma was split off another, moved, or copied by fork(), which cannot be failed from here. */
void pagelab_vm_open(struct vm_area_struct *vma)
{
	struct pagelab_kregion *kregion = vma->vm_private_data;

	if (!kregion || !kregion->mm || kregion->mm == vma->vm_mm)
		return;

	mutex_lock(&kregion->core.pool->lock);
	WRITE_ONCE(vma->vm_private_data, copy_for_child(vma, kregion));
	mutex_unlock(&kregion->core.pool->lock);
	/* Merged into a neighbour, it would show wrong data in place of SIGBUS. */
	if (!vma->vm_private_data)
		vm_flags_set(vma, VM_DONTEXPAND);
}

/* Mapping neighbours would hide their use.  Without this, faults take the mmap lock. */
vm_fault_t pagelab_vm_map_pages(struct vm_fault *vmf, pgoff_t first, pgoff_t last)
{
	return 0;
}

static vm_fault_t pagelab_vm_fault(struct vm_fault *vmf)
{
	return pagelab_handle_fault(vmf, false);
}

/* ->page_mkwrite() would make long-term pins fail, and ->close() would keep VMAs from merging. */
static const struct vm_operations_struct pagelab_vm_ops = {
	.open		= pagelab_vm_open,
	.fault		= pagelab_vm_fault,
	.map_pages	= pagelab_vm_map_pages,
};

static int join_default_pool(struct pagelab_client *client)
{
	struct pagelab_attach_args args = { .pool = PAGELAB_DEFAULT_POOL };
	int err;

	if (smp_load_acquire(&client->kpool))	/* pairs with pagelab_client_attach() */
		return 0;
	err = pagelab_client_attach(client, &args, NULL);
	return err == -EBUSY ? 0 : err;
}

PAGELAB_MMAP_CALLBACK(pagelab_mmap, vma)
{
	struct pagelab_mmap_request request = pagelab_mmap_request(vma);
	struct pagelab_client *client = request.file->private_data;
	struct pagelab_kregion *kregion;
	struct pagelab_pool *pool;
	int err;

	/* A write to a private mapping would copy the page out of the pool. */
	if (!request.shared)
		return -EINVAL;
	if (request.end_page > PAGELAB_MAX_PAGES)
		return -EOVERFLOW;
	err = join_default_pool(client);
	if (err)
		return err;

	pool = &client->kpool->core;
	mutex_lock(&pool->lock);
	pagelab_sweep_own(&client->family, current->mm, true);
	kregion = pagelab_region_for_vma(client, current->mm, request.address);
	if (!IS_ERR(kregion))
		pagelab_region_extend(&kregion->core, request.end_page);
	mutex_unlock(&pool->lock);
	if (IS_ERR(kregion))
		return PTR_ERR(kregion);

	/* Being sequential spares each unmap the marking of pages as accessed. */
	pagelab_mmap_sequential(vma, &pagelab_vm_ops, kregion);
	return 0;
}
