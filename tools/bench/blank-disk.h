/* SPDX-License-Identifier: GPL-2.0 */
/* The blank disk that the benchmark overwrites.  Each function succeeds or dies. */
#ifndef PAGELAB_BENCH_BLANK_DISK_H
#define PAGELAB_BENCH_BLANK_DISK_H

#include "compare/machine/disk.h"

bool disk_is_in_ram(const char *disk);
/* Refuses a disk that holds data, and waits until its last user has let go of it. */
void disk_check(const char *disk, u64 pages);
/* Writes its first @pages, once: a RAM disk allocates then, which is no pager's cost. */
void disk_warm(const char *disk, u64 pages);

#endif
