/* SPDX-License-Identifier: GPL-2.0 */
/* What I/O keeps in pools and regions.  The pool's lock covers all of it. */
#ifndef PAGELAB_CORE_IO_TYPES_H
#define PAGELAB_CORE_IO_TYPES_H

#include <linux/list.h>
#include <linux/types.h>

struct pagelab_io;

/**
 * struct pagelab_pool_io - a pool's requests
 * @open: the one that pages are being added to
 * @spare: one that is done, for the next to use
 * @ready: those whose turn has come, and that pagelab_io_submit() is to start
 * @nr: those that are not done, wherever they are
 * @write_error: why the last write that failed did
 */
struct pagelab_pool_io {
	struct pagelab_io *open;
	struct pagelab_io *spare;
	struct list_head ready;
	u32 nr;
	int write_error;
};

/**
 * struct pagelab_region_io - a region's requests
 * @turn: of its last background and urgent ones
 * @writes: its write requests that are not done
 * @failed_writes: counts its pages whose write failed
 * @write_error: why the last one did
 * @clean_cursor: where idle cleaning goes on
 */
struct pagelab_region_io {
	u64 turn[2];
	u32 writes;
	u32 failed_writes;
	int write_error;
	u32 clean_cursor;
};

#endif /* PAGELAB_CORE_IO_TYPES_H */
