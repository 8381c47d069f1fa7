// SPDX-License-Identifier: GPL-2.0
/* The lives of spaces and images. */
#include <linux/file.h>
#include <linux/sched/mm.h>

#include "kernel/upper/capture/capture.h"

static void release_image(struct kref *ref)
{
	struct pagelab_image *image = container_of(ref, struct pagelab_image, ref);
	unsigned int bank;

	for (bank = 0; bank < PAGELAB_MAX_BANKS && image->banks[bank]; bank++)
		fput(image->banks[bank]);
	pagelab_account_unpin(image->account);
	kfree(image);
}

/* It belongs to no process until pagelab_space_exec() or pagelab_space_fork(). */
struct pagelab_space *pagelab_space_alloc(void)
{
	struct pagelab_space *space = kzalloc(sizeof(*space), GFP_KERNEL_ACCOUNT);

	if (!space)
		return NULL;
	kref_init(&space->ref);
	mutex_init(&space->lock);
	mt_init(&space->displaced);
	raw_spin_lock_init(&space->outside_lock);
	return space;
}

int pagelab_space_exec(struct pagelab_space *space, struct pagelab_account *account)
{
	struct pagelab_image *image = kzalloc(sizeof(*image), GFP_KERNEL_ACCOUNT);

	if (!image)
		return -ENOMEM;
	kref_init(&image->ref);
	mutex_init(&image->lock);
	pagelab_account_pin(account);
	image->account = account;

	space->image = image;
	space->mm = current->mm;
	mmgrab(space->mm);
	return 0;
}

/* Does not sleep.  If another thread changes @parent meanwhile, some pages are freed late. */
void pagelab_space_fork(struct pagelab_space *space, struct pagelab_space *parent,
			struct mm_struct *mm)
{
	kref_get(&parent->image->ref);
	space->image = parent->image;
	space->inherited = READ_ONCE(parent->inherited) || !mtree_empty(&parent->displaced);
	space->stack_start = READ_ONCE(parent->stack_start);
	space->stack_end = parent->stack_end;
	space->inherited_outside = space->image->argument_pages;
	space->mm = mm;
	mmgrab(mm);
}

/* So that its frames are free by the time that its parent hears of its end. */
static void end_regions(struct pagelab_image *image, struct mm_struct *mm)
{
	struct pagelab_pool *pool = &image->account->kpool->core;
	unsigned int bank;

	mutex_lock(&pool->lock);
	for (bank = 0; bank < PAGELAB_MAX_BANKS; bank++) {
		struct file *file = smp_load_acquire(&image->banks[bank]);	/* see open_bank() */

		if (!file)
			break;
		pagelab_sweep_own(&pagelab_client_of(file)->family, mm, false);
	}
	mutex_unlock(&pool->lock);
}

static void release_space(struct kref *ref)
{
	struct pagelab_space *space = container_of(ref, struct pagelab_space, ref);
	struct mm_struct *mm;

	if (space->image) {
		mm = pagelab_outside_end(space);
		end_regions(space->image, mm);
		mmdrop(mm);
		kref_put(&space->image->ref, release_image);
	}
	mtree_destroy(&space->displaced);
	kfree_rcu(space, rcu);
}

/* @space may be NULL. */
void pagelab_space_put(struct pagelab_space *space)
{
	if (space)
		kref_put(&space->ref, release_space);
}

static struct file *open_bank(struct pagelab_image *image, unsigned int bank)
{
	struct file *file;

	mutex_lock(&image->lock);
	file = image->banks[bank] ?: pagelab_bank_new(image->account);
	if (!IS_ERR(file))
		smp_store_release(&image->banks[bank], file);	/* for those without the lock */
	mutex_unlock(&image->lock);
	return file;
}

/* Made if need be, as is the bank.  Those before it must exist.  Needs the space's lock. */
struct pagelab_kregion *pagelab_space_region(struct pagelab_space *space, unsigned int bank)
{
	struct pagelab_pool *pool = &space->image->account->kpool->core;
	struct pagelab_kregion *kregion = space->regions[bank];
	struct file *file;

	if (kregion)
		return kregion;
	file = open_bank(space->image, bank);
	if (IS_ERR(file))
		return ERR_CAST(file);

	mutex_lock(&pool->lock);
	kregion = pagelab_region_for_vma(pagelab_client_of(file), space->mm, 0);
	mutex_unlock(&pool->lock);
	if (!IS_ERR(kregion))
		space->regions[bank] = kregion;
	return kregion;
}
