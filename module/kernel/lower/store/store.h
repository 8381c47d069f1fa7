/* SPDX-License-Identifier: GPL-2.0 */
/* Stores: RAM, a file or a block device, behind one interface. */
#ifndef PAGELAB_KERNEL_LOWER_STORE_H
#define PAGELAB_KERNEL_LOWER_STORE_H

#include <linux/blk_types.h>
#include <linux/workqueue.h>

#include "core/store.h"

struct file;
struct pagelab_kstore;
struct pagelab_workers;

/**
 * struct pagelab_kio - a request in the kernel
 * @core: see struct pagelab_io
 * @parties: of the submitter and the store, those that still have it.  The last passes it on.
 * @work: for the store's workers
 * @hurried: a block device was told to refuse it rather than wait
 * @bio: for a block device
 * @vecs: the pages of @bio
 */
struct pagelab_kio {
	struct pagelab_io core;
	atomic_t parties;
	struct work_struct work;
	bool hurried;
	struct bio bio;
	struct bio_vec vecs[PAGELAB_IO_PAGES];
};

/**
 * struct pagelab_store_ops - what each kind of store does
 * @transfer: Carry out a request, and return its error.  Called without the
 *	pool's lock, often by a fault, so it must not wait for a device.
 * @start: In place of @transfer: start it, and later call pagelab_kio_end().
 *	Nor may this wait, but it has the store's workers to wait for it.
 * @free_slot: Optional.  Called with the pool's lock.
 * @close: Free the store, which has no requests left.
 */
struct pagelab_store_ops {
	int (*transfer)(struct pagelab_kstore *kstore, struct pagelab_io *io);
	void (*start)(struct pagelab_kstore *kstore, struct pagelab_kio *kio);
	void (*free_slot)(struct pagelab_kstore *kstore, u32 slot);
	void (*close)(struct pagelab_kstore *kstore);
};

/**
 * struct pagelab_kstore - a store in the kernel.  Each kind embeds it.
 * @core: see struct pagelab_store
 * @ops: its kind; never changes
 * @workers: if @ops has ->start(); never changes
 */
struct pagelab_kstore {
	struct pagelab_store core;
	const struct pagelab_store_ops *ops;
	struct pagelab_workers *workers;
};

static inline struct pagelab_kstore *to_kstore(struct pagelab_store *store)
{
	return container_of(store, struct pagelab_kstore, core);
}

/* Each returns an ERR_PTR() on failure.  ->core and ->workers are left for the caller to set up. */
struct pagelab_kstore *pagelab_ram_open(void);
struct pagelab_kstore *pagelab_block_open(struct file *file, loff_t *size);
struct pagelab_kstore *pagelab_file_open(struct file *file, bool of_region);

/* Follow the size of a file region's file.  Needs the pool's lock, once it is in a pool. */
void pagelab_file_refresh(struct pagelab_store *store);
/* Make what was written to some bytes of it durable. */
int pagelab_file_sync(struct pagelab_store *store, loff_t start, loff_t end);

bool pagelab_store_is_file(struct pagelab_store *store);
/* Does the current task hold the lock of any store's file, for writing? */
bool pagelab_current_has_locked_a_store(void);
/*
 * Might the current task be holding up the requests of a store in a file?  It
 * @blocks_faults if it has an mmap lock that others wait for.  Needs the pool's lock.
 */
bool pagelab_file_waits_for_current(struct pagelab_store *store, bool blocks_faults);

/* request.c */
void pagelab_kio_end(struct pagelab_kio *kio, int error);
void pagelab_io_mark_read(struct pagelab_io *io);

/* workers.c */
struct pagelab_workers *pagelab_workers_new(void);
void pagelab_workers_free(struct pagelab_workers *workers);
void pagelab_workers_run(struct pagelab_kio *kio, work_func_t function);

#endif /* PAGELAB_KERNEL_LOWER_STORE_H */
