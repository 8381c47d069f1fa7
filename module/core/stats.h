/* SPDX-License-Identifier: GPL-2.0 */
/* The counters of a pool, or of an account within it. */
#ifndef PAGELAB_CORE_STATS_H
#define PAGELAB_CORE_STATS_H

#include <linux/types.h>

/* In order of cost.  Each is also the counter of that kind of fault. */
enum pagelab_fault_kind {
	PAGELAB_MINOR,
	PAGELAB_RESCUE,
	PAGELAB_ZERO,
	PAGELAB_MAJOR,
	PAGELAB_NR_KINDS
};

enum pagelab_counter {
	PAGELAB_REFAULTS = PAGELAB_NR_KINDS,
	PAGELAB_FAULTS_FAILED,
	PAGELAB_SCANNED,
	PAGELAB_SAMPLED,
	PAGELAB_EVICTED,
	PAGELAB_EVICTED_DIRECT,
	PAGELAB_WRITTEN,
	PAGELAB_PAGES_READ,
	PAGELAB_WRITE_REQUESTS,
	PAGELAB_READ_REQUESTS,
	PAGELAB_WRITE_ERRORS,
	PAGELAB_READ_ERRORS,
	PAGELAB_IO_QUEUED,
	PAGELAB_PREFETCH_READ,
	PAGELAB_PREFETCH_USED,
	PAGELAB_PREFETCH_UNUSED,
	PAGELAB_PREPAGED,
	PAGELAB_CLEANED,
	PAGELAB_TRIMMED,
	PAGELAB_DISCARDED,
	PAGELAB_COPIED,
	PAGELAB_SKIPPED_PINNED,
	PAGELAB_SKIPPED_SHARED,
	PAGELAB_POLICY_FALLBACKS,
	PAGELAB_DAEMON_RUNS,
	PAGELAB_SUSPENSIONS,
	PAGELAB_RESUMPTIONS,
	PAGELAB_EVICTED_PRESSURE,
	PAGELAB_FAILED_STORE_FULL,
	PAGELAB_FAILED_PINNED,
	PAGELAB_FAILED_MACHINE,
	PAGELAB_FAILED_CGROUP,
	PAGELAB_POLICY_BYPASSED,
	PAGELAB_SAMPLED_ESTIMATES,
	PAGELAB_ZERO_READS,
	PAGELAB_PREFETCH_LATE,
	PAGELAB_IO_HURRIED,
	PAGELAB_NR_COUNTERS
};

/* Covered by the pool's lock. */
struct pagelab_stats {
	u64 count[PAGELAB_NR_COUNTERS];
	u64 working_set;
	u64 working_set_peak;
	u64 footprint;
	u64 footprint_peak;
};

/* Of the faults that would have had to read, those that found their page prefetched: in 1/@whole. */
static inline u64 pagelab_prefetch_coverage(const struct pagelab_stats *stats, u32 whole)
{
	u64 used = stats->count[PAGELAB_PREFETCH_USED];

	return used ? used * whole / (used + stats->count[PAGELAB_MAJOR]) : 0;
}

/* Of the pages that were prefetched, those that have been used.  Likewise. */
static inline u64 pagelab_prefetch_accuracy(const struct pagelab_stats *stats, u32 whole)
{
	u64 read = stats->count[PAGELAB_PREFETCH_READ];

	return read ? stats->count[PAGELAB_PREFETCH_USED] * whole / read : 0;
}

extern const char *const pagelab_counter_names[PAGELAB_NR_COUNTERS];
extern const char *const pagelab_kind_names[PAGELAB_NR_KINDS];

#endif /* PAGELAB_CORE_STATS_H */
