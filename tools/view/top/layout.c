// SPDX-License-Identifier: GPL-2.0
/* Turns a snapshot into lines that fit 80 columns. */
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "lib/alloc.h"
#include "lib/escape.h"
#include "pool/fields.h"
#include "view/top/top.h"

#define BAR_WIDTH	20
#define NUMBER_SIZE	24
/* The curves of this many regions are shown, at this many sizes. */
#define CURVES_SHOWN	8
#define CURVE_COLUMNS	8

struct layout {
	const struct top *top;
	emit_fn *emit;
	void *data;
};

static __printf(3, 4) void line(const struct layout *layout, enum line_style style,
				const char *format, ...)
{
	char text[256];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	/* A process chooses its own name, escape sequences and all. */
	make_printable(text);
	layout->emit(layout->data, style, text);
}

static const char *format_size(const struct layout *layout, u64 pages, char *text)
{
	double size = pages * (getpagesize() / 1024.0);
	const char *unit = "KMGTP";

	if (!layout->top->bytes || !pages) {
		snprintf(text, NUMBER_SIZE, "%llu", pages);
		return text;
	}
	for (; size >= 1024 && unit[1]; unit++)
		size /= 1024;
	snprintf(text, NUMBER_SIZE, "%.1f%c", size, *unit);
	return text;
}

/* Valid until the end of the enclosing block. */
#define size_text(layout, pages) format_size(layout, pages, (char [NUMBER_SIZE]) {})

static void show_frames(const struct layout *layout, const char *stat)
{
	u64 frames = field_u64(stat, "frames") ?: 1, resident = field_u64(stat, "resident");
	u64 unused = field_u64(stat, "free");
	char bar[BAR_WIDTH + 1] = "";

	for (u64 i = 0; i < BAR_WIDTH; i++) {
		u64 frame = (2 * i + 1) * frames / (2 * BAR_WIDTH);

		bar[i] = frame < resident ? '#' : frame + unused < frames ? '+' : '.';
	}
	line(layout, LINE_PLAIN, "  [%s] %s resident, %s cached, %s free", bar,
	     size_text(layout, resident), size_text(layout, field_u64(stat, "cached")),
	     size_text(layout, unused));
}

static const char *earlier_stat(const struct top *top, const struct pool_view *pool)
{
	for (size_t i = 0; i < top->before.nr_pools; i++)
		if (!strcmp(top->before.pools[i].name, pool->name))
			return top->before.pools[i].stat;
	return NULL;
}

/* A rate if the pool was there for the update before, else the total. */
static double activity(const struct top *top, const struct pool_view *pool, const char *counter)
{
	const char *before = earlier_stat(top, pool);
	u64 count = field_u64(pool->stat, counter);

	if (!before)
		return count;
	/* A counter that fell belongs to a new pool of the same name. */
	if (count >= field_u64(before, counter))
		count -= field_u64(before, counter);
	return count / (top->now.time - top->before.time);
}

static void show_activity(const struct layout *layout, const struct pool_view *pool)
{
	const struct top *top = layout->top;
	const char *span = earlier_stat(top, pool) ? "a second" : "in all";

	line(layout, LINE_PLAIN, "  faults %s: %.0f zero, %.0f minor, %.0f rescue, %.0f major",
	     span, activity(top, pool, "fault_zero"), activity(top, pool, "fault_minor"),
	     activity(top, pool, "fault_rescue"), activity(top, pool, "fault_major"));
	line(layout, LINE_PLAIN, "  pages %s: %.0f scanned, %.0f evicted, %.0f written, %.0f read",
	     span, activity(top, pool, "scanned"), activity(top, pool, "evicted"),
	     activity(top, pool, "written"), activity(top, pool, "read"));
}

/* The largest first, and otherwise by id. */
static int compare_regions(const void *left, const void *right, void *order)
{
	const u64 *a = ((const struct region_view *)left)->value;
	const u64 *b = ((const struct region_view *)right)->value;
	enum column column = *(enum column *)order;

	if (column != COLUMN_ID && a[column] != b[column])
		return a[column] > b[column] ? -1 : 1;
	return a[COLUMN_ID] < b[COLUMN_ID] ? -1 : 1;
}

static enum line_style region_style(const struct region_view *region, u64 pff_high)
{
	if (strcmp(region->state, "running"))
		return LINE_STOPPED;
	return region->value[COLUMN_FAULT_RATE] > pff_high ? LINE_STARVED : LINE_PLAIN;
}

static void show_regions(const struct layout *layout, struct pool_view *pool)
{
	u64 pff_high = field_u64(pool->settings, "pff_high");
	enum column order = layout->top->order;

	qsort_r(pool->regions, pool->nr_regions, sizeof(*pool->regions), compare_regions, &order);
	line(layout, LINE_HEADER, "%4s %7s %7s %7s %8s %11s %8s %-9s %s", "ID", "PID", "SIZE",
	     "QUOTA", "RESIDENT", "WORKING SET", "FAULTS/S", "STATE", "COMMAND");
	for (size_t i = 0; i < pool->nr_regions; i++) {
		const struct region_view *region = &pool->regions[i];
		const u64 *value = region->value;

		line(layout, region_style(region, pff_high),
		     "%4llu %7llu %7s %7s %8s %11s %8llu %-9s %s", value[COLUMN_ID], region->pid,
		     size_text(layout, region->size), size_text(layout, value[COLUMN_QUOTA]),
		     size_text(layout, value[COLUMN_RESIDENT]),
		     size_text(layout, value[COLUMN_WORKING_SET]), value[COLUMN_FAULT_RATE],
		     region->state, region->command);
	}
}

/* Round sizes, up to where the last of the curves goes flat, or else to twice the pool. */
static u64 column_step(const struct pool_view *pool, const struct region_view **regions, size_t count)
{
	u64 reach = 0, step = 1;

	for (size_t i = 0; i < count; i++)
		if (reach < miss_curve_reach(&regions[i]->curve))
			reach = miss_curve_reach(&regions[i]->curve);
	while (step * CURVE_COLUMNS < reach && step * CURVE_COLUMNS < 2 * field_u64(pool->stat, "frames"))
		step *= 2;
	return step;
}

/* Of the first regions that would miss at all. */
static void show_curves(const struct layout *layout, const struct pool_view *pool)
{
	const struct region_view *shown[CURVES_SHOWN];
	char cells[CURVE_COLUMNS * NUMBER_SIZE], *end = cells;
	size_t count = 0;
	u64 step;

	for (size_t i = 0; i < pool->nr_regions && count < CURVES_SHOWN; i++)
		if (miss_curve_at(&pool->regions[i].curve, 0))
			shown[count++] = &pool->regions[i];
	if (!count)
		return;

	step = column_step(pool, shown, count);
	for (u64 column = 1; column <= CURVE_COLUMNS; column++)
		end += sprintf(end, " %7s", size_text(layout, column * step));
	line(layout, LINE_HEADER, "  %-13s%s", "MISSES/S IN", cells);
	for (size_t i = 0; i < count; i++) {
		end = cells;
		for (u64 column = 1; column <= CURVE_COLUMNS; column++)
			end += sprintf(end, " %7.0f", miss_curve_at(&shown[i]->curve, column * step));
		line(layout, LINE_PLAIN, "  region %-6llu%s", shown[i]->value[COLUMN_ID], cells);
	}
}

static void show_pool(const struct layout *layout, struct pool_view *pool)
{
	char *policy = field_string(pool->settings, "policy");
	char *allocation = field_string(pool->settings, "allocation");

	line(layout, LINE_POOL, "%s: %s%s, working set %s, %s, %s", pool->name,
	     size_text(layout, field_u64(pool->stat, "frames")), layout->top->bytes ? "" : " frames",
	     size_text(layout, field_u64(pool->stat, "working_set")), policy, allocation);
	show_frames(layout, pool->stat);
	show_activity(layout, pool);
	if (pool->nr_regions)
		show_regions(layout, pool);
	else
		line(layout, LINE_STOPPED, "  no regions");
	show_curves(layout, pool);
	layout->emit(layout->data, LINE_PLAIN, "");
	free(policy);
	free(allocation);
}

void top_layout(struct top *top, emit_fn *emit, void *data)
{
	struct layout layout = { top, emit, data };

	if (!top->now.nr_pools)
		line(&layout, LINE_PLAIN, "%s", *top->wanted ? "The pool has gone." :
		     "There is no pool that you may see. Root sees them all.");
	/* What is in use comes first, as the screen may not hold it all. */
	for (size_t i = 0; i < top->now.nr_pools; i++)
		if (top->now.pools[i].nr_regions)
			show_pool(&layout, &top->now.pools[i]);
	for (size_t i = 0; i < top->now.nr_pools; i++)
		if (!top->now.pools[i].nr_regions)
			show_pool(&layout, &top->now.pools[i]);
}
