// SPDX-License-Identifier: GPL-2.0
/*
 * A store in a regular file: a pool's, or a file region's.
 *
 * Requests run in a worker.  They take the file system's locks, some of which a
 * faulting thread may hold, and they could not be killed.
 */
#include <linux/bvec.h>
#include <linux/cred.h>
#include <linux/fsnotify.h>
#include <linux/highmem.h>
#include <linux/magic.h>
#include <linux/slab.h>

#include "kernel/compat.h"
#include "kernel/lower/base/base.h"
#include "kernel/lower/memory/memory.h"
#include "kernel/lower/store/store.h"

/**
 * struct file_store - a store in a regular file
 * @kstore: see struct pagelab_kstore
 * @link: on the list of them all, under file_stores_lock.  The rest never changes.
 * @direct: for whole pages.  It is @buffered if O_DIRECT cannot move those.
 * @buffered: for the part of a page at the end of a region's file
 * @of_region: it is a file region's
 */
struct file_store {
	struct pagelab_kstore kstore;
	struct list_head link;
	struct file *direct;
	struct file *buffered;
	bool of_region;
};

static DEFINE_SPINLOCK(file_stores_lock);
static LIST_HEAD(file_stores);

static struct file_store *to_file_store(struct pagelab_kstore *kstore)
{
	return container_of(kstore, struct file_store, kstore);
}

/*
 * Freezing a file system first stops new writers and waits for the old, and then does
 * the same for page faults.  An old writer may be faulting, and so waiting for us.  In
 * that first stage, therefore, we count as the page fault that we serve.
 *
 * A reader of our file may be about to take such a fault, and the second stage would
 * stop it with the file's lock held, and us behind it.  So readers finish first.
 */
static int hold_off_freezing(struct inode *inode)
{
	struct super_block *sb = inode->i_sb;

	if (sb_start_write_trylock(sb))
		return SB_FREEZE_WRITE;
	inode_lock(inode);
	inode_unlock(inode);
	if (__sb_start_write_trylock(sb, SB_FREEZE_PAGEFAULT)) {
		/* lockdep expects a fault to come after the file's lock, not before. */
		__sb_writers_release(sb, SB_FREEZE_PAGEFAULT);
		return SB_FREEZE_PAGEFAULT;
	}
	sb_start_write(sb);
	return SB_FREEZE_WRITE;
}

static void allow_freezing(struct super_block *sb, int level)
{
	if (level == SB_FREEZE_PAGEFAULT)
		__sb_writers_acquired(sb, level);
	__sb_end_write(sb, level);
}

/* vfs_iter_write(), but for the above. */
static ssize_t write_iter(struct file *file, struct iov_iter *iter, loff_t *pos)
{
	ssize_t written = rw_verify_area(WRITE, file, pos, iov_iter_count(iter));
	struct super_block *sb = file_inode(file)->i_sb;
	struct kiocb kiocb;
	int level;

	if (written < 0)
		return written;
	init_sync_kiocb(&kiocb, file);
	kiocb.ki_pos = *pos;
	level = hold_off_freezing(file_inode(file));
	written = file->f_op->write_iter(&kiocb, iter);
	allow_freezing(sb, level);
	if (written > 0) {
		*pos += written;
		fsnotify_modify(file);
	}
	return written;
}

/* Move @length bytes, starting at page @first of the request. */
static int transfer(struct file *file, struct pagelab_io *io, u32 first, size_t length)
{
	loff_t pos = (loff_t)io->pages[0]->slot * PAGE_SIZE + first * PAGE_SIZE;
	u32 i, nr = DIV_ROUND_UP(length, PAGE_SIZE);
	struct bio_vec vectors[PAGELAB_IO_PAGES];
	struct iov_iter iter;

	for (i = 0; i < nr; i++)
		vectors[i] = (struct bio_vec){ pfn_to_page(io->pages[first + i]->frame), PAGE_SIZE };
	iov_iter_bvec(&iter, io->write ? ITER_SOURCE : ITER_DEST, vectors, nr, length);

	while (iov_iter_count(&iter)) {
		struct iov_iter rest = iter;
		ssize_t done = io->write ? write_iter(file, &rest, &pos) :
					   vfs_iter_read(file, &rest, &pos, 0);

		if (done <= 0)
			return done ?: -EIO;
		iov_iter_advance(&iter, done);
	}
	return 0;
}

static size_t bytes_in_file(struct file_store *store, struct pagelab_io *io)
{
	loff_t left = i_size_read(file_inode(store->buffered)) -
		      (loff_t)io->pages[0]->slot * PAGE_SIZE;

	return clamp_t(loff_t, left, 0, io->nr_pages * PAGE_SIZE);
}

static int run_request(struct file_store *store, struct pagelab_io *io)
{
	size_t length = bytes_in_file(store, io), tail = offset_in_page(length);
	u32 whole = length / PAGE_SIZE;
	int err;

	/* To grow a pool's store again would turn the pages that were cut off into zeros. */
	if (!store->of_region && whole < io->nr_pages)
		return -EIO;
	/* Nor does a region change its file's size: what was cut off is not written. */
	if (!io->write && DIV_ROUND_UP(length, PAGE_SIZE) < io->nr_pages)
		return -EIO;
	err = transfer(store->direct, io, 0, length - tail) ?:
	      transfer(store->buffered, io, whole, tail);
	if (err || io->write)
		return err;

	if (tail)
		folio_zero_segment(pagelab_folio(io->pages[whole]->frame), tail, PAGE_SIZE);
	pagelab_io_mark_read(io);
	return 0;
}

static void file_work(struct work_struct *work)
{
	struct pagelab_kio *kio = container_of(work, struct pagelab_kio, work);
	struct pagelab_io *io = &kio->core;
	struct file_store *store = to_file_store(to_kstore(io->region->store));
	const struct cred *own;
	int err;

	/* The user's quota applies, not root's. */
	own = override_creds(store->buffered->f_cred);
	err = run_request(store, io);
	revert_creds(own);
	pagelab_kio_end(kio, err);
}

static void file_start(struct pagelab_kstore *kstore, struct pagelab_kio *kio)
{
	pagelab_workers_run(kio, file_work);
}

static void file_close(struct pagelab_kstore *kstore)
{
	struct file_store *store = to_file_store(kstore);

	spin_lock(&file_stores_lock);
	list_del(&store->link);
	spin_unlock(&file_stores_lock);
	fput(store->direct);
	fput(store->buffered);
	kfree(store);
}

static const struct pagelab_store_ops file_ops = {
	.start	= file_start,
	.close	= file_close,
};

/* List @store, and say whether a pool would share its file with anyone. */
static bool list_and_check_clash(struct file_store *store)
{
	struct file_store *other;
	bool clash = false;

	spin_lock(&file_stores_lock);
	list_for_each_entry(other, &file_stores, link)
		clash |= file_inode(other->buffered) == file_inode(store->buffered) &&
			 !(other->of_region && store->of_region);
	list_add(&store->link, &file_stores);
	spin_unlock(&file_stores_lock);
	return clash;
}

/* The user could change the flags of their own open file under us. */
static struct file *reopen(struct file *file, int flags)
{
	return dentry_open(&file->f_path, O_RDWR | O_LARGEFILE | flags, file->f_cred);
}

/* Direct I/O moves whole sectors, which from Linux 6.15 can be larger than a page. */
static struct file *reopen_direct(struct file *file)
{
	struct block_device *bdev = file_inode(file)->i_sb->s_bdev;

	if (bdev && bdev_logical_block_size(bdev) > PAGE_SIZE)
		return ERR_PTR(-EINVAL);
	return reopen(file, O_DIRECT);
}

/* Files in /proc, /sys and the like only look regular. */
static bool holds_data(struct file *file)
{
	switch (file_inode(file)->i_sb->s_magic) {
	case SYSFS_MAGIC:
	case CGROUP_SUPER_MAGIC:
	case CGROUP2_SUPER_MAGIC:
		return false;
	default:
		return file->f_op->read_iter && file->f_op->write_iter && file->f_op->fsync;
	}
}

struct pagelab_kstore *pagelab_file_open(struct file *file, bool of_region)
{
	struct file_store *store;
	struct file *buffered;

	if (!holds_data(file))
		return ERR_PTR(-EINVAL);
	buffered = reopen(file, 0);
	if (IS_ERR(buffered))
		return ERR_CAST(buffered);
	store = kzalloc(sizeof(*store), GFP_KERNEL_ACCOUNT);
	if (!store) {
		fput(buffered);
		return ERR_PTR(-ENOMEM);
	}

	store->kstore.ops = &file_ops;
	store->of_region = of_region;
	store->buffered = buffered;
	store->direct = reopen_direct(file);
	if (IS_ERR(store->direct))
		store->direct = get_file(buffered);
	if (list_and_check_clash(store)) {
		file_close(&store->kstore);
		return ERR_PTR(-EBUSY);
	}
	return &store->kstore;
}

void pagelab_file_refresh(struct pagelab_store *store)
{
	u64 size = i_size_read(file_inode(to_file_store(to_kstore(store))->buffered));

	store->nr_slots = min(DIV_ROUND_UP(size, PAGE_SIZE), PAGELAB_MAX_PAGES);
}

bool pagelab_store_is_file(struct pagelab_store *store)
{
	return to_kstore(store)->ops == &file_ops;
}

bool pagelab_current_has_locked_a_store(void)
{
	struct file_store *store;
	bool locked = false;

	spin_lock(&file_stores_lock);
	list_for_each_entry(store, &file_stores, link)
		locked |= pagelab_inode_holder(file_inode(store->buffered)) == PAGELAB_HELD_BY_CURRENT;
	spin_unlock(&file_stores_lock);
	return locked;
}

/* overlayfs writes to the file system under it as any other writer would. */
static bool is_stacked_on_freezing(struct file *file)
{
	struct super_block *real = d_real_inode(file->f_path.dentry)->i_sb;

	return real != file_inode(file)->i_sb && READ_ONCE(real->s_writers.frozen) == SB_FREEZE_WRITE;
}

bool pagelab_file_waits_for_current(struct pagelab_store *core, bool blocks_faults)
{
	struct file_store *store = to_file_store(to_kstore(core));
	struct inode *inode = file_inode(store->buffered);
	enum pagelab_lock_holder holder = pagelab_inode_holder(inode);

	if (!core->in_flight)
		return false;
	if (holder == PAGELAB_HELD_BY_CURRENT || is_stacked_on_freezing(store->buffered))
		return true;
	/* Nobody else has business with a pool's own file. */
	if (!store->of_region || !rwsem_is_contended(&inode->i_rwsem))
		return false;
	/* We may be one of the readers, or the holder may be in a fault that waits for us. */
	return holder == PAGELAB_HELD_BY_READERS || blocks_faults ||
	       pagelab_current_has_locked_a_store();
}

int pagelab_file_sync(struct pagelab_store *store, loff_t start, loff_t end)
{
	return vfs_fsync_range(to_file_store(to_kstore(store))->buffered, start, end, 1);
}
