// SPDX-License-Identifier: GPL-2.0
/* Miss-ratio curves as text: a point a line, to be joined by straight lines. */
#include "core/page/page.h"
#include "core/usage/curve.h"
#include "kernel/upper/admin/admin.h"

static void put_point(void *out, const struct pagelab_region *region, u64 frames, u32 rate)
{
	seq_buf_printf(out, "%5u %10llu %10u\n", region->id, frames, rate);
}

/* May drop the lock. */
void pagelab_report_curves(struct pagelab_pool *pool, struct seq_buf *out)
{
	struct pagelab_region *region;
	unsigned long id;

	seq_buf_printf(out, "%5s %10s %10s\n", "id", "frames", "miss_rate");
	xa_for_each(&pool->regions, id, region) {
		if (!region->usage.curve)
			continue;
		pagelab_curve_outline(region, put_point, out);
		pagelab_pace(pool, 1 + region->usage.curve->nr_bins);
	}
}

void pagelab_report_job_curve(const struct pagelab_curve *curve, struct seq_buf *out)
{
	struct pagelab_point point = pagelab_curve_start(curve);

	seq_buf_printf(out, "%10s %12s\n", "frames", "misses");
	do {
		seq_buf_printf(out, "%10llu %12llu\n", (u64)point.bins * curve->stack.step,
			       point.misses / PAGELAB_MISS);
	} while (pagelab_curve_next(curve, &point));
}
