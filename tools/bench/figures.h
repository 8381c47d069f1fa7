/* SPDX-License-Identifier: GPL-2.0 */
/* What the benchmark measured, and the table that shows it. */
#ifndef PAGELAB_BENCH_FIGURES_H
#define PAGELAB_BENCH_FIGURES_H

#include <jansson.h>
#include <stdio.h>

#include "lib/spread.h"
#include "lib/util.h"

#define MAX_SERIES	4
/* The one unit of which more is better. */
#define RATE_UNIT	"faults a millisecond"

/* A row's ratio is its subject's value over the best of its rivals'. */
enum role {
	ROLE_SUBJECT,
	ROLE_RIVAL,
	ROLE_CONTEXT,
};

/**
 * struct series - one side of a comparison
 * @name: of its column
 * @role: in the row's ratio
 * @values: one for each round
 * @nr: in @values
 * @resident_total: the sum over the rounds of the pages that it kept in memory, or 0
 * @written_total: likewise, of those that it wrote to the disk
 * @flushes: TLB flushes for one fault, page or run, if the row has them
 * @interrupts: likewise
 */
struct series {
	const char *name;
	enum role role;
	double values[MAX_REPEATS];
	unsigned int nr;
	double resident_total, written_total;
	double flushes, interrupts;
};

/**
 * struct row - one comparison
 * @part: of the benchmark
 * @name: within the part
 * @unit: of the values
 * @per_second: in a row of costs, how many of those a second on the clock is
 * @counted: the values are instructions, or come from those
 * @has_events: the series have their flushes and interrupts
 * @frames: the memory that each side had, or 0
 * @target: for the ratio or, without a rival, the subject's value; 0 for none
 * @more_is_better: the target is a least value
 * @series: the subject first
 * @nr_series: in @series
 * @next: in order of measurement
 */
struct row {
	const char *part;
	char *name;
	const char *unit;
	double per_second;
	bool counted;
	bool has_events;
	u64 frames;
	double target;
	bool more_is_better;
	struct series series[MAX_SERIES];
	unsigned int nr_series;
	struct row *next;
};

/**
 * struct results - all zeros is an empty one
 * @rows: in order of measurement
 * @part: the one that is running
 * @shown: the last row that was printed
 * @loaded: the file that the first rows came from, which holds their names
 */
struct results {
	struct row *rows;
	const char *part;
	const struct row *shown;
	json_t *loaded;
};

struct row *row_new(struct results *results, const char *name, const char *unit, double target);
struct series *row_add_series(struct row *row, const char *name, enum role role);
void series_add(struct series *series, double value);

struct spread series_spread(const struct series *series);
/* The rival with the best median, or NULL. */
const struct series *row_rival(const struct row *row);
/* Over the ratios of each round, so that a slow moment touches both sides of one. */
struct spread row_ratio(const struct row *row);
bool row_meets_target(const struct row *row);
/* They have the same part, unit and sides. */
bool rows_are_alike(const struct row *a, const struct row *b);

/* Prints a finished row, under a heading if its columns are new. */
void row_show(struct results *results, const struct row *row);
/* Adds and prints the geometric mean of this part's ratios, unless there is only one. */
void show_mean(struct results *results, double target);

/* An SVG picture, to be freed, or NULL if no row has a ratio. */
char *results_draw(const struct results *results, const char *policy);
void results_free(struct results *results);

#endif
