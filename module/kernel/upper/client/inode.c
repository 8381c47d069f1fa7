// SPDX-License-Identifier: GPL-2.0
/* The file system, never seen, that gives each client an inode. */
#include <linux/delay.h>
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/mount.h>
#include <linux/pagemap.h>
#include <linux/pseudo_fs.h>

#include "kernel/upper/client/client.h"

#define PAGELAB_FS_MAGIC	0x706c6162	/* "plab" */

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

/* Like shared anonymous memory it is a regular file with no name, and so core dumps hold it. */
struct inode *pagelab_inode_new(struct pagelab_client *client)
{
	struct inode *inode = new_inode(inode_mount->mnt_sb);

	if (!inode)
		return NULL;
	inode->i_ino = get_next_ino();
	inode->i_mode = S_IFREG | 0600;
	inode->i_flags |= S_PRIVATE | S_NOATIME | S_NOCMTIME;
	inode->i_mapping->a_ops = &frame_ops;
	inode->i_private = client;
	clear_nlink(inode);
	return inode;
}

/* A file that is @client's and no more.  Unlike the device, it is on no mount that may be noexec. */
struct file *pagelab_inode_open(struct pagelab_client *client, const struct file_operations *fops)
{
	struct inode *inode = client->family.inode;
	struct file *file;

	ihold(inode);
	file = alloc_file_pseudo(inode, inode_mount, "pagelab", O_RDWR | O_LARGEFILE, fops);
	if (IS_ERR(file)) {
		iput(inode);
		return file;
	}
	__module_get(fops->owner);
	return file;
}

int __init pagelab_inodes_init(void)
{
	inode_mount = kern_mount(&inode_fs);
	if (IS_ERR(inode_mount))
		return PTR_ERR(inode_mount);
	inode_mount->mnt_sb->s_iflags &= ~SB_I_NOEXEC;
	return 0;
}

/* A file lets go of the module before its mount, and the last to do that would need inode_fs. */
void pagelab_inodes_exit(void)
{
	struct super_block *sb = inode_mount->mnt_sb;

	atomic_inc(&sb->s_active);
	kern_unmount(inode_mount);
	while (atomic_read(&sb->s_active) > 1)
		msleep(20);
	deactivate_super(sb);
}
