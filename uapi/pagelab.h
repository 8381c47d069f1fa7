/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The ioctls of /dev/pagelab.
 *
 * Every argument starts with its own size and a flags word.  Zero the struct,
 * set @size to sizeof() and fill in the rest.  A struct larger than the module
 * knows is accepted if the excess is zero (else E2BIG).  Unknown flags and
 * non-zero reserved fields get EINVAL.  Strings end in a NUL.
 */
#ifndef _UAPI_PAGELAB_H
#define _UAPI_PAGELAB_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define PAGELAB_VERSION		"0.1.0"
/* Grows when something is added to this file.  Nothing is ever taken away. */
#define PAGELAB_ABI		2

#define PAGELAB_DEVICE		"/dev/pagelab"
#define PAGELAB_DEFAULT_POOL	"default"

/* Sizes of strings, with their NUL. */
#define PAGELAB_NAME_SIZE	32
#define PAGELAB_SETTING_SIZE	64
#define PAGELAB_MESSAGE_SIZE	512

#define PAGELAB_MAX_POOLS	64
#define PAGELAB_MAX_REGIONS	4096		/* in one pool */
#define PAGELAB_MAX_PAGES	(1ULL << 31)	/* in a region, pool or store */
/* One instruction can need four pages at once.  An exact pool may have one. */
#define PAGELAB_MIN_FRAMES	4

/**
 * struct pagelab_info_args - ask which module is loaded
 * @size: sizeof(struct pagelab_info_args)
 * @flags: 0
 * @abi: out: the module's PAGELAB_ABI
 * @reserved: 0
 * @version: out: the module's PAGELAB_VERSION
 */
struct pagelab_info_args {
	__u32 size;
	__u32 flags;
	__u32 abi;
	__u32 reserved;
	char version[PAGELAB_NAME_SIZE];
};

/* Remove the pool once this fd is closed and the last region has gone. */
#define PAGELAB_CREATE_TEMPORARY	(1U << 0)
/* Follow the textbook, and count time in PAGELAB_STEPs. */
#define PAGELAB_CREATE_EXACT		(1U << 1)
/* Evict to @store_fd, not to RAM. */
#define PAGELAB_CREATE_STORE		(1U << 2)

/**
 * struct pagelab_create_args - create a pool (root only)
 * @size: sizeof(struct pagelab_create_args)
 * @flags: PAGELAB_CREATE_*
 * @pool: letters, digits, '_', '-' and '.', not starting with the last two
 * @frames: the frame limit
 * @slots: the store's size in pages; 0 for all of @store_fd, or half of RAM
 * @store_fd: a regular file or block device, open for reading and writing but
 *	not with O_EXCL.  Its contents are overwritten.
 * @reserved: 0
 * @message: out: what was wrong, if the call fails
 */
struct pagelab_create_args {
	__u32 size;
	__u32 flags;
	char pool[PAGELAB_NAME_SIZE];
	__u64 frames;
	__u64 slots;
	__s32 store_fd;
	__u32 reserved;
	char message[PAGELAB_MESSAGE_SIZE];
};

/**
 * struct pagelab_remove_args - remove a pool that is not in use (root only)
 * @size: sizeof(struct pagelab_remove_args)
 * @flags: 0
 * @pool: its name
 */
struct pagelab_remove_args {
	__u32 size;
	__u32 flags;
	char pool[PAGELAB_NAME_SIZE];
};

/**
 * struct pagelab_set_args - change a setting
 * @size: sizeof(struct pagelab_set_args)
 * @flags: 0
 * @pool: the pool's name, or "" for the region of this fd
 * @region: with @pool: 0 for the pool itself, or the id of one of its regions
 * @reserved: 0
 * @name: the setting
 * @value: as it would be written to debugfs
 * @message: out: what was wrong and what is allowed, if the call fails
 *
 * Root only, except that anyone may lower "max" on the region of their own fd.
 */
struct pagelab_set_args {
	__u32 size;
	__u32 flags;
	char pool[PAGELAB_NAME_SIZE];
	__u32 region;
	__u32 reserved;
	char name[PAGELAB_SETTING_SIZE];
	char value[PAGELAB_SETTING_SIZE];
	char message[PAGELAB_MESSAGE_SIZE];
};

/* Read "stat", "latency" or "curve" of the account that this fd holds; @pool is "". */
#define PAGELAB_READ_ACCOUNT	(1U << 0)

/**
 * struct pagelab_read_args - read a report, as debugfs would give it
 * @size: sizeof(struct pagelab_read_args)
 * @flags: PAGELAB_READ_*
 * @pool: the pool's name, or "" for the module
 * @report: of a pool "stat", "regions", "curves", "latency" or "settings"; of
 *	the module "pools", "policies" or "prefetchers"
 * @buffer: where to put the text, which ends in a NUL
 * @length: in: the size of @buffer; out: the length of the text.  If it does
 *	not fit, the call fails with ENOSPC.
 */
struct pagelab_read_args {
	__u32 size;
	__u32 flags;
	char pool[PAGELAB_NAME_SIZE];
	char report[PAGELAB_NAME_SIZE];
	__u64 buffer;
	__u64 length;
};

/* Each address space has its own pages, and fork() copies them lazily. */
#define PAGELAB_ATTACH_PRIVATE	(1U << 0)
/* The region's pages are those of @file_fd. */
#define PAGELAB_ATTACH_FILE	(1U << 1)

/**
 * struct pagelab_attach_args - create this fd's region, before the first mmap
 * @size: sizeof(struct pagelab_attach_args)
 * @flags: PAGELAB_ATTACH_*
 * @pool: the pool to join
 * @file_fd: a regular file, open for reading and writing
 * @account: 0, or an id from PAGELAB_ACCOUNT
 * @region: out: the region's id in its pool
 * @reserved: 0
 */
struct pagelab_attach_args {
	__u32 size;
	__u32 flags;
	char pool[PAGELAB_NAME_SIZE];
	__s32 file_fd;
	__u32 account;
	__u32 region;
	__u32 reserved;
};

/**
 * struct pagelab_account_args - open an account, which this fd then holds
 * @size: sizeof(struct pagelab_account_args)
 * @flags: 0
 * @pool: the pool that its regions will join
 * @account: out: the id to pass to PAGELAB_ATTACH
 * @reserved: 0
 *
 * An account adds up the counters of some regions and outlives them, so that a
 * job can be measured in a pool that it shares.  Only its owner and root can
 * attach to it.
 */
struct pagelab_account_args {
	__u32 size;
	__u32 flags;
	char pool[PAGELAB_NAME_SIZE];
	__u32 account;
	__u32 reserved;
};

/**
 * struct pagelab_capture_args - put unmodified programs in a pool (from ABI 2)
 * @size: sizeof(struct pagelab_capture_args)
 * @flags: 0
 *
 * This fd must hold an account.  From the calling thread's next exec on, its
 * private memory and that of all its descendants is in the account's pool, and is
 * counted in the account.  That lasts when the fd is closed, and when the user
 * changes.  A later call, by any of them, takes over for what that one execs.
 *
 * It fails with EOPNOTSUPP if the kernel has no tracepoints.
 */
struct pagelab_capture_args {
	__u32 size;
	__u32 flags;
};

enum pagelab_advice {
	PAGELAB_ADVISE_LOCK = 1,	/* bring in, and never evict */
	PAGELAB_ADVISE_UNLOCK,
	PAGELAB_ADVISE_DISCARD,		/* free frames and slots; reads give zeros */
	PAGELAB_ADVISE_PREFETCH,	/* start reading evicted pages */
	PAGELAB_ADVISE_PAGEOUT,		/* evict now, and free the frames */
	PAGELAB_ADVISE_RESIDENT,	/* fill @vector, like mincore() */
	PAGELAB_ADVISE_COPY,		/* make one untouched page a lazy copy of another */
};

/**
 * struct pagelab_advise_args - act on part of a mapping
 * @size: sizeof(struct pagelab_advise_args)
 * @flags: 0
 * @advice: an enum pagelab_advice
 * @reserved: 0
 * @address: page-aligned, in the caller's address space
 * @length: in bytes; all of it must be mapped from /dev/pagelab
 * @vector: PAGELAB_ADVISE_RESIDENT: a byte for each page, 1 if it is resident.
 *	PAGELAB_ADVISE_COPY: the page to copy, in the same region, which is not private.
 *
 * The address names the region, so any fd of /dev/pagelab will do.
 */
struct pagelab_advise_args {
	__u32 size;
	__u32 flags;
	__u32 advice;
	__u32 reserved;
	__u64 address;
	__u64 length;
	__u64 vector;
};

/* Make no step: fail with EAGAIN if load control has suspended the region. */
#define PAGELAB_STEP_ASK	(1U << 0)

/**
 * struct pagelab_step_args - end one reference to a region of an exact pool
 * @size: sizeof(struct pagelab_step_args)
 * @flags: PAGELAB_STEP_*
 * @page: the page that was touched
 * @victim_page: out: the last page evicted since the step before
 * @victim_region: out: its region's id, or 0 if none was evicted
 * @reserved: 0
 */
struct pagelab_step_args {
	__u32 size;
	__u32 flags;
	__u64 page;
	__u64 victim_page;
	__u32 victim_region;
	__u32 reserved;
};

/* The numbers leave out the size, so that the structs can grow. */
#define PAGELAB_IOCTL	0xb9
#define PAGELAB_INFO	_IO(PAGELAB_IOCTL, 0)
#define PAGELAB_CREATE	_IO(PAGELAB_IOCTL, 1)
#define PAGELAB_REMOVE	_IO(PAGELAB_IOCTL, 2)
#define PAGELAB_SET	_IO(PAGELAB_IOCTL, 3)
#define PAGELAB_READ	_IO(PAGELAB_IOCTL, 4)
#define PAGELAB_ATTACH	_IO(PAGELAB_IOCTL, 5)
#define PAGELAB_ACCOUNT	_IO(PAGELAB_IOCTL, 6)
#define PAGELAB_ADVISE	_IO(PAGELAB_IOCTL, 7)
#define PAGELAB_STEP	_IO(PAGELAB_IOCTL, 8)
#define PAGELAB_CAPTURE	_IO(PAGELAB_IOCTL, 9)

#endif /* _UAPI_PAGELAB_H */
