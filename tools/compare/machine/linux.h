/* SPDX-License-Identifier: GPL-2.0 */
/* Linux's own reclaim: a swap area and a memory cgroup, until changes_undo(). */
#ifndef PAGELAB_MACHINE_LINUX_H
#define PAGELAB_MACHINE_LINUX_H

#include "compare/machine/cgroup.h"
#include "compare/machine/changes.h"

/* The least memory that Linux can be held to with any accuracy. */
#define LINUX_MIN_FRAMES	64
/* The most that linux_shortfall() returns. */
#define MAX_SHORTFALL		128

bool linux_has_mglru(void);

/* Call this first.  It dies if the machine lacks something. */
void linux_prepare(void);

/* Swaps to the first @slots pages of @disk, and makes the cgroup. */
void linux_start(const char *disk, u64 slots, bool mglru, bool read_ahead);

/*
 * Linux reclaims in batches, and so holds less than its limit.  Returns what to add to that,
 * given the sum of the pages that were @missing in @nr_samples, which may be 0.
 */
u64 linux_shortfall(s64 missing, u64 nr_samples);

/* These are for the caller and its descendants. */
void without_huge_pages(void);
/* MGLRU is quick to give up on a slow disk.  This makes it try the fault again. */
void without_oom_killer(void);

#endif
