// SPDX-License-Identifier: GPL-2.0
/* Shows the miss-ratio curves that a pool's regions estimated, each as its mean over a recording. */
#include <math.h>

#include "view/report/recording.h"

#define DRAWN_SIZES	200
#define LISTED_SIZES	8

static double mean_at(const struct region_record *region, double frames)
{
	double sum = 0;

	vector_for_each(curve, &region->curves)
		sum += miss_curve_at(curve, frames);
	return sum / region->curves.count;
}

/* Where the last of the curves goes flat. */
static u64 find_reach(const struct pool_record *pool)
{
	u64 reach = 0;

	for (size_t i = 0; i < pool->nr_drawn; i++)
		vector_for_each(curve, &pool->regions.at[i].curves)
			if (reach < miss_curve_reach(curve))
				reach = miss_curve_reach(curve);
	return reach;
}

static void list_curves(struct page *page, const struct pool_record *pool, double step)
{
	page_cell(page, "region");
	for (int n = 1; n <= LISTED_SIZES; n++)
		page_cell(page, "%.0f", n * step);
	for (const struct region_record *region = pool->regions.at;
	     region < pool->regions.at + pool->nr_drawn; region++) {
		if (!region->curves.count)
			continue;
		page_cell(page, "%s", region->label);
		for (int n = 1; n <= LISTED_SIZES; n++)
			page_count_cell(page, round(mean_at(region, n * step)));
	}
	page_table(page, 1 + LISTED_SIZES, 1);
}

static void draw_curves(struct page *page, const struct pool_record *pool, double width)
{
	const char *separator = "plot ";
	struct plot plot;

	plot_begin(&plot, PICTURE_WIDTH, 380);
	for (size_t i = 0; i < pool->nr_drawn; i++) {
		if (!pool->regions.at[i].curves.count)
			continue;
		plot_printf(&plot, "$region%zu << END\n", i);
		for (int n = 0; n <= DRAWN_SIZES; n++)
			plot_printf(&plot, "%.1f %.1f\n", width * n / DRAWN_SIZES,
				    mean_at(&pool->regions.at[i], width * n / DRAWN_SIZES));
		plot_printf(&plot, "END\n");
	}
	plot_printf(&plot, "set xrange [0:%.0f]\nset yrange [0:1<*]\nset format xy '%%.12g'\n", width);
	plot_printf(&plot, "set xlabel 'frames'\nset ylabel 'misses a second'\nset key outside right top\n");
	for (size_t i = 0; i < pool->nr_drawn; i++) {
		if (!pool->regions.at[i].curves.count)
			continue;
		plot_printf(&plot, "%s$region%zu with lines linestyle %zu title %s", separator, i, i + 1,
			    plot_quote(&plot, pool->regions.at[i].label));
		separator = ", ";
	}
	plot_printf(&plot, "\n");
	page_picture(page, &plot, "miss-ratio", "Each region's misses against the frames that it might have");
}

void show_miss_curves(struct page *page, const struct pool_record *pool)
{
	double step = ceil((double)find_reach(pool) / LISTED_SIZES);

	if (!step)
		return;
	page_text(page, TEXT_HEADING, "Misses a second, had a region had so many frames");
	if (!page->plain)
		draw_curves(page, pool, step * LISTED_SIZES);
	list_curves(page, pool, step);
	page_text(page, TEXT_CAPTION, "Each region's own estimate, at the speed at which it ran. %s",
		  "Far below the frames that it had, the estimate is too low.");
}
