/* SPDX-License-Identifier: GPL-2.0 */
/* A table for people, whose columns are as wide as their widest cell. */
#ifndef PAGELAB_COMMON_GRID_H
#define PAGELAB_COMMON_GRID_H

#include <stdio.h>

#include "lib/util.h"

enum alignment { ALIGN_LEFT, ALIGN_RIGHT };

struct grid_column {
	enum alignment alignment;
	size_t width;
};

/* All zeros is an empty one.  @cells holds row after row, from the titles on. */
struct grid {
	struct grid_column *columns;
	size_t nr_columns;
	char **cells;
	size_t nr_cells;
};

/* All columns come first, and then the cells, from left to right. */
void grid_add_column(struct grid *grid, enum alignment alignment, const char *title);
__printf(2, 3) void grid_add(struct grid *grid, const char *format, ...);
/* In whichever unit suits it. */
void grid_add_time(struct grid *grid, double nanoseconds);
/* Prints the grid, and leaves it empty. */
void grid_flush(struct grid *grid, FILE *out);

#endif
