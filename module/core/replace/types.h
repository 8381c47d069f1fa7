/* SPDX-License-Identifier: GPL-2.0 */
/* What replacement keeps.  The pool's lock covers all of it. */
#ifndef PAGELAB_CORE_REPLACE_TYPES_H
#define PAGELAB_CORE_REPLACE_TYPES_H

#include <pagelab/policy.h>

#include "uapi/pagelab.h"

#define PAGELAB_MAX_POLICIES	64

/**
 * struct pagelab_registration - a policy's place in the registry
 * @type: the policy
 * @owner: its module or plug-in, or NULL if it is built in
 * @serial: tells it from an earlier policy in the same place
 */
struct pagelab_registration {
	const struct pagelab_policy_type *type;
	struct module *owner;
	u32 serial;
};

/* A pool's values for the tunables of the policy that was registered as @serial. */
struct pagelab_tuning {
	u32 serial;
	u32 values[PAGELAB_MAX_TUNABLES];
};

/* The last pages that faulted, oldest first. */
struct pagelab_recent {
	struct pagelab_page *pages[PAGELAB_MIN_FRAMES];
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
 */
struct pagelab_sampler {
	u32 credit;
	u32 region;
	bool needs_flush;
};

#endif /* PAGELAB_CORE_REPLACE_TYPES_H */
