// SPDX-License-Identifier: GPL-2.0
/* /dev/pagelab and its file operations. */
#include <linux/fadvise.h>
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/mount.h>
#include <linux/pagemap.h>
#include <linux/pseudo_fs.h>
#include <linux/slab.h>

#include "core/entry/entry.h"
#include "core/io/io.h"
#include "kernel/lower/base/base.h"
#include "kernel/lower/store/store.h"
#include "kernel/upper/admin/admin.h"
#include "kernel/upper/client/client.h"
#include "kernel/upper/entry/entry.h"

#define PAGELAB_FS_MAGIC	0x706c6162	/* "plab" */

/* Where clients' inodes come from. */
static struct vfsmount *inode_mount;

static int init_fs_context(struct fs_context *fc)
{
	return init_pseudo(fc, PAGELAB_FS_MAGIC) ? 0 : -ENOMEM;
}

/* With an owner, the mount would keep the module loaded for ever. */
static struct file_system_type inode_fs = {
	.name			= "pagelab",
	.init_fs_context	= init_fs_context,
	.kill_sb		= kill_anon_super,
};

static bool keep_frame(struct folio *folio, gfp_t gfp)
{
	return false;
}

static const struct address_space_operations frame_ops = {
	.dirty_folio	= noop_dirty_folio,
	.release_folio	= keep_frame,
};

static int pagelab_open(struct inode *device, struct file *file)
{
	struct pagelab_client *client = kzalloc(sizeof(*client), GFP_KERNEL_ACCOUNT);

	if (!client)
		return -ENOMEM;
	client->family.inode = alloc_anon_inode(inode_mount->mnt_sb);
	if (IS_ERR(client->family.inode)) {
		kfree(client);
		return -ENOMEM;
	}
	client->family.inode->i_mapping->a_ops = &frame_ops;
	mutex_init(&client->lock);
	INIT_LIST_HEAD(&client->created);
	INIT_LIST_HEAD(&client->family.regions);

	file->f_mapping = client->family.inode->i_mapping;
	file->private_data = client;
	return 0;
}

static int pagelab_release(struct inode *device, struct file *file)
{
	file->f_mapping = device->i_mapping;
	pagelab_client_release(file->private_data);
	return 0;
}

/* The pages that bytes @start to @end fall in.  False if a region can have none of them. */
static bool bytes_to_pages(loff_t start, loff_t end, u32 *first, u32 *nr)
{
	u64 last = min_t(u64, end >> PAGE_SHIFT, PAGELAB_MAX_PAGES - 1);

	if (start < 0 || end < start || start >> PAGE_SHIFT > last)
		return false;
	*first = start >> PAGE_SHIFT;
	*nr = last - *first + 1;
	return true;
}

/* Write a file region's dirty pages and, if @durable, see them onto the medium. */
static int write_back(struct file *file, loff_t start, loff_t end, bool durable)
{
	struct pagelab_region *region = pagelab_client_lock_region(file->private_data);
	struct pagelab_store *store = NULL;
	u32 first, nr;
	int err = 0;

	if (!region)
		return 0;
	if (pagelab_is_file_region(region) && bytes_to_pages(start, end, &first, &nr)) {
		store = region->store;
		err = pagelab_sync(region, first, nr, PAGELAB_WAIT_KILLABLE);
	}
	pagelab_unlock_region(region);

	/* A file region lives as long as @file. */
	return err || !store || !durable ? err : pagelab_file_sync(store, start, end);
}

/* msync() comes here too. */
static int pagelab_fsync(struct file *file, loff_t start, loff_t end, int datasync)
{
	return write_back(file, start, end, true);
}

static int pagelab_flush(struct file *file, fl_owner_t id)
{
	pagelab_client_closed(file->private_data);
	/* No signal could end this wait.  The last close writes too, and its wait is bounded. */
	if (current->flags & PF_EXITING)
		return 0;
	return write_back(file, 0, LLONG_MAX, false);
}

/* MADV_WILLNEED comes here too. */
static int pagelab_fadvise(struct file *file, loff_t start, loff_t length, int advice)
{
	loff_t end = length > 0 && length <= LLONG_MAX - max(start, 0LL) ? start + length - 1 :
									    LLONG_MAX;
	struct pagelab_region *region;
	u32 first, nr;

	if (advice != POSIX_FADV_WILLNEED || !bytes_to_pages(start, end, &first, &nr))
		return 0;
	region = pagelab_client_lock_region(file->private_data);
	if (region) {
		pagelab_advise(region, PAGELAB_ADVISE_PREFETCH, first, nr);
		pagelab_unlock_region(region);
	}
	return 0;
}

static const struct file_operations pagelab_fops = {
	.owner		= THIS_MODULE,
	.open		= pagelab_open,
	.release	= pagelab_release,
	.PAGELAB_MMAP_OP = pagelab_mmap,
	.unlocked_ioctl	= pagelab_ioctl,
	.compat_ioctl	= compat_ptr_ioctl,
	.fsync		= pagelab_fsync,
	.flush		= pagelab_flush,
	.fadvise	= pagelab_fadvise,
};

static struct miscdevice pagelab_device = {
	.minor	= MISC_DYNAMIC_MINOR,
	.name	= "pagelab",
	.fops	= &pagelab_fops,
};

int __init pagelab_device_init(void)
{
	int err;

	inode_mount = kern_mount(&inode_fs);
	if (IS_ERR(inode_mount))
		return PTR_ERR(inode_mount);
	err = misc_register(&pagelab_device);
	if (err)
		kern_unmount(inode_mount);
	return err;
}

void pagelab_device_exit(void)
{
	misc_deregister(&pagelab_device);
	/* Regions that wait for a store to answer still have their inodes. */
	pagelab_pools_remove_all();
	/* Draining would refuse the work that the store's answer queues. */
	flush_workqueue(pagelab_wq);
	/* One of those works may have dropped a pool's last reference, and queued its end. */
	flush_workqueue(pagelab_wq);
	kern_unmount(inode_mount);
}
