// SPDX-License-Identifier: GPL-2.0
/*
 * Banks: the files that captured memory maps, and mapping them.
 *
 * A module can only map through vm_mmap(), which takes the mmap lock itself.  So what is
 * to be replaced is checked again in ->get_unmapped_area(), the one callback that comes
 * under that lock and before anything is unmapped.
 */
#include <linux/file.h>
#include <linux/mman.h>
#include <linux/module.h>

#include "kernel/lower/mmu/tree.h"
#include "kernel/upper/capture/capture.h"

/* A vm_mmap() under way, on its task's stack. */
struct order {
	struct list_head link;
	const struct task_struct *task;
	const struct pagelab_piece *new, *old;
};

static LIST_HEAD(orders);
static DEFINE_SPINLOCK(orders_lock);

static const struct order *current_order(void)
{
	struct order *order, *found = NULL;

	spin_lock(&orders_lock);
	list_for_each_entry(order, &orders, link)
		if (order->task == current)
			found = order;
	spin_unlock(&orders_lock);
	return found;
}

/* A fork could copy them through another mapping that mremap() has grown over their indices. */
static bool has_secret_pages(struct file *file, pgoff_t first, pgoff_t last)
{
	struct vm_area_struct *vma;

	i_mmap_lock_read(file->f_mapping);
	vma = vma_tree_iter_first(&file->f_mapping->i_mmap, first, last);
	while (vma && !(vma->vm_mm == current->mm && vma->vm_flags & VM_WIPEONFORK))
		vma = vma_tree_iter_next(vma, first, last);
	i_mmap_unlock_read(file->f_mapping);
	return vma;
}

static unsigned long bank_get_unmapped_area(struct file *file, unsigned long address,
					    unsigned long length, unsigned long first,
					    unsigned long flags)
{
	const struct order *order = current_order();

	if (order && !pagelab_piece_is_current(order->old))
		return -ESTALE;
	/* That is remap_file_pages(), which anonymous memory refuses.  The rest is mremap(). */
	if (!order && flags & MAP_POPULATE)
		return -EINVAL;
	/* This leaves the move to remap.c. */
	if (!order && !(flags & MAP_FIXED) && has_secret_pages(file, first, first + PFN_DOWN(length) - 1))
		return -EFAULT;
	return pagelab_get_unmapped_area(address, length, flags & ~MAP_SHARED);
}

static PAGELAB_MMAP_CALLBACK(bank_mmap, vma)
{
	const struct order *order = current_order();

	if (!order)
		return -EINVAL;
	/* With a flag that mmap() was not given, no VMA is merged into before it comes here. */
	pagelab_mmap_change_flags(vma, PAGELAB_VM_KEPT,
				  (order->new->flags & PAGELAB_VM_KEPT) | VM_NORESERVE);
	pagelab_mmap_install(vma, &pagelab_captured_vm_ops, order->new->region);
	return 0;
}

/* MADV_REMOVE comes here. */
static long bank_fallocate(struct file *file, int mode, loff_t start, loff_t length)
{
	return -EINVAL;
}

static int bank_release(struct inode *inode, struct file *file)
{
	struct pagelab_source *source = file->private_data;

	if (source) {
		fput(source->file);
		fput(source->bank);
		kfree(source);
	} else {
		pagelab_client_release(pagelab_client_of(file));
	}
	return 0;
}

static const struct file_operations bank_fops = {
	.owner			= THIS_MODULE,
	.release		= bank_release,
	.get_unmapped_area	= bank_get_unmapped_area,
	.PAGELAB_MMAP_OP	= bank_mmap,
	.fsync			= noop_fsync,
	.fadvise		= pagelab_fadvise,
	.fallocate		= bank_fallocate,
};

struct file *pagelab_bank_new(struct pagelab_account *account)
{
	struct pagelab_client *client = pagelab_client_new();
	struct file *file;

	if (!client)
		return ERR_PTR(-ENOMEM);
	pagelab_client_capture(client, account);
	file = pagelab_inode_open(client, &bank_fops);
	if (IS_ERR(file))
		pagelab_client_release(client);
	return file;
}

/* Another file for the same pages as a bank's. */
struct file *pagelab_bank_view(const struct pagelab_source *source)
{
	struct pagelab_source *copy = kmemdup(source, sizeof(*source), GFP_KERNEL_ACCOUNT);
	struct file *view;

	if (!copy)
		return ERR_PTR(-ENOMEM);
	view = pagelab_inode_open(pagelab_client_of(source->bank), &bank_fops);
	if (IS_ERR(view)) {
		kfree(copy);
		return view;
	}
	get_file(source->bank);
	get_file(source->file);
	view->private_data = copy;
	return view;
}

/* Map @new in place of @old, or leave that as it is.  -ESTALE if it has changed since. */
int pagelab_bank_map(const struct pagelab_piece *new, const struct pagelab_piece *old)
{
	struct order order = { .task = current, .new = new, .old = old };
	struct pagelab_piece left;
	unsigned long result;

	spin_lock(&orders_lock);
	list_add(&order.link, &orders);
	spin_unlock(&orders_lock);
	result = vm_mmap(new->file, new->start, new->end - new->start,
			 pagelab_protection_of(new->flags), MAP_SHARED | MAP_FIXED,
			 new->first << PAGE_SHIFT);
	spin_lock(&orders_lock);
	list_del(&order.link);
	spin_unlock(&orders_lock);

	if (!IS_ERR_VALUE(result))
		return 0;
	if (result != -ESTALE && !pagelab_piece_find(&left, old->start, old->end))
		pagelab_give_up(current, "a mapping was lost, for want of memory");
	return result;
}

/* Likewise, for a @new that has the file and the pages of @from. */
int pagelab_bank_map_again(const struct pagelab_piece *from, const struct pagelab_piece *new,
			   const struct pagelab_piece *old)
{
	int err;

	if (!pagelab_piece_hold_file(from))
		return -ESTALE;
	err = pagelab_bank_map(new, old);
	fput(from->file);
	return err;
}
