// SPDX-License-Identifier: GPL-2.0
/* Draws one measure against memory size for each policy, with any OPT as the floor. */
#include <math.h>

#include "view/report/curves.h"

#define FLOOR_COLOUR	"'#e2e2e2'"

const char *const measure_names[NR_MEASURES] = {
	[MEASURE_FAULTS] = "faults",
	[MEASURE_SECONDS] = "seconds",
	[MEASURE_READS] = "pages read",
	[MEASURE_WRITES] = "pages written",
	[MEASURE_STALL] = "seconds stalled",
};

static int fewest_frames_first(const void *left, const void *right)
{
	return three_way(((const struct point *)left)->frames, ((const struct point *)right)->frames);
}

/* A trace's faults, or a program's seconds: the other is 0. */
static double mean_value(const struct curve *curve)
{
	double sum = 0;

	vector_for_each(point, &curve->points)
		sum += point->values[MEASURE_FAULTS] + point->values[MEASURE_SECONDS];
	return sum / curve->points.count;
}

/* So that the key is in the order of the lines. */
static int worst_first(const void *left, const void *right)
{
	const struct curve *a = left, *b = right;

	return three_way(mean_value(b), mean_value(a)) ?: compare_curves(a, b) ?:
	       three_way(a->run, b->run);
}

static void collect_sizes(struct chart *chart)
{
	size_t kept = 0;

	vector_for_each(curve, &chart->workload->curves) {
		vector_sort(&curve->points, fewest_frames_first);
		vector_for_each(point, &curve->points)
			*vector_add(&chart->sizes) = point->frames;
	}
	vector_sort(&chart->sizes, compare_u64);
	vector_for_each(size, &chart->sizes)
		if (!kept || *size != chart->sizes.at[kept - 1])
			chart->sizes.at[kept++] = *size;
	chart->sizes.count = kept;
}

bool trait_varies(const struct workload *workload, size_t trait)
{
	vector_for_each(curve, &workload->curves)
		if (strcmp(curve->traits[trait], workload->curves.at->traits[trait]))
			return true;
	return false;
}

/* Says no more than it takes to tell the curves apart. */
static void label_curve(struct chart *chart, size_t index)
{
	const struct curve *curve = &chart->workload->curves.at[index];
	char *label = chart->labels[index];

	label += sprintf(label, "%.60s", curve->policy);
	for (size_t i = 0; i < NR_TRAITS; i++)
		if (*curve->traits[i] && trait_varies(chart->workload, i))
			label += sprintf(label, ", %.60s", curve->traits[i]);
	if (curve->run > 1)
		sprintf(label, ", run %u", curve->run);
}

static const char *quoted_label(struct plot *plot, const struct chart *chart,
				const struct curve *curve)
{
	return plot_quote(plot, chart->labels[curve - chart->workload->curves.at]);
}

static void set_size_axis(struct plot *plot, const struct chart *chart)
{
	u64 least = chart->sizes.at[0], most = chart->sizes.at[chart->sizes.count - 1];
	bool wide = most / least >= 16;

	plot_printf(plot, "set xrange [%llu:%llu]\nset xlabel 'memory (frames%s)'\n%s",
		    least, most, wide ? ", log scale" : "", wide ? "set logscale x 2\n" : "");
	if (chart->sizes.count > 12)
		return;
	vector_for_each(size, &chart->sizes)
		plot_printf(plot, "%s%llu", size == chart->sizes.at ? "set xtics (" : ", ", *size);
	plot_printf(plot, ")\n");
}

static void draw_curves(struct plot *plot, const struct chart *chart, enum measure measure)
{
	const struct curve *curves = chart->workload->curves.at;
	size_t count = chart->workload->curves.count;
	int style = 0;

	plot_begin(plot, PICTURE_WIDTH, fmax(420, 20 * count + 90));
	set_size_axis(plot, chart);
	plot_printf(plot, "set ylabel '%s'\nset key outside right top\n", measure_names[measure]);
	for (size_t i = 0; i < count; i++) {
		plot_printf(plot, "$curve%zu << END\n", i);
		vector_for_each(point, &curves[i].points)
			plot_printf(plot, "%llu %.17g\n", point->frames, point->values[measure]);
		plot_printf(plot, "END\n");
	}
	plot_printf(plot, "set format xy '%%.12g'\nset yrange [0:1<*]\nplot ");
	if (chart->opt)
		plot_printf(plot, "$curve%td with filledcurves y=0 fillcolor %s notitle, ",
			    chart->opt - curves, FLOOR_COLOUR);
	for (size_t i = 0; i < count; i++) {
		plot_printf(plot, "%s$curve%zu with linespoints ", i ? ", " : "", i);
		if (&curves[i] == chart->opt)
			plot_printf(plot, "linecolor 'black' linewidth 2 pointtype 1");
		else
			plot_printf(plot, "linestyle %d", ++style);
		plot_printf(plot, " pointinterval %zu title %s", curves[i].points.count / 24 + 1,
			    quoted_label(plot, chart, &curves[i]));
	}
	plot_printf(plot, "\n");
}

/* One size makes no curve. */
static void draw_bars(struct plot *plot, const struct chart *chart, enum measure measure)
{
	const struct curve *curves = chart->workload->curves.at;
	size_t count = chart->workload->curves.count;

	plot_begin(plot, PICTURE_WIDTH, 26 * count + 90);
	plot_printf(plot, "$bars << END\n");
	for (size_t i = 0; i < count; i++)
		plot_printf(plot, "%zu %.17g %.17g\n", i, curves[i].points.at->values[measure],
			    chart->opt ? chart->opt->points.at->values[measure] : 0);
	plot_printf(plot, "END\nset ytics scale 0 (");
	for (size_t i = 0; i < count; i++)
		plot_printf(plot, "%s%s %zu", i ? ", " : "", quoted_label(plot, chart, &curves[i]), i);
	plot_printf(plot,
		    ")\nset grid noytics xtics\nset style fill solid noborder\nunset key\n"
		    "set xrange [0:1<*]\nset yrange [%zu - 0.4:-0.6]\nset rmargin 6\n"
		    "set format x '%%.12g'\nset xlabel '%s with %llu frames'\n"
		    "plot $bars using 2:1:(0):2:($1 - 0.35):($1 + 0.35) with boxxyerror linestyle 1, \\\n"
		    "$bars using 2:1:(0):($3 < $2 ? $3 : $2):($1 - 0.35):($1 + 0.35) \\\n"
		    "	with boxxyerror fillcolor '#bbbbbb'\n", count, measure_names[measure],
		    chart->sizes.at[0]);
}

void chart_begin(struct chart *chart, const struct workload *workload)
{
	*chart = (struct chart){ workload, .labels = xcalloc(workload->curves.count, LABEL_SIZE) };
	vector_sort(&workload->curves, worst_first);
	collect_sizes(chart);
	for (size_t i = 0; i < workload->curves.count; i++) {
		label_curve(chart, i);
		if (!chart->opt && !strcasecmp(workload->curves.at[i].policy, "opt"))
			chart->opt = &workload->curves.at[i];
	}
}

void chart_draw(struct page *page, const struct chart *chart, enum measure measure,
		const char *name, const char *description)
{
	struct plot plot;

	if (page->plain)
		return;
	if (chart->sizes.count > 1)
		draw_curves(&plot, chart, measure);
	else
		draw_bars(&plot, chart, measure);
	page_picture(page, &plot, name, description);
}

void chart_end(struct chart *chart)
{
	free(chart->sizes.at);
	free(chart->labels);
}
