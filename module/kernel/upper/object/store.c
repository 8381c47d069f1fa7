// SPDX-License-Identifier: GPL-2.0
/* Opening the right kind of store, and closing it. */
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/mm.h>

#include "core/page/page.h"
#include "kernel/lower/store/store.h"
#include "kernel/upper/object/object.h"

void pagelab_store_close(struct pagelab_store *store)
{
	pagelab_store_exit(store);
	if (to_kstore(store)->workers)
		pagelab_workers_free(to_kstore(store)->workers);
	to_kstore(store)->ops->close(to_kstore(store));
}

/* Closes @kstore if it fails. */
static struct pagelab_store *set_up(struct pagelab_kstore *kstore, enum pagelab_layout layout,
				    u32 slots)
{
	int err = pagelab_store_init(&kstore->core, layout, slots);

	if (!err && kstore->ops->start) {
		kstore->workers = pagelab_workers_new();
		err = kstore->workers ? 0 : -ENOMEM;
	}
	if (err) {
		pagelab_store_close(&kstore->core);
		return ERR_PTR(err);
	}
	return &kstore->core;
}

struct pagelab_store *pagelab_store_open_ram(u32 slots)
{
	struct pagelab_kstore *kstore = pagelab_ram_open();

	if (IS_ERR(kstore))
		return ERR_CAST(kstore);
	return set_up(kstore, PAGELAB_LAYOUT_SCATTERED,
		      slots ?: min_t(u64, totalram_pages() / 2, PAGELAB_MAX_PAGES));
}

/* Holding the fd open for both is the user's proof of the right to the file. */
static struct file *get_read_write(int fd)
{
	const fmode_t needed = FMODE_READ | FMODE_WRITE;
	struct file *file = fget(fd);

	if (!file)
		return ERR_PTR(-EBADF);
	if ((file->f_mode & needed) != needed || file->f_flags & O_APPEND) {
		fput(file);
		return ERR_PTR(-EBADF);
	}
	return file;
}

static struct pagelab_kstore *open_kind(int fd, bool of_region, loff_t *size)
{
	struct pagelab_kstore *kstore = ERR_PTR(-EINVAL);
	struct file *file = get_read_write(fd);

	if (IS_ERR(file))
		return ERR_CAST(file);
	*size = i_size_read(file_inode(file));
	if (S_ISREG(file_inode(file)->i_mode))
		kstore = pagelab_file_open(file, of_region);
	else if (S_ISBLK(file_inode(file)->i_mode) && !of_region)
		kstore = pagelab_block_open(file, size);
	fput(file);
	return kstore;
}

static const char *explain(int err)
{
	switch (err) {
	case -EBADF:
		return "must be open for reading and writing, and not for appending";
	case -EINVAL:
		return "must be a regular file, or a block device with blocks of at most a page";
	case -EBUSY:
		return "is in use";
	case -EROFS:
		return "is read-only";
	default:
		return "cannot be opened";
	}
}

struct pagelab_store *pagelab_store_open(int fd, u32 slots, struct pagelab_message *why)
{
	struct pagelab_kstore *kstore;
	loff_t size;
	u32 room;

	kstore = open_kind(fd, false, &size);
	if (IS_ERR(kstore))
		return ERR_PTR(pagelab_refuse(why, PTR_ERR(kstore), "the store %s",
					      explain(PTR_ERR(kstore))));

	room = min_t(u64, size >> PAGE_SHIFT, PAGELAB_MAX_PAGES);
	if (room < (slots ?: PAGELAB_MIN_SLOTS)) {
		kstore->ops->close(kstore);
		return ERR_PTR(pagelab_refuse(why, -ERANGE, "the store holds %u pages, but %u are needed",
					      room, slots ?: PAGELAB_MIN_SLOTS));
	}
	return set_up(kstore, PAGELAB_LAYOUT_LOG, slots ?: room);
}

struct pagelab_store *pagelab_store_open_for_region(int fd)
{
	struct pagelab_kstore *kstore;
	struct pagelab_store *store;
	loff_t size;

	kstore = open_kind(fd, true, &size);
	if (IS_ERR(kstore))
		return ERR_CAST(kstore);
	store = set_up(kstore, PAGELAB_LAYOUT_IN_PLACE, 0);
	if (!IS_ERR(store))
		pagelab_file_refresh(store);
	return store;
}
