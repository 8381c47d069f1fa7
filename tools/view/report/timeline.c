// SPDX-License-Identifier: GPL-2.0
/* Draws what changes over time: each region's standing, and the pageout daemon. */
#include <math.h>

#include "view/report/stack.h"

/* A long series is thinned to this many points. */
#define POINTS		600

/* Heights in pixels. */
#define KEY_ROW		16
#define PAGES_PANEL	120
#define RATE_GAP	14
#define RATE_PANEL	48
#define DAEMON_PANEL	150

/*
 * Defines $@name, with the columns time, mean, least, most and last. The line
 * breaks at each time in @breaks, which may be NULL.
 */
static void put_series(struct stack *stack, const char *name, const struct series *series,
		       size_t points, const struct series *breaks)
{
	const struct sample *samples = series->samples.at;
	size_t count = series->samples.count, next, passed = 0;

	plot_printf(&stack->plot, "$%s << END\n", name);
	for (size_t first = 0; first < count; first = next) {
		size_t bin = time_bin(stack->pool, samples[first].time, points);
		double sum = 0, least = INFINITY, most = 0;
		const char *gap = "";

		for (next = first; next < count; next++) {
			if (time_bin(stack->pool, samples[next].time, points) != bin)
				break;
			sum += samples[next].value;
			least = fmin(least, samples[next].value);
			most = fmax(most, samples[next].value);
		}
		for (; breaks && passed < breaks->samples.count &&
		       time_bin(stack->pool, breaks->samples.at[passed].time, points) <= bin; passed++)
			gap = "\n";
		plot_printf(&stack->plot, "%s%.6f %.1f %.0f %.0f %u\n", gap, samples[first].time,
			    sum / (next - first), least, most, samples[next - 1].value);
	}
	/* gnuplot warns of a series with no points, but not of one that is out of sight. */
	plot_printf(&stack->plot, "%sEND\n", count ? "" : "-1 0 0 0 0\n");
}

static u32 highest(const struct pool_record *pool, enum region_series first,
		   enum region_series last)
{
	u32 peak = 0;

	for (size_t i = 0; i < pool->nr_drawn; i++)
		for (enum region_series series = first; series <= last; series++)
			peak = fmax(peak, pool->regions.at[i].series[series].peak);
	return peak;
}

static void shade_suspensions(struct stack *stack, const struct series *changes)
{
	const struct sample *change = changes->samples.at;
	size_t count = changes->samples.count;

	for (size_t i = 0; i <= count && count; i++) {
		if (i ? !change[i - 1].value : change[0].value)
			continue;
		plot_printf(&stack->plot,
			    "set object rectangle from %f, graph 0 to %f, graph 1 behind \\\n"
			    "	fillcolor '#fbe7c0' fillstyle solid noborder\n",
			    i ? change[i - 1].time : stack->pool->start,
			    i < count ? change[i].time : stack->pool->end);
	}
}

static void draw_pages(struct stack *stack, const struct region_record *region)
{
	const struct pool_record *pool = stack->pool;
	u32 used = highest(pool, TRUE_WORKING_SET, RESIDENT);
	bool first = region == pool->regions.at;

	stack_panel(stack, STACK_HEADING + (first ? KEY_ROW : 0), PAGES_PANEL, "pages");
	/* A region that is alone may have a quota far above anything that it uses. */
	stack_scale(stack, fmax(used, fmin(highest(pool, QUOTA, QUOTA), 1.15 * used)), 5);
	stack_title_region(stack, region);
	if (first)
		stack_show_key(stack);
	put_series(stack, "true", &region->series[TRUE_WORKING_SET], POINTS, NULL);
	put_series(stack, "estimate", &region->series[WORKING_SET], POINTS, NULL);
	put_series(stack, "resident", &region->series[RESIDENT], POINTS, &region->series[SUSPENDED]);
	put_series(stack, "quota", &region->series[QUOTA], POINTS, NULL);
	shade_suspensions(stack, &region->series[SUSPENDED]);

	plot_printf(&stack->plot, "plot ");
	if (highest(pool, TRUE_WORKING_SET, TRUE_WORKING_SET))
		plot_printf(&stack->plot, "$true using 1:2 with filledcurves y=0 %s",
			    "fillcolor '#cfe4f3' title 'true working set', ");
	plot_printf(&stack->plot,
		    "$resident with lines linecolor '#444444' linewidth 1.2 dashtype (4, 5) title 'resident', \\\n"
		    "$quota using 1:5 with steps linestyle 5 title 'quota', \\\n"
		    "$estimate with lines linestyle 1 title 'estimate'\n"
		    "unset object\n");
}

static void draw_rate(struct stack *stack, const struct region_record *region)
{
	stack_panel(stack, RATE_GAP, RATE_PANEL, "faults/s");
	stack_scale(stack, highest(stack->pool, FAULT_RATE, FAULT_RATE), 2);
	put_series(stack, "rate", &region->series[FAULT_RATE], POINTS, &region->series[SUSPENDED]);
	plot_printf(&stack->plot, "plot $rate using 1:2 with filledcurves y=0 fillcolor '%s'\n",
		    plot_colour(1));
}

void draw_working_sets(struct page *page, const struct pool_record *pool)
{
	struct stack stack;

	if (!highest(pool, WORKING_SET, QUOTA))
		return;
	page_text(page, TEXT_HEADING, "Working set, quota and fault rate");
	page_text(page, TEXT_CAPTION, "%s %s%s%s",
		  "The module estimates each region's working set from reference bits.",
		  "A region faults when it moves to new pages, or has too few frames to hold that set.",
		  highest(pool, TRUE_WORKING_SET, TRUE_WORKING_SET) ?
		  " The true working set is the program's own count." : "",
		  highest(pool, SUSPENDED, SUSPENDED) ?
		  " Where the background is tinted, load control had suspended the region." : "");

	stack_begin(&stack, pool, KEY_ROW +
		    pool->nr_drawn * (STACK_HEADING + PAGES_PANEL + RATE_GAP + RATE_PANEL),
		    "Each region's working set, quota and fault rate");
	for (size_t i = 0; i < pool->nr_drawn; i++) {
		draw_pages(&stack, &pool->regions.at[i]);
		draw_rate(&stack, &pool->regions.at[i]);
	}
	stack_finish(&stack, page, "working-set",
		     "Each region's working set, quota, resident pages and fault rate over time");
}

static void draw_free_frames(struct stack *stack)
{
	const struct series *series = stack->pool->series;
	/* An empty pool's free frames would flatten the thresholds against the axis. */
	double peak = fmin(series[FREE].peak, 4.0 * (series[LOTSFREE].peak ?: UINT32_MAX));

	stack_panel(stack, STACK_HEADING, DAEMON_PANEL, "free frames");
	stack_scale(stack, fmax(peak, series[LOTSFREE].peak), 5);
	stack_show_key(stack);
	put_series(stack, "free", &series[FREE], POINTS / 2, NULL);
	put_series(stack, "lots", &series[LOTSFREE], POINTS / 2, NULL);
	put_series(stack, "des", &series[DESFREE], POINTS / 2, NULL);
	put_series(stack, "min", &series[MINFREE], POINTS / 2, NULL);
	plot_printf(&stack->plot,
		    "plot $free using 1:3:4 with filledcurves fillcolor '#cfe4f3' notitle, \\\n"
		    "$lots with steps linestyle 3 linewidth 1.5 dashtype (12, 6) title 'lotsfree', \\\n"
		    "$des with steps linestyle 5 linewidth 1.5 dashtype (6, 6) title 'desfree', \\\n"
		    "$min with steps linestyle 2 linewidth 1.5 dashtype (2, 5) title 'minfree', \\\n"
		    "$free with lines linestyle 1 linewidth 1.5 title 'free'\n");
}

void draw_daemon(struct page *page, const struct pool_record *pool)
{
	struct stack stack;

	if (!pool->series[FREE].samples.count)
		return;
	page_text(page, TEXT_HEADING, "The pageout daemon");
	page_text(page, TEXT_CAPTION, "%s %s %s",
		  "Free frames, cached ones included, as the daemon found them each time it woke.",
		  "It scans below lotsfree, and the faster the fewer are left.",
		  "A line is the mean and its band the range; far above lotsfree it leaves the picture.");

	stack_begin(&stack, pool, 2 * (STACK_HEADING + DAEMON_PANEL), "Free frames and the scan rate");
	draw_free_frames(&stack);
	stack_panel(&stack, STACK_HEADING, DAEMON_PANEL, "scan rate (pages/s)");
	stack_scale(&stack, pool->series[SCAN_RATE].peak, 5);
	put_series(&stack, "rate", &pool->series[SCAN_RATE], POINTS / 2, NULL);
	plot_printf(&stack.plot,
		    "plot $rate using 1:3:4 with filledcurves fillcolor '#cfe4f3', \\\n"
		    "$rate with lines linestyle 1 linewidth 1.5\n");
	stack_finish(&stack, page, "daemon",
		     "Free frames against the daemon's thresholds, and its scan rate, over time");
}
