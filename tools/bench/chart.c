// SPDX-License-Identifier: GPL-2.0
/* Draws every ratio as a bar that starts at 1, with its range and with OPT's. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "bench/figures.h"
#include "lib/plot.h"

#define WIDTH		860
#define ROW_HEIGHT	19
#define MARGINS		130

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

static void put_rows(struct plot *plot, const struct results *results)
{
	unsigned int y = 0;
	char label[128];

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
	for (const struct row *row = results->rows; row; row = row->next) {
		snprintf(label, sizeof(label), "%s: %s%s", row->part, row->name,
			 row->counted ? " (counted)" : "");
		if (row_rival(row))
			plot_printf(plot, "set ytics add (%s %u)\n", plot_quote(plot, label), ++y);
	}
}

char *results_draw(const struct results *results)
{
	double least = 0.5, most = 1.25;
	unsigned int nr = 0;
	bool has_opt = false;
	struct plot plot;

	for (const struct row *row = results->rows; row; row = row->next) {
		if (!row_rival(row))
			continue;
		nr++;
		has_opt |= !isnan(opt_ratio(row));
		least = fmin(least, fmin(cost_ratio(row).min, opt_ratio(row)));
		most = fmax(most, cost_ratio(row).max);
	}
	if (!nr)
		return NULL;

	plot_begin(&plot, WIDTH, MARGINS + nr * ROW_HEIGHT);
	put_rows(&plot, results);
	plot_printf(&plot,
		    "set logscale x 2\nset xrange [%g:%g]\nset yrange [%u.7:0.3]\n"
		    "set xtics (0.001, 0.01, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 100)\n"
		    "set grid xtics noytics\nset key above\nset style fill solid noborder\n"
		    "set xlabel 'cost against the best rival (less is better)'\n"
		    "set arrow from 1, graph 0 to 1, graph 1 nohead linecolor '#555555' front\n",
		    least / 1.1, most * 1.1, nr);
	plot_printf(&plot,
		    "plot $rows using ($2 <= 1 ? $2 : NaN):1:2:(1):($1 - 0.35):($1 + 0.35) \\\n"
		    "	with boxxyerror linecolor '%s' title 'costs less', \\\n"
		    "$rows using ($2 > 1 ? $2 : NaN):1:(1):2:($1 - 0.35):($1 + 0.35) \\\n"
		    "	with boxxyerror linecolor '%s' title 'costs more', \\\n"
		    "$rows using 2:1:3:4 with xerrorbars pointtype -1 linecolor '#222222' \\\n"
		    "	title 'range of the runs'", plot_colour(0), plot_colour(1));
	if (has_opt)
		plot_printf(&plot, ", $rows using 5:1 with points pointtype 13 linecolor '%s' title 'OPT'",
			    plot_colour(2));
	plot_printf(&plot, "\n");
	return plot_finish(&plot);
}
