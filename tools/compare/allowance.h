/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Holds a run under Linux to a pool's memory, and counts its paging.
 *
 * A pool's frames hold only private memory.  A cgroup is also charged for files, shared
 * memory, page tables and other kernel memory, so its limit follows what those take.
 */
#ifndef PAGELAB_COMPARE_ALLOWANCE_H
#define PAGELAB_COMPARE_ALLOWANCE_H

#include "compare/machine/delays.h"
#include "compare/outcome.h"

#define ALLOWANCE_MILLISECONDS	10

/* The whole machine's, from /proc/vmstat. */
struct paging {
	u64 reads, writes, zero_pages, evictions, refaults;
};

struct paging machine_paging(void);

/**
 * struct allowance - sizes are in pages
 * @pages: of private memory
 * @throttle: the limit is memory.high, at which Linux pauses a program and does not kill it
 * @private_limit: that, and what Linux tends to leave unused
 * @limit: the cgroup's
 * @due: when to look again
 * @scanned: by the cgroup's reclaim, as of the last look
 * @resident_total: the sum of its private memory over @nr_samples
 * @missing: likewise, of what that was below @private_limit
 * @nr_samples: looks that found that it had been reclaiming, or was above its limit
 * @files_peak: see struct outcome
 * @before: at the start
 * @delays: for the time stalled
 */
struct allowance {
	u64 pages;
	bool throttle;
	u64 private_limit;
	u64 limit;
	double due;
	u64 scanned;
	u64 resident_total;
	s64 missing;
	u64 nr_samples;
	u64 files_peak;
	struct paging before;
	struct delays delays;
};

/* After linux_start(). */
void allowance_start(struct allowance *allowance, u64 pages, bool throttle);
/* Call this every ALLOWANCE_MILLISECONDS, or more often. */
void allowance_follow(struct allowance *allowance);
/* As soon as the command has ended. */
void allowance_count(struct allowance *allowance, struct outcome *outcome);
/* Once the cgroup is empty. */
void allowance_finish(struct allowance *allowance, struct outcome *outcome);

#endif
