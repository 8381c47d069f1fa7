// SPDX-License-Identifier: GPL-2.0
/* Draws every ratio as a bar that starts at 1, with its range and with OPT's. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bench/figures.h"
#include "compare/names.h"
#include "lib/plot.h"

#define WIDTH		860
#define ROW_HEIGHT	19
#define TOP_MARGIN	88
#define BOTTOM_MARGIN	80

/* Turned so that less is better in every row. */
static struct spread cost_ratio(const struct row *row)
{
	struct spread ratio = row_ratio(row);

	if (!row->more_is_better)
		return ratio;
	return (struct spread){ 1 / ratio.median, 1 / ratio.max, 1 / ratio.min };
}

static double opt_ratio(const struct row *row)
{
	const struct series *last = &row->series[row->nr_series - 1];

	if (strcmp(last->name, "opt") || !last->values[0])
		return NAN;
	return last->values[0] / (series_spread(row_rival(row)).median ?: 1);
}

/* The first row with a ratio, if every such row makes the same comparison; else NULL. */
static const struct row *common_row(const struct results *results)
{
	const struct row *first = NULL;

	for (const struct row *row = results->rows; row; row = row->next) {
		if (!row_rival(row))
			continue;
		first = first ?: row;
		if (!rows_are_alike(first, row))
			return NULL;
	}
	return first;
}

static void put_label(struct plot *plot, const struct row *row, bool one_part, unsigned int y)
{
	char label[160], frames[32] = "";

	/* A workload may run at several sizes. */
	if (one_part && row->frames)
		snprintf(frames, sizeof(frames), ", %llu frames", row->frames);
	snprintf(label, sizeof(label), "%s%s%s%s%s", one_part ? "" : row->part,
		 one_part ? "" : ": ", row->name, frames, row->counted ? " (counted)" : "");
	plot_printf(plot, "set ytics add (%s %u)\n", plot_quote(plot, label), y);
}

static void put_rows(struct plot *plot, const struct results *results, bool one_part)
{
	unsigned int y = 0;

	plot_printf(plot, "$rows << END\n");
	for (const struct row *row = results->rows; row; row = row->next) {
		if (row_rival(row)) {
			struct spread ratio = cost_ratio(row);

			plot_printf(plot, "%u %g %g %g %g\n", ++y, ratio.median, ratio.min, ratio.max,
				    opt_ratio(row));
		}
	}
	plot_printf(plot, "END\nset ytics () scale 0\n");
	y = 0;
	for (const struct row *row = results->rows; row; row = row->next)
		if (row_rival(row))
			put_label(plot, row, one_part, ++y);
}

static void name_rivals(struct plot *plot, const struct row *row)
{
	unsigned int nr = 0, named = 0;

	for (unsigned int i = 0; i < row->nr_series; i++)
		nr += row->series[i].role == ROLE_RIVAL;
	plot_printf(plot, "'%s'", nr == 1 ? "" : nr == 2 ? "the better of " : "the best of ");
	for (unsigned int i = 0; i < row->nr_series; i++)
		if (row->series[i].role == ROLE_RIVAL)
			plot_printf(plot, ".'%s'.%s", named++ ? " and " : "",
				    plot_quote(plot, row->series[i].name));
}

/* The title and the key are centred on the picture, as long labels leave the plot narrow. */
static void put_titles(struct plot *plot, const struct row *common, const char *policy,
		       double height)
{
	if (common) {
		plot_printf(plot, "set label %s.': '.", plot_quote(plot, common->part));
		plot_printf(plot, "%s.' against '.", plot_quote(plot, common->series->name));
		name_rivals(plot, common);
	} else {
		plot_printf(plot, "set label 'pagelab with the policy '.%s.'%s'",
			    plot_quote(plot, name_beside_linux(policy)),
			    ", against the best rival in each row");
	}
	plot_printf(plot,
		    " at screen 0.5, screen %f center font '" PLOT_TITLE_FONT "'\n"
		    "set key at screen 0.5, screen %f center top horizontal maxrows 1\n"
		    "set tmargin at screen %f\n",
		    1 - 18 / height, 1 - 38 / height, 1 - TOP_MARGIN / height);
	plot_printf(plot, "set xlabel %s.\", as a multiple of the rival's (log scale; less is better)\"\n",
		    plot_quote(plot, common && !common->more_is_better ? common->unit : "cost"));
}

/* What the rows hold, so that the axis has room for it and the key names nothing else. */
struct contents {
	unsigned int nr;
	double least, most;
	bool wins, losses, ranges, opt;
};

static struct contents survey(const struct results *results)
{
	struct contents has = { .least = 0.5, .most = 1.25 };

	for (const struct row *row = results->rows; row; row = row->next) {
		struct spread ratio;

		if (!row_rival(row))
			continue;
		ratio = cost_ratio(row);
		has.nr++;
		has.least = fmin(has.least, fmin(ratio.min, opt_ratio(row)));
		has.most = fmax(has.most, ratio.max);
		has.wins |= ratio.median <= 1;
		has.losses |= ratio.median > 1;
		has.ranges |= row->series->nr > 1;
		has.opt |= !isnan(opt_ratio(row));
	}
	return has;
}

static void put_bars(struct plot *plot, const char *test, unsigned int colour, const char *verdict)
{
	plot_printf(plot,
		    "$rows using ($2 %s ? $2 : NaN):1:2:(1):($1 - 0.35):($1 + 0.35) \\\n"
		    "	with boxxyerror linecolor '%s' title '%s', ",
		    test, plot_colour(colour), verdict);
}

char *results_draw(const struct results *results, const char *policy)
{
	const struct row *common = common_row(results);
	struct contents has = survey(results);
	unsigned int height = TOP_MARGIN + has.nr * ROW_HEIGHT + BOTTOM_MARGIN;
	struct plot plot;

	if (!has.nr)
		return NULL;

	plot_begin(&plot, WIDTH, height);
	put_titles(&plot, common, policy, height);
	put_rows(&plot, results, common);
	plot_printf(&plot,
		    "set logscale x 2\nset xrange [%g:%g]\nset yrange [%u.7:0.3]\n"
		    "set xtics (0.001, 0.01, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 5, 10, 100)\n"
		    "set grid xtics noytics\nset style fill solid noborder\n"
		    "set arrow from 1, graph 0 to 1, graph 1 nohead linecolor '#555555' front\n"
		    "plot ", has.least / 1.1, has.most * 1.1, has.nr);
	if (has.wins)
		put_bars(&plot, "<= 1", 0, "beats the rival");
	if (has.losses)
		put_bars(&plot, "> 1", 1, "loses to the rival");
	if (has.ranges)
		plot_printf(&plot, "$rows using 2:1:3:4 with xerrorbars pointtype -1 %s",
			    "linecolor '#222222' title 'range of the runs', ");
	if (has.opt)
		plot_printf(&plot, "$rows using 5:1 with points pointtype 13 linecolor '%s' %s",
			    plot_colour(2), "title 'OPT, the floor'");
	plot_printf(&plot, "\n");
	return plot_finish(&plot);
}
