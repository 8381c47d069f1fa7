/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Linux's own reclaim: a swap area and a memory cgroup.  Each function succeeds or
 * dies, and however the command ends, the machine's settings are put back.
 */
#ifndef PAGELAB_BENCH_LINUX_H
#define PAGELAB_BENCH_LINUX_H

#include <sys/types.h>

#include "lib/util.h"

#define CGROUPS		"/sys/fs/cgroup"
#define CGROUP		CGROUPS "/pagelab-bench"

bool linux_has_mglru(void);

bool disk_is_in_ram(const char *disk);
/* Refuses a disk that holds data, and waits until its last user has let go of it. */
void disk_check(const char *disk, u64 pages);
void disk_wait(const char *disk);
/* Writes its first @pages, once: a RAM disk allocates then, which is no pager's cost. */
void disk_warm(const char *disk, u64 pages);

/* Swaps to the first @slots pages of @disk, unless that is NULL, and makes the cgroup. */
void linux_start(const char *disk, u64 slots, bool mglru, bool read_ahead);
void linux_stop(void);

/* For the caller and its descendants. */
void without_huge_pages(void);
/* Only memory that the caller touches from now on is charged to the cgroup. */
void linux_join(void);
void linux_set_limit(u64 frames);
/* A size from memory.stat, in pages. */
u64 linux_stat(const char *name);

/* Like fork() and waitpid(), for a process group that must not outlive the command. */
pid_t child_start(void);
int child_wait(pid_t child);

#endif
