// SPDX-License-Identifier: GPL-2.0
/* /dev/pagelab and its file operations. */
#include <linux/miscdevice.h>
#include <linux/module.h>

#include "kernel/lower/base/base.h"
#include "kernel/upper/admin/admin.h"
#include "kernel/upper/entry/entry.h"
#include "kernel/upper/mapping/mapping.h"

static int pagelab_open(struct inode *device, struct file *file)
{
	struct pagelab_client *client = pagelab_client_new();

	if (!client)
		return -ENOMEM;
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
	int err = pagelab_inodes_init();

	if (err)
		return err;
	err = misc_register(&pagelab_device);
	if (err)
		pagelab_inodes_exit();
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
	pagelab_inodes_exit();
}
