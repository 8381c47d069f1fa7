/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Pools and regions, and the calls through which a machine drives the core.
 *
 * One mutex, the pool's, covers the pool, its regions, their pages, its policy
 * instances and its stores.  Every call here needs it unless it says otherwise.
 * It is never held across I/O, so calls that can wait "may drop the lock".
 */
#ifndef PAGELAB_CORE_POOL_H
#define PAGELAB_CORE_POOL_H

#include <linux/mutex.h>
#include <linux/xarray.h>
#include <pagelab/policy.h>

#include "core/machine.h"
#include "core/registry.h"
#include "core/settings.h"
#include "core/stats.h"
#include "core/store.h"

/* A window is this many epochs, and the ring that holds them is a power of two. */
#define PAGELAB_EPOCHS		10
#define PAGELAB_EPOCH_RING	16
#define PAGELAB_STREAMS		4

/*
 *                 fault               read done           settles
 *   ABSENT ---> CLAIMED ---> READING ----------> SETTLING ------> LISTED
 *    ^  |                                         ^  ^  ^           | victim
 *    |  +-> PREFETCHING -> PREFETCHED ------------+  |  |           v
 *    |                         |              rescue |  |       UNMAPPING
 *    |       frame needed      v                     |  |           | dirty
 *    +-------------------------+----------------- CACHED <---- LEAVING
 *                                                        written
 */
enum pagelab_page_state {
	PAGELAB_ABSENT,		/* no frame: only a ghost is left in this state */
	PAGELAB_CLAIMED,	/* a fault is finding it a frame */
	PAGELAB_READING,
	PAGELAB_SETTLING,	/* resident, but not the policy's yet */
	PAGELAB_LISTED,		/* resident, and the policy's */
	PAGELAB_LOCKED,		/* resident for good */
	PAGELAB_UNMAPPING,
	PAGELAB_LEAVING,	/* unmapped, and being written */
	PAGELAB_CACHED,
	PAGELAB_PREFETCHING,
	PAGELAB_PREFETCHED,
	PAGELAB_NR_STATES
};

enum pagelab_mode {
	PAGELAB_LIVE,		/* a daemon, a free reserve, time in milliseconds */
	PAGELAB_EXACT,		/* the textbook: time in references, and all are seen */
	PAGELAB_SAMPLING,	/* the same, but only reference bits are seen */
};

/* The last pages that faulted, oldest first. */
struct pagelab_recent {
	struct pagelab_page *pages[PAGELAB_MIN_FRAMES];
	u32 nr;
};

/**
 * struct pagelab_usage - what a region did in each epoch of the last window
 * @epoch: the current one
 * @used: pages whose last known use fell in an epoch
 * @faults: faults that needed a frame
 * @working_set: the sum of @used when the last epoch ended
 * @fault_rate: the sum of @faults then, for each 1,000 units of time
 */
struct pagelab_usage {
	u16 epoch;
	u32 used[PAGELAB_EPOCH_RING];
	u32 faults[PAGELAB_EPOCH_RING];
	u32 working_set;
	u32 fault_rate;
};

/* Divides time into epochs, without letting rounding errors add up. */
struct pagelab_timer {
	u64 due;
	u32 phase;
};

/* A run of faults on consecutive pages.  [@start, @end) was read last. */
struct pagelab_stream {
	u32 start, end;
	bool downward;
};

/**
 * struct pagelab_claim - what an allocation scheme asks for a region
 * @floor: it gets this much first, if every floor can be met
 * @ceiling: and no more than this
 * @weight: between the two, frames are shared out in proportion to this
 * @share: what came of it, and the region's next quota
 * @fixed: @share is final
 */
struct pagelab_claim {
	u32 floor, ceiling, weight;
	u32 share;
	bool fixed;
};

/**
 * struct pagelab_region - the textbook's process
 * @pool: never changes
 * @store: the pool's, or the file that the region mirrors; never changes
 * @account: further counters to add to, or NULL; never changes
 * @id: counts up from 1 in each pool; never changes
 * @refs: the machine's, each page's, and those of callers that drop the lock
 * @gone: it has left the pool
 * @pages: the page table; see page.h
 * @size: in pages, as far as it was ever mapped
 * @resident: pages from READING to LOCKED
 * @listed: those that are LISTED
 * @locked: those that are LOCKED
 * @prefetched: pages that are PREFETCHING or PREFETCHED
 * @payers: at least the bit of each one that pays for a resident page
 * @faults: of each kind, ever
 * @relatives: a ring of the regions that fork() made from the same one
 * @policy: its own instance, or the pool's
 * @recent: its SETTLING pages
 * @hand: where the core's own clock stands
 * @sample_cursor: where sampling goes on
 * @clean_cursor: where idle cleaning goes on
 * @usage: for the working set and fault rate
 * @references: its own time, unless the pool is live
 * @timer: ends its epochs, unless the pool is live
 * @limits: as they were set
 * @quota: its share of the frames
 * @claim: the allocation scheme's
 * @borrower: on the pool's list while it has more than its quota
 * @file: on the pool's list if it mirrors a file
 * @running: on the pool's list, unless it is suspended
 * @suspended: on the pool's list while load control holds it back
 * @wants_to_run: it has faulted since it was suspended
 * @needs_prepage: it was resumed, and its working set is yet to be read
 * @since: when it was last suspended or resumed
 * @need: the frames that it would take if it were resumed
 * @streams: most recent first
 * @io_turn: of its last background and urgent requests
 * @writes: its write requests that are not done
 * @failed_writes: counts its pages whose write failed
 * @write_error: why the last one did
 */
struct pagelab_region {
	struct pagelab_pool *pool;
	struct pagelab_store *store;
	struct pagelab_stats *account;
	u32 id;
	u64 refs;
	bool gone;

	struct xarray pages;
	u32 size;
	u32 resident;
	u32 listed;
	u32 locked;
	u32 prefetched;
	u64 payers;
	u64 faults[PAGELAB_NR_KINDS];
	struct list_head relatives;

	struct pagelab_policy *policy;
	struct pagelab_recent recent;
	u32 hand;
	u32 sample_cursor;
	u32 clean_cursor;
	struct pagelab_usage usage;
	u64 references;
	struct pagelab_timer timer;

	u32 limits[PAGELAB_NR_LIMITS];
	u32 quota;
	struct pagelab_claim claim;
	struct list_head borrower;
	struct list_head file;

	struct list_head running;
	struct list_head suspended;
	bool wants_to_run;
	bool needs_prepage;
	u64 since;
	u32 need;

	struct pagelab_stream streams[PAGELAB_STREAMS];
	u64 io_turn[2];
	u32 writes;
	u32 failed_writes;
	int write_error;
};

/* One thread at a time is favoured, so that some instruction always completes. */
struct pagelab_token {
	const void *holder;
	u64 since;
	u32 faults;
	struct pagelab_recent recent;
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

/**
 * struct pagelab_load - the state of load control
 * @suspended: regions, longest suspended first
 * @last_switch: when the current quantum began
 * @last_refaults: the counter at the last tick
 * @last_tick: the time then
 * @starved: the allocation scheme has no frames left to give
 * @content_at: when it last had some
 * @plenty_at: when free frames were last not short
 */
struct pagelab_load {
	struct list_head suspended;
	u64 last_switch;
	u64 last_refaults;
	u64 last_tick;
	bool starved;
	u64 content_at;
	u64 plenty_at;
};

/* A pool's values for the tunables of the policy that was registered as @serial. */
struct pagelab_tuning {
	u32 serial;
	u32 values[PAGELAB_MAX_TUNABLES];
};

/**
 * struct pagelab_pool - frames, and the regions that compete for them
 * @lock: see above
 * @name: never changes
 * @mode: never changes
 * @store: never changes
 * @given: the settings as they were set
 * @setting: the same, with each "auto" worked out
 * @tuning: for each place in the registry
 * @limit: the frame limit.  It runs ahead of the setting while the pool shrinks.
 * @used: frames that it holds.  Copies of pinned pages can take it past @limit.
 * @on_order: those of them that the machine is still making room for
 * @nr: pages in each state
 * @nr_blanks: evicted pages of zeros that are remembered
 * @cache: CACHED pages, oldest first
 * @prefetched: PREFETCHED pages, oldest first
 * @progress: counts frames that became available
 * @regions: by id
 * @nr_regions: in @regions
 * @nr_unfreed: those, and regions that have left but still have references
 * @last_id: of the newest region
 * @running: regions that are not suspended
 * @borrowers: regions that have more than their quota
 * @files: regions that mirror a file
 * @policy: the chosen type
 * @shared_policy: its one instance if allocation is global, else NULL
 * @allocation: the chosen scheme
 * @random: the generator's state
 * @token: see struct pagelab_token
 * @awaited_until: pages that are AWAITED are kept until then
 * @sample_credit: pages that faults have paid to have sampled
 * @sample_region: id of the region where that goes on, if allocation is global
 * @needs_flush: reference bits were cleared since the last flush
 * @references: the time, unless it is live
 * @timer: for ticks
 * @daemon: see struct pagelab_daemon
 * @load: see struct pagelab_load
 * @open_io: the request that pages are being added to
 * @ready_ios: requests whose turn has come
 * @nr_ios: requests that are not done
 * @write_error: why the last write that failed did
 * @victim_region: id of the region of the last page evicted; the machine may zero it
 * @victim_page: that page
 * @stats: its counters
 */
struct pagelab_pool {
	struct mutex lock;	/* see the top of the file */
	char name[PAGELAB_NAME_SIZE];
	enum pagelab_mode mode;
	struct pagelab_store *store;

	u32 given[PAGELAB_NR_SETTINGS];
	u32 setting[PAGELAB_NR_SETTINGS];
	struct pagelab_tuning tuning[PAGELAB_MAX_POLICIES];

	u32 limit;
	u32 used;
	u32 on_order;
	u32 nr[PAGELAB_NR_STATES];
	u64 nr_blanks;
	struct list_head cache;
	struct list_head prefetched;
	u64 progress;

	struct xarray regions;
	u32 nr_regions;
	u32 nr_unfreed;
	u32 last_id;
	struct list_head running;
	struct list_head borrowers;
	struct list_head files;

	struct pagelab_registration policy;
	struct pagelab_policy *shared_policy;
	const struct pagelab_allocation *allocation;
	u64 random;
	struct pagelab_token token;
	u64 awaited_until;

	u32 sample_credit;
	u32 sample_region;
	bool needs_flush;
	u64 references;
	struct pagelab_timer timer;
	struct pagelab_daemon daemon;
	struct pagelab_load load;

	struct pagelab_io *open_io;
	struct list_head ready_ios;
	u32 nr_ios;
	int write_error;

	u32 victim_region;
	u32 victim_page;
	struct pagelab_stats stats;
};

/**
 * struct pagelab_fault - one access to a page that is not mapped
 * @region: the caller holds a reference
 * @index: the page
 * @thread: tells threads apart
 * @may_suspend: load control may hold it back
 * @page: out: the page, resident until the lock is dropped
 * @kind: out: the costliest thing that it took
 * @refault: out: the page had been evicted, and had lost its frame
 */
struct pagelab_fault {
	struct pagelab_region *region;
	u32 index;
	const void *thread;
	bool may_suspend;

	struct pagelab_page *page;
	enum pagelab_fault_kind kind;
	bool refault;
	/* private: the read that it waits for, and how that went */
	struct pagelab_io *io;
	int io_error;
};

/* These two take no lock.  @pool starts as zeros, and ends with nothing unfreed. */
int pagelab_pool_init(struct pagelab_pool *pool, const char *name, enum pagelab_mode mode,
		      u32 frames, struct pagelab_store *store);
void pagelab_pool_exit(struct pagelab_pool *pool);

/* @region starts as zeros, but for ->account.  @file is its mirror, or NULL. */
int pagelab_region_join(struct pagelab_region *region, struct pagelab_pool *pool,
			struct pagelab_store *file);
/* Free the pages, which nothing maps, and drop the first reference.  May drop the lock. */
void pagelab_region_leave(struct pagelab_region *region);
void pagelab_region_put(struct pagelab_region *region);
/* The region is mapped as far as page @size. */
void pagelab_region_extend(struct pagelab_region *region, u32 size);
/* Give @child, which has just joined, a lazy copy of some of @parent's pages.  May drop the lock. */
int pagelab_region_fork(struct pagelab_region *child, struct pagelab_region *parent,
			u32 first, u32 nr);
/* False while load control holds the region back; asking makes it want to run. */
bool pagelab_region_may_run(struct pagelab_region *region);
/* "running", "idle", "waiting" (for its turn) or "suspended". */
const char *pagelab_region_state(const struct pagelab_region *region);
u32 pagelab_region_min(const struct pagelab_region *region);
u32 pagelab_region_max(const struct pagelab_region *region);

static inline void pagelab_region_get(struct pagelab_region *region)
{
	region->refs++;
}

/*
 * Make a page resident, for the machine to map.  May drop the lock.  Fails with
 *
 *   -EIO        the store failed
 *   -ENOSPC     the store is full
 *   -EBUSY      every frame that it could have is pinned, locked or promised
 *   -ENOBUFS    the machine has no memory for a frame, or for a RAM store
 *   -EDQUOT     the caller's cgroup has none
 *   -EHWPOISON  the page was dirty, and its frame has failed
 *   -EFAULT     there is no such page
 *   -ENOMEM     a record could not be allocated
 *
 * or with what a wait returned.
 */
int pagelab_fault(struct pagelab_fault *fault);
/* The machine cannot map the page now, and will fault again: keep it for a moment. */
void pagelab_fault_will_return(struct pagelab_fault *fault);
/* Count a fault that succeeded. */
void pagelab_count_fault(const struct pagelab_fault *fault);

/* As pagelab_machine_wait(), which nothing else calls. */
int pagelab_wait(struct pagelab_pool *pool, struct pagelab_fault *fault, const void *key,
		 u32 timeout, enum pagelab_wait how);

/* Unless the pool is live: one reference, to page @index, is over.  May drop the lock. */
void pagelab_step(struct pagelab_region *region, u32 index);
/*
 * If the pool is live: one run of the daemon.  Returns the milliseconds until
 * the next, or PAGELAB_FOREVER.  May drop the lock.
 */
u32 pagelab_pageout(struct pagelab_pool *pool);

/* Try to free @nr of the frames that @payer pays for.  May drop the lock, and wait for writes. */
void pagelab_give_back(struct pagelab_pool *pool, u32 payer, u32 nr);
/* Warn of any count or list that does not add up.  Takes time in proportion to the pool. */
void pagelab_audit(struct pagelab_pool *pool);

/* Any advice but PAGELAB_ADVISE_RESIDENT.  May drop the lock. */
int pagelab_advise(struct pagelab_region *region, enum pagelab_advice advice, u32 first, u32 nr);
bool pagelab_is_resident(struct pagelab_region *region, u32 index);
/* Write the dirty pages of a file region, and wait for them.  May drop the lock. */
int pagelab_sync(struct pagelab_region *region, u32 first, u32 nr, enum pagelab_wait how);

static inline u32 pagelab_pool_resident(const struct pagelab_pool *pool)
{
	return pool->nr[PAGELAB_READING] + pool->nr[PAGELAB_SETTLING] +
	       pool->nr[PAGELAB_LISTED] + pool->nr[PAGELAB_LOCKED];
}

/* Frames that the pool may still allocate. */
static inline u32 pagelab_pool_free(const struct pagelab_pool *pool)
{
	return pool->limit > pool->used ? pool->limit - pool->used : 0;
}

/* Frames that a fault can have at once.  The daemon's thresholds refer to this. */
static inline u32 pagelab_pool_available(const struct pagelab_pool *pool)
{
	return pagelab_pool_free(pool) + pool->nr[PAGELAB_CACHED];
}

static inline void pagelab_count(struct pagelab_region *region, unsigned int counter, u32 nr)
{
	region->pool->stats.count[counter] += nr;
	if (region->account)
		region->account->count[counter] += nr;
}

#endif /* PAGELAB_CORE_POOL_H */
