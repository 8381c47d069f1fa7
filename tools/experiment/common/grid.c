// SPDX-License-Identifier: GPL-2.0
/* A table for people. */
#include <stdarg.h>

#include "experiment/common/grid.h"
#include "lib/alloc.h"
#include "lib/escape.h"
#include "lib/message.h"

#define GAP 2

void grid_add_column(struct grid *grid, enum alignment alignment, const char *title)
{
	grid->columns = xreallocarray(grid->columns, grid->nr_columns + 1, sizeof(*grid->columns));
	grid->columns[grid->nr_columns++] = (struct grid_column){ .alignment = alignment };
	grid_add(grid, "%s", title);
}

void grid_add(struct grid *grid, const char *format, ...)
{
	struct grid_column *column = &grid->columns[grid->nr_cells % grid->nr_columns];
	va_list args;
	size_t width;
	char *cell;

	va_start(args, format);
	if (vasprintf(&cell, format, args) < 0)
		die("out of memory");
	va_end(args);

	width = make_printable(cell);
	if (width > column->width)
		column->width = width;
	/* The array doubles whenever its length is a power of two. */
	if (!(grid->nr_cells & (grid->nr_cells - 1)))
		grid->cells = xreallocarray(grid->cells, 2 * grid->nr_cells + 1, sizeof(cell));
	grid->cells[grid->nr_cells++] = cell;
}

void grid_add_time(struct grid *grid, double nanoseconds)
{
	static const char *const units[] = { "ns", "us", "ms", "s" };
	double time = nanoseconds;
	size_t unit;

	for (unit = 0; time >= 999.5 && unit + 1 < ARRAY_SIZE(units); unit++)
		time /= 1000;
	grid_add(grid, "%.3g %s", time, units[unit]);
}

static void print_row(const struct grid *grid, char **cells, FILE *out)
{
	int owed = 0;

	for (size_t n = 0; n < grid->nr_columns; n++) {
		const struct grid_column *column = &grid->columns[n];
		int spare = column->width - make_printable(cells[n]);
		int before = column->alignment == ALIGN_RIGHT ? spare : 0;

		/* Blanks wait for something to follow them. */
		owed += before;
		if (*cells[n]) {
			fprintf(out, "%*s%s", owed, "", cells[n]);
			owed = 0;
		}
		owed += spare - before + GAP;
	}
	fputc('\n', out);
}

void grid_flush(struct grid *grid, FILE *out)
{
	for (size_t n = 0; n < grid->nr_cells; n += grid->nr_columns)
		print_row(grid, grid->cells + n, out);
	while (grid->nr_cells)
		free(grid->cells[--grid->nr_cells]);
	free(grid->cells);
	free(grid->columns);
	*grid = (struct grid){};
}
