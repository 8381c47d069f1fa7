// SPDX-License-Identifier: GPL-2.0
/*
 * VMAs: making them, and following them through fork().
 *
 * A VMA's ->vm_private_data is its region, or NULL if fork() could not copy it.
 */
#include "core/entry/entry.h"
#include "kernel/lower/mmu/tree.h"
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
	if (!err) {
		child->has_cow = true;
		return child;
	}
	/* Or Linux might copy these PTEs. */
	if (pagelab_vma_pages(vma))
		pagelab_machine_unmap_own(&parent->core, vma->vm_pgoff, pagelab_vma_pages(vma));
	pr_warn_ratelimited("pagelab: %s[%d]: the child of this fork will get SIGBUS: %s\n",
			    current->comm, task_pid_nr(current),
			    err == -ENOSPC ? "the pool has too many regions" : "out of memory");
	return NULL;
}

static bool is_mapped_twice(struct pagelab_kregion *kregion, struct vm_area_struct *vma)
{
	struct address_space *mapping = vma->vm_file->f_mapping;
	struct vm_area_struct *other = NULL;

	i_mmap_lock_read(mapping);
	if (pagelab_vma_pages(vma))
		pagelab_for_each_vma(kregion, other, vma->vm_pgoff, vma->vm_pgoff + pagelab_vma_pages(vma) - 1)
			if (other != vma)
				break;
	i_mmap_unlock_read(mapping);
	return other;
}

/* fork() stops faults on each VMA as it comes to it, which is too late for a second mapping. */
static void prepare_parent(struct pagelab_kregion *kregion, struct vm_area_struct *vma)
{
	struct mm_struct *mm = vma->vm_mm;

	pagelab_make_cow(vma);
	if (atomic_read(&mm->mm_users) > 1 && is_mapped_twice(kregion, vma))
		for (vma = find_vma(mm, 0); vma; vma = find_vma(mm, vma->vm_end))
			vm_flags_set(vma, 0);
}

/* @vma was split off another, moved, or copied by fork(), which cannot be failed from here. */
void pagelab_vm_open(struct vm_area_struct *vma)
{
	struct pagelab_kregion *kregion = vma->vm_private_data;

	if (!kregion || !kregion->mm || kregion->mm == vma->vm_mm)
		return;

	prepare_parent(kregion, vma_lookup(kregion->mm, vma->vm_start));
	pagelab_make_cow(vma);
	mutex_lock(&kregion->core.pool->lock);
	WRITE_ONCE(vma->vm_private_data, copy_for_child(vma, kregion));
	mutex_unlock(&kregion->core.pool->lock);
	/* Merged into a neighbour, it would show wrong data in place of SIGBUS. */
	if (!vma->vm_private_data)
		vm_flags_set(vma, VM_DONTEXPAND);
}

static vm_fault_t pagelab_vm_fault(struct vm_fault *vmf)
{
	return pagelab_handle_fault(vmf, false);
}

static const struct pagelab_vm_ops device_vm_ops =
	PAGELAB_VM_OPS(.fault = pagelab_vm_fault, .name = pagelab_vm_name);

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

	pagelab_mmap_install(vma, &device_vm_ops, kregion);
	return 0;
}
