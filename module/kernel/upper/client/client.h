/* SPDX-License-Identifier: GPL-2.0 */
/* Clients: what one open of the device holds. */
#ifndef PAGELAB_KERNEL_UPPER_CLIENT_H
#define PAGELAB_KERNEL_UPPER_CLIENT_H

#include "kernel/upper/object/object.h"

/**
 * struct pagelab_linger - what a closed file region still owes its file
 * @work: finishes the release, once the region is written and has no pins
 * @unfinished: the writes of the close have to be made again
 * @hashes: of the pinned pages
 *
 * It is the closing task's, and then @work's.
 */
struct pagelab_linger {
	struct delayed_work work;
	bool unfinished;
	struct xarray hashes;
};

/**
 * struct pagelab_client - one open of the device.  Each of its VMAs keeps it alive.
 * @lock: covers @created, and the setting of @held, @kpool and @family
 * @created: its temporary pools
 * @held: the account that it opened, or NULL.  Set once, and read without the lock.
 * @kpool: the pool that it has joined, or NULL; likewise
 * @family: its regions
 * @linger: used from its release on
 */
struct pagelab_client {
	struct mutex lock;	/* see above */
	struct list_head created;
	struct pagelab_account *held;

	struct pagelab_kpool *kpool;
	struct pagelab_family family;
	struct pagelab_linger linger;
};

/* For an open of the device, and for what pagelab_inode_open() returns. */
static inline struct pagelab_client *pagelab_client_of(const struct file *file)
{
	return file->f_mapping->host->i_private;
}

/* client.c */
struct pagelab_client *pagelab_client_new(void);
void pagelab_client_capture(struct pagelab_client *client, struct pagelab_account *account);
int pagelab_client_attach(struct pagelab_client *client, struct pagelab_attach_args *args,
			  struct pagelab_store *file);
struct pagelab_region *pagelab_client_lock_region(struct pagelab_client *client);
void pagelab_client_closed(struct pagelab_client *client);
void pagelab_client_release(struct pagelab_client *client);

/* inode.c */
struct inode *pagelab_inode_new(struct pagelab_client *client);
struct file *pagelab_inode_open(struct pagelab_client *client, const struct file_operations *fops);
int pagelab_inodes_init(void);
void pagelab_inodes_exit(void);

/* linger.c */
bool pagelab_linger_start(struct pagelab_region *region, struct pagelab_linger *linger);
bool pagelab_linger_more(struct pagelab_region *region, struct pagelab_linger *linger);

/* account.c */
int pagelab_account_open(struct pagelab_client *client, struct pagelab_account_args *args);
void pagelab_account_close(struct pagelab_account *account);
struct pagelab_account *pagelab_account_get(struct pagelab_kpool *kpool, u32 id);
void pagelab_account_pin(struct pagelab_account *account);
void pagelab_account_unpin(struct pagelab_account *account);

#endif /* PAGELAB_KERNEL_UPPER_CLIENT_H */
