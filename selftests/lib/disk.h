/* SPDX-License-Identifier: GPL-2.0 */
/* The VM's blank disk: plain, as a file system, or behind a device that misbehaves. */
#ifndef SELFTESTS_DISK_H
#define SELFTESTS_DISK_H

#include "lib/region.h"

#define DISK		"/dev/vda"
#define FAULTY_DISK	"/dev/mapper/pagelab-test"
/* The size of the faulty disk, and of file systems. */
#define DISK_PAGES	(128 * MIB_PAGES)

/* Remove FAULTY_DISK, and wait until nothing uses the disk. */
void disk_reset(void);
int disk_open(const char *device);
/* A directory on a new ext4, which is unmounted when its last file is closed. */
int disk_format(const char *device);
/* The same, for the file system that is there already. */
int disk_mount(const char *device);
/* As fsfreeze does.  Thawing what is not frozen does nothing. */
void disk_freeze(int directory);
void disk_thaw(int directory);
/* A loop device over @file, which goes when it is closed. */
int loop_open(int file);
/* A sparse file, open for reading and writing. */
int file_create(int directory, const char *name, long bytes);
/* How many of its first @pages are in the kernel's page cache. */
long cached_pages(int fd, long pages);

/* Create FAULTY_DISK, which starts out working. */
void faulty_create(void);
/* Create it, and a pool that has it as its store. */
struct pool *faulty_pool(long frames, const char *settings);
/* Switch the whole of it to a device-mapper target, such as "error". */
void faulty_use(const char *target);
void faulty_heal(void);
void faulty_fail_all(void);
void faulty_fail_writes(void);
/* Fail reads and writes of one page. */
void faulty_fail_page(long page);
/* Requests wait until the next of these calls. */
void faulty_stall(void);
/* Stall a write of the first page of a file region, give all of it @version, and let go of it. */
void unmap_behind_stalled_write(const struct region *region, long version);

#endif /* SELFTESTS_DISK_H */
