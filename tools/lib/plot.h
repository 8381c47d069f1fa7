/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Draws SVG pictures with gnuplot.
 *
 *	plot_begin(&plot, 900, 400);
 *	plot_printf(&plot, "$d << END\n1 2\n2 4\nEND\n");
 *	plot_printf(&plot, "plot $d with lines linestyle 1 title %s\n", plot_quote(&plot, name));
 *	svg = plot_finish(&plot);
 */
#ifndef PAGELAB_LIB_PLOT_H
#define PAGELAB_LIB_PLOT_H

#include <stdio.h>

#include "lib/util.h"

/* Line styles 1 to this differ in colour, point or dashes. */
#define PLOT_STYLES 42

/* gnuplot takes only one family for bold text, so it must be one that every viewer has. */
#define PLOT_TITLE_FONT	"sans-serif Bold,16"
#define PLOT_PANEL_FONT	"sans-serif Bold,14"

struct plot {
	FILE *script;
	char *quoted;
};

/* As "#rrggbb". Colour-blind readers can tell the first six apart; then they repeat. */
const char *plot_colour(unsigned int index);

/* Starts a script, with the size in pixels and a common look already set. */
void plot_begin(struct plot *plot, unsigned int width, unsigned int height);
__printf(2, 3) void plot_printf(struct plot *plot, const char *format, ...);

/* Any text as a gnuplot string that is drawn as it stands. Valid until the next call. */
const char *plot_quote(struct plot *plot, const char *text);

/* Runs gnuplot, or dies. Returns an <svg> element, fit for a file or a page, to be freed. */
char *plot_finish(struct plot *plot);

#endif
