// SPDX-License-Identifier: GPL-2.0
/*
 * Prepares a file or a block device to be a pool's store, without harming data.
 *
 * A file that pagelab sized ends in a label, just past its last slot. The label
 * tells a store left by an earlier pool from a user's file of the same name.
 */
#include <blkid/blkid.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "lib/message.h"
#include "pool/store.h"
#include "uapi/pagelab.h"

#define DEFAULT_MIN_BYTES	(1ULL << 30)
#define DEFAULT_OVERCOMMIT	8
/* Every page size is a multiple.  A kernel with other pages may have left the label. */
#define LABEL_ALIGNMENT		4096

static const char label[] = "\npagelab store\n";

#define refuse(store, ...) ({ report(__VA_ARGS__); store_abandon(store); exit(EXIT_FAILURE); })

static blkid_probe new_probe(int fd)
{
	blkid_probe probe = blkid_new_probe();

	if (!probe || blkid_probe_set_device(probe, fd, 0, 0)) {
		blkid_free_probe(probe);
		return NULL;
	}
	blkid_probe_set_superblocks_flags(probe, BLKID_SUBLKS_TYPE | BLKID_SUBLKS_MAGIC |
					  BLKID_SUBLKS_BADCSUM);
	blkid_probe_enable_partitions(probe, true);
	blkid_probe_set_partitions_flags(probe, BLKID_PARTS_MAGIC | BLKID_PARTS_FORCE_GPT);
	return probe;
}

static void refuse_signatures(struct store_file *store)
{
	blkid_probe probe = new_probe(store->fd);
	int result = probe ? blkid_do_probe(probe) : -1;
	const char *type;
	char what[64];

	if (result < 0)
		strcpy(what, "data that cannot be examined");
	else if (result == 0 && !blkid_probe_lookup_value(probe, "TYPE", &type, NULL))
		snprintf(what, sizeof(what), "%s (%s)",
			 strcmp(type, "swap") ? "a file system or volume" : "a swap area", type);
	else if (result == 0 && !blkid_probe_lookup_value(probe, "PTTYPE", &type, NULL))
		snprintf(what, sizeof(what), "a partition table (%s)", type);
	else
		result = 1;
	blkid_free_probe(probe);
	if (result != 1)
		refuse(store, "%s holds %s; --force would destroy it", store->path, what);
}

bool store_is_blank(const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	blkid_probe probe = fd < 0 ? NULL : new_probe(fd);
	bool blank = probe && blkid_do_probe(probe) == 1;

	blkid_free_probe(probe);
	if (fd >= 0)
		close(fd);
	return blank;
}

/* What is left of a file system would mislead mount, and the next pool. */
static void wipe_signatures(struct store_file *store)
{
	blkid_probe probe = new_probe(store->fd);

	while (probe && !blkid_do_probe(probe))
		if (blkid_do_wipe(probe, false))
			break;
	blkid_free_probe(probe);
}

static bool has_label(const struct store_file *store)
{
	off_t offset = store->old_size - (off_t)sizeof(label);
	char end[sizeof(label)];

	return offset > 0 && offset % LABEL_ALIGNMENT == 0 &&
	       pread(store->fd, end, sizeof(end), offset) == sizeof(end) &&
	       !memcmp(end, label, sizeof(end));
}

static u64 free_bytes(const struct store_file *store)
{
	struct statvfs fs;

	if (fstatvfs(store->fd, &fs) || !fs.f_blocks)
		return U64_MAX;
	return (u64)fs.f_bfree * fs.f_frsize;
}

static u64 default_bytes(const struct store_file *store, u64 frames)
{
	u64 bytes = DEFAULT_OVERCOMMIT * frames * getpagesize();
	u64 room = free_bytes(store) / 2;

	if (bytes < DEFAULT_MIN_BYTES)
		bytes = DEFAULT_MIN_BYTES;
	return bytes < room ? bytes : room;
}

static void set_slots(struct store_file *store, u64 bytes)
{
	store->slots = bytes / getpagesize();
	if (store->slots > PAGELAB_MAX_PAGES)
		store->slots = PAGELAB_MAX_PAGES;
	if (!store->slots)
		refuse(store, "%s has no room for even one page", store->path);
}

static void prepare_file(struct store_file *store, const struct store_options *options, u64 frames)
{
	u64 bytes;

	store->labelled = !store->old_size || has_label(store);
	if (store->old_size && !options->force) {
		refuse_signatures(store);
		if (!store->labelled)
			refuse(store, "%s exists and is not a store; --force would overwrite it",
			       store->path);
	}
	if (options->bytes)
		set_slots(store, options->bytes);
	else if (store->old_size >= getpagesize())
		set_slots(store, store->old_size);
	else
		set_slots(store, default_bytes(store, frames));

	/* Asking for too much would fill the file system before it failed. */
	bytes = store->slots * getpagesize() + (store->labelled ? sizeof(label) : 0);
	if (bytes > (u64)store->old_size && bytes - store->old_size > free_bytes(store))
		errno = ENOSPC;
	else
		errno = posix_fallocate(store->fd, 0, bytes);
	if (errno)
		refuse(store, "cannot make %s hold %llu bytes: %m", store->path, bytes);
}

static void prepare_device(struct store_file *store, const struct store_options *options)
{
	u64 bytes = blkid_get_dev_size(store->fd);

	if (!options->force)
		refuse_signatures(store);
	if (options->bytes > bytes)
		refuse(store, "%s holds %llu bytes, less than --store-size", store->path, bytes);
	set_slots(store, options->bytes ?: bytes);
}

static int open_existing(const char *path)
{
	struct stat status;

	/* Merely opening some devices has effects. */
	if (!stat(path, &status) && !S_ISREG(status.st_mode) && !S_ISBLK(status.st_mode))
		die("%s cannot be a store: it is neither a regular file nor a block device", path);
	return open(path, O_RDWR | O_CLOEXEC);
}

void store_open(struct store_file *store, const struct store_options *options, u64 frames)
{
	struct stat status;

	*store = (struct store_file){ .path = options->path, .old_size = -1 };
	store->fd = open(store->path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	store->created = store->fd >= 0;
	if (!store->created && errno == EEXIST)
		store->fd = open_existing(store->path);
	if (store->fd < 0 || fstat(store->fd, &status))
		die("cannot open the store %s: %m", store->path);
	if (S_ISBLK(status.st_mode)) {
		prepare_device(store, options);
		return;
	}
	/* A mistyped disk must not become a file that fills /dev. */
	if (store->created && !strncmp(store->path, "/dev/", 5) && !strchr(store->path + 5, '/'))
		refuse(store, "there is no device %s", store->path);
	/* The module keeps the open file, and with it the lock. */
	if (flock(store->fd, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK)
		refuse(store, "%s is in use", store->path);
	store->old_size = status.st_size;
	prepare_file(store, options, frames);
}

static int write_label(struct store_file *store)
{
	off_t offset = store->slots * getpagesize();

	if (ftruncate(store->fd, offset + sizeof(label)))
		return -1;
	return pwrite(store->fd, label, sizeof(label), offset) == sizeof(label) ? 0 : -1;
}

void store_commit(struct store_file *store, bool temporary)
{
	wipe_signatures(store);
	/* Programs' memory is about to land in it. */
	if (store->old_size >= 0 && fchmod(store->fd, 0600))
		report("warning: cannot make %s private: %m", store->path);
	if (store->created && temporary)
		unlink(store->path);
	else if (store->labelled && write_label(store))
		report("warning: cannot label %s: %m", store->path);
	close(store->fd);
}

void store_abandon(struct store_file *store)
{
	if (store->created)
		unlink(store->path);
	else if (store->old_size >= 0 && lseek(store->fd, 0, SEEK_END) > store->old_size &&
		 ftruncate(store->fd, store->old_size))
		report("warning: cannot restore the size of %s: %m", store->path);
	close(store->fd);
}
