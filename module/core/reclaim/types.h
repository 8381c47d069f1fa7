/* SPDX-License-Identifier: GPL-2.0 */
/* What reclaim keeps.  The pool's lock covers all of it. */
#ifndef PAGELAB_CORE_RECLAIM_TYPES_H
#define PAGELAB_CORE_RECLAIM_TYPES_H

#include <linux/types.h>

/* Why a page is evicted.  The tracepoint shows these. */
enum pagelab_reason {
	PAGELAB_BY_DAEMON,
	PAGELAB_BY_FAULT,
	PAGELAB_BY_SHRINK,
	PAGELAB_BY_TRIM,
	PAGELAB_BY_SUSPEND,
	PAGELAB_BY_ADVICE,
	PAGELAB_BY_PRESSURE,
};

/**
 * struct pagelab_daemon - the state of pagelab_pageout()
 * @last_scan: when it last scanned
 * @scan_rate: in pages a second, at its last run
 * @hurried: it is running 100 times a second
 * @asleep: it has no timer set
 * @was_short: frames ran short since the last tick
 * @consumer: id of the region that last took a frame
 */
struct pagelab_daemon {
	u64 last_scan;
	u32 scan_rate;
	bool hurried;
	bool asleep;
	bool was_short;
	u32 consumer;
};

#endif /* PAGELAB_CORE_RECLAIM_TYPES_H */
