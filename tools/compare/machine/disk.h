/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The block device that pools and Linux's swap use in turn.  A file is put behind a loop
 * device: both then reach it in the same way, on any file system.  Each function succeeds or dies.
 */
#ifndef PAGELAB_MACHINE_DISK_H
#define PAGELAB_MACHINE_DISK_H

#include "pool/store.h"

/* The blank disk of scripts/vm, which sets this variable. */
#define VM_DISK		"/dev/vda"
#define VM_VARIABLE	"PAGELAB_KERNEL"

/**
 * struct disk - the caller sets the first
 * @store: as the user gave it.  Without a path, disk_choose() finds one.
 * @name: for people
 * @device: its path, once it is claimed
 * @slots: the pages that may be used, from its start
 */
struct disk {
	struct store_options store;
	const char *name;
	const char *device;
	u64 slots;
};

/* Refuses what "pagelab run" would.  A device is claimed at once, and a file left as it is. */
void disk_choose(struct disk *disk);
/* If it is not yet claimed.  A new file gets room for a program of @pages.  It lasts until exit. */
void disk_claim(struct disk *disk, u64 pages);

/* Waits until its last user has let go of it. */
void disk_wait(const char *device);

#endif
