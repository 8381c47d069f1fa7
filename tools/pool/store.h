/* SPDX-License-Identifier: GPL-2.0 */
/* Prepares a file or a block device to be a pool's store, without harming data. */
#ifndef PAGELAB_POOL_STORE_H
#define PAGELAB_POOL_STORE_H

#include <sys/types.h>

#include "lib/util.h"

struct store_options {
	const char *path;	/* NULL for RAM */
	u64 bytes;		/* 0 for the default */
	bool force;
};

struct store_file {
	const char *path;
	int fd;
	u64 slots;
	bool created;		/* by store_open() */
	bool labelled;		/* a file of pagelab's own, which ends in a label */
	off_t old_size;		/* of a regular file; else -1 */
};

/*
 * Opens a store for a pool of @frames, or says why not and dies. It overwrites
 * nothing. Follow it with store_commit() once the pool exists, or else with
 * store_abandon(), which leaves the path as it was.
 */
void store_open(struct store_file *store, const struct store_options *options, u64 frames);
void store_commit(struct store_file *store, bool temporary);
void store_abandon(struct store_file *store);

/* Whether @path can be read, and shows no file system, swap area or partition table. */
bool store_is_blank(const char *path);

#endif
