/* SPDX-License-Identifier: GPL-2.0 */
/* What one run, of one policy in one size of pool, came to. */
#ifndef PAGELAB_COMMON_RESULT_H
#define PAGELAB_COMMON_RESULT_H

/* First: outside the simulator, it has the types that the core's header uses. */
#include "lib/util.h"

#include "core/stats.h"
#include "experiment/common/workload.h"
#include "uapi/pagelab.h"

enum run_mode {
	RUN_SIMULATED,
	RUN_SAMPLED,
	RUN_EXACT,
	RUN_LIVE,
};

/* The last three are as of its last reference, and known only to the simulator. */
struct region_result {
	struct pagelab_stats stats;
	u32 quota;
	u32 resident;
	u32 working_set;
};

/**
 * struct result - one run
 * @policy: its name
 * @allocation: likewise
 * @frames: the pool's limit, or the most that a variable-space policy held
 * @window: of a variable-space policy, and otherwise 0
 * @mode: how it ran
 * @victims: a digest of which page left after which reference, unless the pool was live
 * @space_time: the frames in use after each reference, summed.  Only the simulator knows.
 * @seconds: for the references alone
 * @stats: the sum over @regions
 * @regions: one for each track
 */
struct result {
	char policy[PAGELAB_NAME_SIZE];
	char allocation[PAGELAB_NAME_SIZE];
	u32 frames;
	u32 window;
	enum run_mode mode;
	u64 victims;
	u64 space_time;
	double seconds;
	struct pagelab_stats stats;
	struct region_result *regions;
};

static inline bool was_simulated(const struct result *result)
{
	return result->mode == RUN_SIMULATED || result->mode == RUN_SAMPLED;
}

/* References that found their page in no frame.  A copy is made just before its own. */
static inline u64 count_faults(const struct pagelab_stats *stats)
{
	return stats->count[PAGELAB_ZERO] + stats->count[PAGELAB_MAJOR] +
	       stats->count[PAGELAB_COPIED];
}

/* @step counts all references from 0, and @region the tracks from 1. */
static inline void result_note_victim(struct result *result, u64 step, u32 region, u32 index)
{
	const u64 odd = 0x9e3779b97f4a7c15ULL;
	u64 digest = ((result->victims ^ step) * odd ^ ((u64)region << 32 | index)) * odd;

	result->victims = digest ^ digest >> 32;
}

/* Prints in the format that the experiment asks for.  @results are in the order of its runs. */
void result_print_all(const struct experiment *experiment, const struct workload *workload,
		      const struct result *results, size_t count);
/* Frees the array too. */
void result_free_all(struct result *results, size_t count);

#endif
