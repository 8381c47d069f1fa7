/* SPDX-License-Identifier: GPL-2.0 */
/* A workload's references, held in memory so that playing them takes no other fault. */
#ifndef PAGELAB_BENCH_SCRIPT_H
#define PAGELAB_BENCH_SCRIPT_H

#include "experiment/gen/random.h"
#include "experiment/trace/trace.h"

/**
 * struct script - all zeros is an empty one
 * @refs: in order
 * @length: of @refs
 * @capacity: of @refs
 * @pages: one more than the highest page
 * @rng: for the shape that is writing it
 */
struct script {
	struct trace_ref *refs;
	size_t length, capacity;
	u64 pages;
	struct rng rng;
};

void script_add(struct script *script, u64 page, bool write);
void script_discard(struct script *script, u64 page);
/* Adds one reference, which writes one time in four. */
void script_use(struct script *script, u64 page);
void script_free(struct script *script);

/* A generated workload.  @write sizes it for a memory of @frames, which is 64 or more. */
struct shape {
	const char *name;
	void (*write)(struct script *script, u64 frames);
};

/* Each ends with an entry that has no name. */
extern const struct shape classic_shapes[], pattern_shapes[], algorithm_shapes[], held_out_shapes[];

#endif
