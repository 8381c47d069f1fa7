// SPDX-License-Identifier: GPL-2.0
/* What the benchmark measured, and the table that shows it. */
#include <assert.h>
#include <math.h>
#include <string.h>

#include "bench/figures.h"
#include "compare/names.h"
#include "lib/alloc.h"
#include "lib/message.h"

#define NAME_WIDTH	22
#define CELL_WIDTH	15
#define RATIO_WIDTH	12

struct row *row_new(struct results *results, const char *name, const char *unit, double target)
{
	struct row **end = &results->rows;

	while (*end)
		end = &(*end)->next;
	*end = xcalloc(1, sizeof(**end));
	(*end)->part = results->part;
	(*end)->name = xstrdup(name);
	(*end)->unit = unit;
	(*end)->target = target;
	return *end;
}

struct series *row_add_series(struct row *row, const char *name, enum role role)
{
	assert(row->nr_series < MAX_SERIES);
	if (role == ROLE_SUBJECT)
		name = name_beside_linux(name);
	row->series[row->nr_series] = (struct series){ .name = name, .role = role };
	return &row->series[row->nr_series++];
}

void series_add(struct series *series, double value)
{
	assert(series->nr < MAX_REPEATS);
	series->values[series->nr++] = value;
}

struct spread series_spread(const struct series *series)
{
	return spread_of(series->values, series->nr);
}

const struct series *row_rival(const struct row *row)
{
	const struct series *best = NULL;

	for (const struct series *s = row->series; s < row->series + row->nr_series; s++)
		if (s->role == ROLE_RIVAL &&
		    (!best || (series_spread(s).median > series_spread(best).median) ==
			      row->more_is_better))
			best = s;
	return best;
}

/* Only a count can be 0.  Taking it as 1 keeps the ratio, and means of it, finite. */
static double ratio(double subject, double rival)
{
	return (subject ?: 1) / (rival ?: 1);
}

struct spread row_ratio(const struct row *row)
{
	const struct series *rival = row_rival(row);
	struct series ratios = {};

	for (unsigned int i = 0; i < rival->nr; i++)
		series_add(&ratios, ratio(row->series->values[i], rival->values[i]));
	return series_spread(&ratios);
}

bool row_meets_target(const struct row *row)
{
	double score = row_rival(row) ? row_ratio(row).median : series_spread(row->series).median;

	return row->more_is_better ? score >= row->target : score <= row->target;
}

bool rows_are_alike(const struct row *a, const struct row *b)
{
	if (strcmp(a->part, b->part) || strcmp(a->unit, b->unit) || a->nr_series != b->nr_series)
		return false;
	for (unsigned int i = 0; i < a->nr_series; i++)
		if (strcmp(a->series[i].name, b->series[i].name))
			return false;
	return true;
}

static int width_of(const struct series *series)
{
	return strlen(series->name) > CELL_WIDTH ? strlen(series->name) : CELL_WIDTH;
}

static void show_heading(const struct row *row)
{
	printf("\n%s\n%-*s %7s", row->part, NAME_WIDTH, row->unit, "frames");
	for (unsigned int i = 0; i < row->nr_series; i++)
		printf(" %*s", CELL_WIDTH, row->series[i].name);
	if (row_rival(row))
		printf(" %*s", RATIO_WIDTH, "ratio");
	puts(row->series->resident_total ? "  target         resident" : "  target");
}

/* The median, and half the range as a share of it. */
static void show_spread(struct spread spread, int decimals, int width)
{
	char cell[64];
	int length = snprintf(cell, sizeof(cell) / 2, "%.*f", decimals, spread.median);
	double percent = spread_percent(spread);

	/* printf() pads by bytes, and the sign has two. */
	if (percent > 0) {
		snprintf(cell + length, sizeof(cell) / 2, " ±%.*f%%", percent < 9.95, percent);
		width++;
	}
	printf(" %*s", width, cell);
}

static int decimals_for(const struct row *row, double value)
{
	if (value >= 100 || !strcmp(row->unit, "refaults"))
		return 0;
	return value >= 10 ? 1 : 2;
}

static void show_target(const struct row *row)
{
	char cell[32] = "-";

	if (row->target)
		snprintf(cell, sizeof(cell), "%s%g %s", row->more_is_better ? ">=" : "<=",
			 row->target, row_meets_target(row) ? "met" : "MISSED");
	printf("  %-*s", row->series->resident_total ? 14 : 0, cell);
}

static void show_events(const struct row *row)
{
	const struct series *end = row->series + row->nr_series;

	printf("  %-*s", NAME_WIDTH + 6, "TLB flushes");
	for (const struct series *s = row->series; s < end; s++)
		printf(" %*.*f", width_of(s), s->flushes < 100 ? 3 : 0, s->flushes);
	printf("\n  %-*s", NAME_WIDTH + 6, "interrupts");
	for (const struct series *s = row->series; s < end; s++)
		printf(" %*.*f", width_of(s), s->interrupts < 100 ? 3 : 0, s->interrupts);
	putchar('\n');
}

static bool has_writes(const struct row *row)
{
	for (unsigned int i = 0; i < row->nr_series; i++)
		if (row->series[i].written_total)
			return true;
	return false;
}

static void show_writes(const struct row *row)
{
	printf("  %-*s", NAME_WIDTH + 6, "pages written");
	for (const struct series *s = row->series; s < row->series + row->nr_series; s++)
		if (s->role != ROLE_CONTEXT)
			printf(" %*.0f", width_of(s), s->written_total / s->nr);
	putchar('\n');
}

void row_show(struct results *results, const struct row *row)
{
	const struct series *end = row->series + row->nr_series;

	if (!results->shown || !rows_are_alike(row, results->shown))
		show_heading(row);
	results->shown = row;

	printf("%-*s ", NAME_WIDTH, row->name);
	if (row->frames)
		printf("%7llu", row->frames);
	else
		printf("%7s", "-");
	for (const struct series *s = row->series; s < end; s++)
		show_spread(series_spread(s), decimals_for(row, series_spread(s).median), width_of(s));
	if (row_rival(row))
		show_spread(row_ratio(row), 2, RATIO_WIDTH);
	show_target(row);
	for (const struct series *s = row->series; s < end; s++)
		if (s->resident_total)
			printf(" %.0f", s->resident_total / s->nr);
	putchar('\n');
	if (has_writes(row))
		show_writes(row);
	if (row->has_events)
		show_events(row);
	flush_stdout();
}

void show_mean(struct results *results, double target)
{
	unsigned int nr = 0;
	bool counted = false;
	struct row *mean;
	double logs = 0;

	for (const struct row *row = results->rows; row; row = row->next) {
		if (row->part == results->part) {
			logs += log(row_ratio(row).median);
			counted = row->counted;
			nr++;
		}
	}
	if (nr < 2)
		return;
	mean = row_new(results, "all", "ratios", target);
	mean->counted = counted;
	series_add(row_add_series(mean, "geometric mean", ROLE_SUBJECT), exp(logs / nr));
	row_show(results, mean);
}

void results_free(struct results *results)
{
	while (results->rows) {
		struct row *row = results->rows;

		results->rows = row->next;
		free(row->name);
		free(row);
	}
	json_decref(results->loaded);
}
