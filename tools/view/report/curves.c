// SPDX-License-Identifier: GPL-2.0
/* Shows faults against memory size for each policy, with OPT as the floor. */
#include <math.h>

#include "view/report/result-reader.h"

#define SIZES_LISTED	8
#define LABEL_SIZE	(64 * (NR_TRAITS + 2))
#define FLOOR_COLOUR	"'#e2e2e2'"

struct chart {
	const struct workload *workload;
	const struct curve *opt;	/* or NULL */
	char (*labels)[LABEL_SIZE];	/* one for each curve */
	DECLARE_VECTOR(sizes, u64);		/* ascending */
};

static int fewest_frames_first(const void *left, const void *right)
{
	return three_way(((const struct point *)left)->frames, ((const struct point *)right)->frames);
}

static double mean_faults(const struct curve *curve)
{
	double sum = 0;

	vector_for_each(point, &curve->points)
		sum += point->faults;
	return sum / curve->points.count;
}

/* So that the key is in the order of the lines. */
static int worst_first(const void *left, const void *right)
{
	const struct curve *a = left, *b = right;

	return three_way(mean_faults(b), mean_faults(a)) ?: compare_curves(a, b) ?:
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

static bool trait_varies(const struct workload *workload, size_t trait)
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

static void draw_curves(struct plot *plot, const struct chart *chart)
{
	const struct curve *curves = chart->workload->curves.at;
	size_t count = chart->workload->curves.count;
	int style = 0;

	plot_begin(plot, PICTURE_WIDTH, fmax(420, 20 * count + 90));
	set_size_axis(plot, chart);
	plot_printf(plot, "set ylabel 'faults'\nset key outside right top\n");
	for (size_t i = 0; i < count; i++) {
		plot_printf(plot, "$curve%zu << END\n", i);
		vector_for_each(point, &curves[i].points)
			plot_printf(plot, "%llu %llu\n", point->frames, point->faults);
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
static void draw_bars(struct plot *plot, const struct chart *chart)
{
	const struct curve *curves = chart->workload->curves.at;
	size_t count = chart->workload->curves.count;

	plot_begin(plot, PICTURE_WIDTH, 26 * count + 90);
	plot_printf(plot, "$bars << END\n");
	for (size_t i = 0; i < count; i++)
		plot_printf(plot, "%zu %llu %llu\n", i, curves[i].points.at->faults,
			    chart->opt ? chart->opt->points.at->faults : 0);
	plot_printf(plot, "END\nset ytics scale 0 (");
	for (size_t i = 0; i < count; i++)
		plot_printf(plot, "%s%s %zu", i ? ", " : "", quoted_label(plot, chart, &curves[i]), i);
	plot_printf(plot,
		    ")\nset grid noytics xtics\nset style fill solid noborder\nunset key\n"
		    "set xrange [0:1<*]\nset yrange [%zu - 0.4:-0.6]\nset rmargin 6\n"
		    "set format x '%%.12g'\nset xlabel 'faults with %llu frames'\n"
		    "plot $bars using 2:1:(0):2:($1 - 0.35):($1 + 0.35) with boxxyerror linestyle 1, \\\n"
		    "$bars using 2:1:(0):($3 < $2 ? $3 : $2):($1 - 0.35):($1 + 0.35) \\\n"
		    "	with boxxyerror fillcolor '#bbbbbb'\n", count, chart->sizes.at[0]);
}

static void add_faults_cell(struct page *page, const struct curve *curve, u64 frames)
{
	const struct point *point = curve_at(curve, frames);

	if (point)
		page_count_cell(page, point->faults);
	else
		page_cell(page, "-");
}

/* Over the sizes at which both ran. */
static void add_ratio_cell(struct page *page, const struct curve *curve, const struct curve *opt)
{
	double faults = 0, floor = 0;

	vector_for_each(point, &curve->points) {
		const struct point *best = curve_at(opt, point->frames);

		if (best) {
			faults += point->faults;
			floor += best->faults;
		}
	}
	if (floor)
		page_cell(page, "%.2f", faults / floor);
	else
		page_cell(page, "-");
}

static void list_faults(struct page *page, const struct chart *chart)
{
	size_t count = fmin(chart->sizes.count, SIZES_LISTED);
	u64 sizes[SIZES_LISTED];

	page_cell(page, "faults with frames:");
	for (size_t i = 0; i < count; i++) {
		sizes[i] = chart->sizes.at[i ? i * (chart->sizes.count - 1) / (count - 1) : 0];
		page_count_cell(page, sizes[i]);
	}
	if (chart->opt)
		page_cell(page, "times opt");
	vector_for_each(curve, &chart->workload->curves) {
		page_cell(page, "%s", chart->labels[curve - chart->workload->curves.at]);
		for (size_t i = 0; i < count; i++)
			add_faults_cell(page, curve, sizes[i]);
		if (chart->opt)
			add_ratio_cell(page, curve, chart->opt);
	}
	page_table(page, 1 + count + !!chart->opt, 1);
	if (count < chart->sizes.count)
		page_text(page, TEXT_NOTE, "The table has %zu of the %zu sizes.", count,
			  chart->sizes.count);
}

static bool is_simulated(const struct workload *workload)
{
	return !trait_varies(workload, TRAIT_MODE) &&
	       !strcmp(workload->curves.at->traits[TRAIT_MODE], "sim");
}

static void show_workload(struct page *page, const struct workload *workload)
{
	struct chart chart = { workload, .labels = xcalloc(workload->curves.count, LABEL_SIZE) };
	struct plot plot;

	vector_sort(&workload->curves, worst_first);
	collect_sizes(&chart);
	for (size_t i = 0; i < workload->curves.count; i++) {
		label_curve(&chart, i);
		if (!chart.opt && !strcasecmp(workload->curves.at[i].policy, "opt"))
			chart.opt = &workload->curves.at[i];
	}

	page_text(page, TEXT_SECTION, "Faults against memory size");
	page_text(page, TEXT_NOTE, "%llu references%s%.200s.", workload->references,
		  *workload->name ? " from " : "", workload->name);
	page_text(page, TEXT_CAPTION, "%s%s", is_simulated(workload) ? "Simulated. " : "", chart.opt ?
		  "The grey floor is opt, which knows the future: without prefetch, no policy faults less." :
		  "Add opt to the policies of 'pagelab sim' to see how few faults are possible.");
	if (!page->plain) {
		if (chart.sizes.count > 1)
			draw_curves(&plot, &chart);
		else
			draw_bars(&plot, &chart);
		page_picture(page, &plot, "policies", "Faults against memory size for each policy");
	}
	list_faults(page, &chart);
	free(chart.sizes.at);
	free(chart.labels);
}

void results_show(struct page *page, struct results *results)
{
	vector_for_each(workload, &results->workloads)
		show_workload(page, workload);
}
