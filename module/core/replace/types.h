/* SPDX-License-Identifier: GPL-2.0 */
/* What replacement keeps.  The pool's lock covers all of it. */
#ifndef PAGELAB_CORE_REPLACE_TYPES_H
#define PAGELAB_CORE_REPLACE_TYPES_H

#include <pagelab/policy.h>
#include <pagelab/prefetch.h>

#include "uapi/pagelab.h"

/* Of each kind: prefetchers are policies too. */
#define PAGELAB_MAX_POLICIES	64

/* Each has its own places, and its own names. */
enum pagelab_registry {
	PAGELAB_POLICIES,
	PAGELAB_PREFETCHERS,
	PAGELAB_NR_REGISTRIES
};

/**
 * struct pagelab_registration - a place in a registry
 * @type: the policy
 * @prefetcher: or the prefetcher
 * @name: its name; NULL if the place is empty
 * @description: its description
 * @owner: its module or plug-in, or NULL if it is built in
 * @serial: tells it from an earlier one in the same place
 */
struct pagelab_registration {
	union {
		const struct pagelab_policy_type *type;
		const struct pagelab_prefetcher_type *prefetcher;
	};
	const char *name;
	const char *description;
	struct module *owner;
	u32 serial;
};

/* A pool's values for the tunables of the policy that was registered as @serial. */
struct pagelab_tuning {
	u32 serial;
	u32 values[PAGELAB_MAX_TUNABLES];
};

/* The last pages that faulted, oldest first, and what each was wanted for. */
struct pagelab_recent {
	struct pagelab_page *pages[PAGELAB_MIN_FRAMES];
	struct pagelab_access accesses[PAGELAB_MIN_FRAMES];
	u32 nr;
};

/**
 * struct pagelab_token - favours one thread at a time, so that some instruction always completes
 * @holder: that thread; only ever compared
 * @since: when it got the token
 * @faults: that it has had since
 * @recent: its SETTLING pages, whatever their region
 */
struct pagelab_token {
	const void *holder;
	u64 since;
	u32 faults;
	struct pagelab_recent recent;
};

/**
 * struct pagelab_sampler - a pool's sampling of reference bits
 * @credit: pages that faults have paid to have sampled
 * @region: id of the region where that goes on, if allocation is global
 * @needs_flush: bits were cleared since the last flush
 * @in_tick: a policy's ->tick() is running
 * @sweep_ticks: how many a sweep by the clock is to take, in hardware
 * @allowance: instructions that one region's may cost
 * @watches: pages that faults have paid to have watched, if sampling is rationed
 * @ration: nanoseconds that a region gets for each tick, likewise
 * @fault_cost: nanoseconds that a fault on a watched page takes; 0 before the first
 * @last_fault: when the last such fault was
 * @last_thread: whose it was; only ever compared
 */
struct pagelab_sampler {
	u32 credit;
	u32 region;
	bool needs_flush;
	bool in_tick;
	u32 sweep_ticks;
	u64 allowance;
	s32 watches;
	u64 ration;
	u64 fault_cost;
	u64 last_fault;
	const void *last_thread;
};

/**
 * struct pagelab_ration - a region's time for software sampling, in nanoseconds
 * @balance: what it has saved, or owes
 * @unmap_cost: of watching one page
 * @delay: what sampling has taken from the program since its survey began
 * @hits_to_pay: the most faults on that survey's probes that it is charged for
 * @hits_paid: those that it has been
 * @faults: in this tick, on watched pages that the survey had not seen in use
 */
struct pagelab_ration {
	s64 balance;
	u64 unmap_cost;
	u64 delay;
	u64 hits_to_pay;
	u32 hits_paid;
	u32 faults;
};

#endif /* PAGELAB_CORE_REPLACE_TYPES_H */
