// SPDX-License-Identifier: GPL-2.0
/* Draws a pool's faults: where they fell, how often, and how long they took. */
#include <math.h>

#include "view/report/stack.h"

#define MAP_COLUMNS	205
#define MAP_ROWS	60
#define MAP_PANEL	120
#define RATE_BINS	100
#define RATE_PANEL	180

/* Of latency, on a log scale from a nanosecond. */
#define BINS_PER_DECADE	10
#define LATENCY_BINS	(20 * BINS_PER_DECADE)

static const int kind_styles[NR_KINDS] = {
	[KIND_MINOR] = 4, [KIND_RESCUE] = 3, [KIND_ZERO] = 1, [KIND_MAJOR] = 2,
};

struct map {
	u32 first_page, pages_per_row, rows;
	u32 count[MAP_ROWS][MAP_COLUMNS];
};

/* Returns the highest count. */
static u32 fill_map(struct map *map, const struct pool_record *pool,
		    const struct region_record *region)
{
	u32 first = region->faults.count ? UINT32_MAX : 0, last = 0, peak = 0;

	vector_for_each(fault, &region->faults) {
		first = fmin(first, fault->page);
		last = fmax(last, fault->page);
	}
	map->first_page = first;
	map->pages_per_row = (last - first) / MAP_ROWS + 1;
	/* gnuplot needs two rows to tell how high one is. */
	map->rows = fmax((last - first) / map->pages_per_row + 1, 2);
	vector_for_each(fault, &region->faults) {
		u32 *row = map->count[(fault->page - first) / map->pages_per_row];

		peak = fmax(peak, ++row[time_bin(pool, fault->time, MAP_COLUMNS)]);
	}
	return peak;
}

static void draw_map(struct stack *stack, const struct map *map)
{
	double column = (stack->pool->end - stack->pool->start) / MAP_COLUMNS;
	double bottom = map->first_page - 0.5, pages = (double)map->rows * map->pages_per_row;

	plot_printf(&stack->plot, "$map << END\n");
	for (u32 row = 0; row < map->rows; row++)
		for (u32 i = 0; i < MAP_COLUMNS; i++)
			plot_printf(&stack->plot, "%u%c", map->count[row][i],
				    i + 1 < MAP_COLUMNS ? ' ' : '\n');
	plot_printf(&stack->plot, "END\n");
	stack_scale(stack, pages, 4);
	plot_printf(&stack->plot,
		    "set yrange [%f:%f]\n"
		    "plot $map matrix using (%.9f + ($1 + 0.5) * %.12f):(%f + ($2 + 0.5) * %u):3 %s\n",
		    bottom, bottom + pages, stack->pool->start, column, bottom, map->pages_per_row,
		    "with image");
}

/* White for no fault, then from light to dark. */
static void set_map_colours(struct stack *stack, u32 peak)
{
	double bottom = stack_y(stack, STACK_TITLE + 14), top = stack_y(stack, STACK_TITLE + 4);

	plot_printf(&stack->plot,
		    "set palette defined (0 'white', 0.9 'white', 1 '#f7cf94', %f '#d55e00', %u '#3d1400')\n"
		    "set cbrange [0:%u]\n"
		    "set cbtics (0, %u) scale 0 offset 0, 0.6\n"
		    "set colorbox horizontal user origin 0.8, %f size 0.17, %f\n"
		    "set label 'faults in a cell' at screen 0.785, screen %f right\n"
		    "unset grid\n",
		    (peak + 1) / 2.0, peak, peak, peak, bottom, top - bottom,
		    stack_y(stack, STACK_TITLE + 9));
}

void draw_fault_map(struct page *page, const struct pool_record *pool)
{
	struct stack stack;
	struct map *maps;
	u32 peak = 2;

	if (!pool->nr_faults)
		return;
	page_text(page, TEXT_HEADING, "Faults by page and time");
	page_text(page, TEXT_CAPTION, "%s %s",
		  "A thin stripe is a set of pages that was brought in once.",
		  "A block is thrashing: the same pages fault again and again.");

	maps = xcalloc(pool->nr_drawn, sizeof(*maps));
	for (size_t i = 0; i < pool->nr_drawn; i++)
		peak = fmax(peak, fill_map(&maps[i], pool, &pool->regions.at[i]));
	stack_begin(&stack, pool, pool->nr_drawn * (STACK_HEADING + MAP_PANEL),
		    "Each region's faults by page and time");
	for (size_t i = 0; i < pool->nr_drawn; i++) {
		stack_panel(&stack, STACK_HEADING, MAP_PANEL, "page");
		stack_title_region(&stack, &pool->regions.at[i]);
		if (i)
			plot_printf(&stack.plot, "unset colorbox\n");
		else
			set_map_colours(&stack, peak);
		draw_map(&stack, &maps[i]);
	}
	stack_finish(&stack, page, "fault-map", "Each region's faults by page and time");
	free(maps);
}

void draw_fault_rates(struct page *page, const struct pool_record *pool)
{
	double width = (pool->end - pool->start) / RATE_BINS, peak = 0;
	double rates[RATE_BINS][NR_KINDS] = {};
	struct stack stack;

	if (!pool->nr_faults)
		return;
	page_text(page, TEXT_HEADING, "Faults by kind");
	page_text(page, TEXT_CAPTION, "%s %s",
		  "A major fault reads the store, and a rescue takes its page back from the cache list.",
		  "A zero fault needs no read, and a minor one finds its page resident.");

	vector_for_each(region, &pool->regions)
		vector_for_each(fault, &region->faults)
			rates[time_bin(pool, fault->time, RATE_BINS)][fault->kind] += 1 / width;
	stack_begin(&stack, pool, STACK_HEADING + RATE_PANEL, "The pool's faults by kind");
	stack_panel(&stack, STACK_HEADING, RATE_PANEL, "faults/s, stacked");
	stack_show_key(&stack);

	/* Each kind's bar reaches the top of those after it, which are drawn over it. */
	plot_printf(&stack.plot, "$rates << END\n");
	for (size_t bin = 0; bin < RATE_BINS; bin++) {
		double sum = 0;

		plot_printf(&stack.plot, "%.9f", pool->start + (bin + 0.5) * width);
		for (int kind = NR_KINDS - 1; kind >= 0; kind--) {
			sum += rates[bin][kind];
			plot_printf(&stack.plot, " %f", sum ?: NAN);
		}
		plot_printf(&stack.plot, "\n");
		peak = fmax(peak, sum);
	}
	plot_printf(&stack.plot, "END\nset style fill solid noborder\nset boxwidth %.9f\n",
		    0.85 * width);
	stack_scale(&stack, peak, 5);
	for (enum fault_kind kind = 0; kind < NR_KINDS; kind++)
		plot_printf(&stack.plot, "%s $rates using 1:%d with boxes linestyle %d title '%s'",
			    kind ? "," : "plot", NR_KINDS + 1 - kind, kind_styles[kind],
			    kind_names[kind]);
	plot_printf(&stack.plot, "\n");
	stack_finish(&stack, page, "fault-kinds", "Faults a second over time, by kind");
}

struct latencies {
	DECLARE_VECTOR(ns, u64);
};

static void add_duration_cell(struct page *page, u64 ns)
{
	if (ns < 999950)
		page_cell(page, "%.1f %s", ns / 1e3, page->plain ? "us" : "\u00b5s");
	else
		page_cell(page, "%.1f ms", ns / 1e6);
}

static void list_percentiles(struct page *page, const struct latencies kinds[NR_KINDS])
{
	static const struct { const char *name; size_t per_mille; } ranks[] = {
		{ "median", 500 }, { "p90", 900 }, { "p99", 990 }, { "p99.9", 999 }, { "max", 1000 },
	};

	page_cell(page, "kind");
	page_cell(page, "faults");
	for (size_t i = 0; i < ARRAY_SIZE(ranks); i++)
		page_cell(page, "%s", ranks[i].name);
	for (enum fault_kind kind = 0; kind < NR_KINDS; kind++) {
		size_t count = kinds[kind].ns.count;

		if (!count)
			continue;
		page_cell(page, "%s", kind_names[kind]);
		page_count_cell(page, count);
		for (size_t i = 0; i < ARRAY_SIZE(ranks); i++)
			add_duration_cell(page,
					  kinds[kind].ns.at[(count * ranks[i].per_mille - 1) / 1000]);
	}
	page_table(page, 2 + ARRAY_SIZE(ranks), 1);
}

static size_t latency_bin(u64 ns)
{
	return log10(ns ?: 1) * BINS_PER_DECADE;
}

static void put_histogram(struct plot *plot, const char *name, const struct latencies *kind)
{
	size_t last = latency_bin(kind->ns.at[kind->ns.count - 1]);
	u64 counts[LATENCY_BINS] = {};

	vector_for_each(ns, &kind->ns)
		counts[latency_bin(*ns)]++;
	plot_printf(plot, "$%s << END\n", name);
	for (int bin = latency_bin(kind->ns.at[0]) - 1; bin <= (int)last + 1; bin++)
		plot_printf(plot, "%g %f\n", pow(10, (bin + 0.5) / BINS_PER_DECADE - 9),
			    bin < 0 ? 0 : 100.0 * counts[bin] / kind->ns.count);
	plot_printf(plot, "END\n");
}

static void draw_latency(struct page *page, const struct latencies kinds[NR_KINDS])
{
	const char *verb = "plot";
	struct plot plot;

	plot_begin(&plot, PICTURE_WIDTH, 300);
	plot_printf(&plot,
		    "set logscale x\n"
		    "set format x '%%.0s %%cs'\n"
		    "set xlabel 'time in the fault handler (log scale)'\n"
		    "set ylabel 'share of that kind (%%)'\n"
		    "set yrange [0:*]\n"
		    "set key above right horizontal\n");
	for (enum fault_kind kind = 0; kind < NR_KINDS; kind++)
		if (kinds[kind].ns.count)
			put_histogram(&plot, kind_names[kind], &kinds[kind]);
	for (enum fault_kind kind = 0; kind < NR_KINDS; kind++) {
		if (!kinds[kind].ns.count)
			continue;
		plot_printf(&plot, "%s $%s with linespoints linestyle %d pointsize 0.5 title '%s'",
			    verb, kind_names[kind], kind_styles[kind], kind_names[kind]);
		verb = ",";
	}
	plot_printf(&plot, "\n");
	page_picture(page, &plot, "latency", "A histogram of latency for each kind of fault");
}

void show_latency(struct page *page, const struct pool_record *pool)
{
	struct latencies kinds[NR_KINDS] = {};

	if (!pool->nr_faults)
		return;
	vector_for_each(region, &pool->regions)
		vector_for_each(fault, &region->faults)
			*vector_add(&kinds[fault->kind].ns) = fault->latency_ns;
	for (enum fault_kind kind = 0; kind < NR_KINDS; kind++)
		vector_sort(&kinds[kind].ns, compare_u64);

	page_text(page, TEXT_HEADING, "Fault latency");
	if (!page->plain)
		draw_latency(page, kinds);
	list_percentiles(page, kinds);
	for (enum fault_kind kind = 0; kind < NR_KINDS; kind++)
		free(kinds[kind].ns.at);
}
