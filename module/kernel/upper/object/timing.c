// SPDX-License-Identifier: GPL-2.0
/* Histograms of fault latency.  A bucket is at most a quarter wider than its start. */
#include <linux/log2.h>

#include "kernel/upper/object/object.h"

#define STEP_BITS	2
#define STEPS		(1U << STEP_BITS)

static unsigned int bucket_of(u64 ns)
{
	unsigned int shift = ilog2(ns | STEPS) - STEP_BITS;

	return min_t(u64, shift * STEPS + (ns >> shift), PAGELAB_LATENCY_BUCKETS - 1);
}

static u64 bucket_start(unsigned int bucket)
{
	return bucket < STEPS ? bucket : (u64)(STEPS + bucket % STEPS) << (bucket / STEPS - 1);
}

void pagelab_timing_add(struct pagelab_timing *timing, enum pagelab_fault_kind kind, u64 ns)
{
	timing->latency[bucket_of(ns)][kind]++;
}

/* A line for each bucket that is not empty. */
void pagelab_timing_report(const struct pagelab_timing *timing, struct seq_buf *out)
{
	unsigned int bucket, kind;

	seq_buf_printf(out, "%12s %12s", "from_ns", "to_ns");
	for (kind = 0; kind < PAGELAB_NR_KINDS; kind++)
		seq_buf_printf(out, " %10s", pagelab_kind_names[kind]);
	seq_buf_printf(out, "\n");

	for (bucket = 0; bucket < PAGELAB_LATENCY_BUCKETS; bucket++) {
		const u64 *counts = timing->latency[bucket];

		if (!memchr_inv(counts, 0, sizeof(timing->latency[bucket])))
			continue;
		seq_buf_printf(out, "%12llu %12llu", bucket_start(bucket), bucket_start(bucket + 1));
		for (kind = 0; kind < PAGELAB_NR_KINDS; kind++)
			seq_buf_printf(out, " %10llu", counts[kind]);
		seq_buf_printf(out, "\n");
	}
}
