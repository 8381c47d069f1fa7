// SPDX-License-Identifier: GPL-2.0
/*
 * A store on a block device: a request is a bio.
 *
 * submit_bio() waits, past any signal, while the device's queue is full or frozen.  So
 * a fault asks it not to, and leaves what it refuses to the store's workers.
 */
#include <linux/bio.h>
#include <linux/highmem.h>
#include <linux/slab.h>

#include "core/region.h"
#include "kernel/compat.h"
#include "kernel/lower/store/store.h"

struct block_store {
	struct pagelab_kstore kstore;
	struct pagelab_bdev claim;
};

static struct block_store *to_block(struct pagelab_kstore *kstore)
{
	return container_of(kstore, struct block_store, kstore);
}

static void submit_patiently(struct work_struct *work);

static void block_end_io(struct bio *bio)
{
	struct pagelab_kio *kio = container_of(bio, struct pagelab_kio, bio);
	int error = blk_status_to_errno(bio->bi_status);
	struct pagelab_io *io = &kio->core;

	bio_uninit(bio);
	if (kio->hurried && (error == -EAGAIN || error == -EOPNOTSUPP)) {
		pagelab_workers_run(kio, submit_patiently);
		return;
	}
	if (!error && !io->write)
		pagelab_io_mark_read(io);
	pagelab_kio_end(kio, error);
}

static void block_end_copied_io(struct bio *bio)
{
	bio_free_pages(bio);
	block_end_io(bio);
}

/*
 * A page can be rescued and changed while it is being written.  A device that
 * compresses or checksums, such as zram, reads it twice and must have a copy.
 */
static bool add_copies(struct bio *bio, struct pagelab_io *io)
{
	u32 i;

	for (i = 0; i < io->nr_pages; i++) {
		struct page *copy = alloc_page(GFP_NOIO | __GFP_NOWARN);

		if (!copy)
			return false;
		copy_highpage(copy, pfn_to_page(io->pages[i]->frame));
		__bio_add_page(bio, copy, PAGE_SIZE, 0);
	}
	return true;
}

static void submit(struct pagelab_kio *kio, bool hurried)
{
	struct pagelab_io *io = &kio->core;
	struct block_device *bdev = to_block(to_kstore(io->region->store))->claim.bdev;
	/* Marked like direct I/O, or the block layer would throttle writes a second time. */
	blk_opf_t op = io->write ? REQ_OP_WRITE | REQ_SYNC | REQ_IDLE : REQ_OP_READ;
	struct bio *bio = &kio->bio;
	u32 i;

	kio->hurried = hurried;
	bio_init(bio, bdev, kio->vecs, io->nr_pages, hurried ? op | REQ_NOWAIT : op);
	bio->bi_iter.bi_sector = (sector_t)io->pages[0]->slot << PAGE_SECTORS_SHIFT;
	bio->bi_end_io = block_end_io;
	if (io->write && bdev_stable_writes(bio->bi_bdev)) {
		bio->bi_end_io = block_end_copied_io;
		if (!add_copies(bio, io)) {
			bio->bi_status = BLK_STS_RESOURCE;
			bio_endio(bio);
			return;
		}
	} else {
		for (i = 0; i < io->nr_pages; i++)
			__bio_add_page(bio, pfn_to_page(io->pages[i]->frame), PAGE_SIZE, 0);
	}
	submit_bio(bio);
}

static void submit_patiently(struct work_struct *work)
{
	submit(container_of(work, struct pagelab_kio, work), false);
}

static void block_start(struct pagelab_kstore *kstore, struct pagelab_kio *kio)
{
	struct block_device *bdev = to_block(kstore)->claim.bdev;

	/* A device in memory, such as zram, has no queue to wait for. */
	if (bdev_synchronous(bdev))
		submit(kio, false);
	else if (bdev_nowait(bdev))
		submit(kio, true);
	else
		pagelab_workers_run(kio, submit_patiently);
}

static void block_close(struct pagelab_kstore *kstore)
{
	struct block_store *block = to_block(kstore);

	invalidate_bdev(block->claim.bdev);
	pagelab_bdev_close(&block->claim);
	kfree(block);
}

static const struct pagelab_store_ops block_ops = {
	.start	= block_start,
	.close	= block_close,
};

static int prepare(struct block_device *bdev)
{
	if (bdev_read_only(bdev))
		return -EROFS;
	if (bdev_logical_block_size(bdev) > PAGE_SIZE || bdev_is_zoned(bdev))
		return -EINVAL;
	/* Dirty pages in the device's cache would land on top of ours. */
	return sync_blockdev(bdev);
}

struct pagelab_kstore *pagelab_block_open(struct file *file, loff_t *size)
{
	struct block_store *block = kzalloc(sizeof(*block), GFP_KERNEL);
	int err;

	if (!block)
		return ERR_PTR(-ENOMEM);
	block->kstore.ops = &block_ops;
	err = pagelab_bdev_open(&block->claim, file_inode(file)->i_rdev);
	if (err) {
		kfree(block);
		return ERR_PTR(err);
	}
	err = prepare(block->claim.bdev);
	if (err) {
		block_close(&block->kstore);
		return ERR_PTR(err);
	}
	*size = bdev_nr_bytes(block->claim.bdev);
	return &block->kstore;
}
