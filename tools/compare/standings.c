// SPDX-License-Identifier: GPL-2.0
/* How each pager did at one size of memory: ranked, as a table and as JSON. */
#include <math.h>
#include <string.h>

#include "compare/machine/linux.h"
#include "compare/standings.h"
#include "experiment/common/grid.h"
#include "lib/json.h"
#include "lib/message.h"

/* A difference from a pool's terms is worth a warning from this share of the memory on. */
#define NOTABLE		0.1

static const struct column {
	const char *title, *unit;
	int decimals;
	const char *key;
	double json_scale;
	int json_decimals;
} columns[NR_FIGURES] = {
	[FIGURE_SECONDS] = { "time", " s", 2, "seconds", 1, 6 },
	[FIGURE_READS] = { "pages read", "", 0, "reads", 1, 0 },
	[FIGURE_WRITES] = { "pages written", "", 0, "writebacks", 1, 0 },
	[FIGURE_STALL] = { "time stalled", " s", 2, "stall_ns", 1e9, 0 },
	[FIGURE_RESIDENT] = { .key = "resident", .json_scale = 1 },
};

static void describe_failure(struct entry *entry, const struct outcome *outcome)
{
	if (outcome->timed_out)
		strcpy(entry->failure, "killed: out of time");
	else if (outcome->out_of_memory)
		strcpy(entry->failure, "killed: out of memory");
	else if (outcome->signalled)
		snprintf(entry->failure, sizeof(entry->failure), "killed: %s",
			 strsignal(outcome->status - 128));
	else
		sprintf(entry->failure, "exit status %d", outcome->status);
}

void standings_add(struct standings *standings, struct entry *entry, const struct outcome *outcome)
{
	entry->status = outcome->status;
	entry->other_output |= !contest_same_output(standings->contest, outcome);
	if (!contest_same_status(standings->contest, outcome)) {
		describe_failure(entry, outcome);
		return;
	}
	for (enum figure figure = 0; figure < NR_FIGURES; figure++)
		entry->values[figure][entry->nr_runs] = outcome->figures[figure];
	entry->nr_runs++;
	entry->files_peak = fmax(entry->files_peak, outcome->files_peak);
	entry->zero_pages = fmax(entry->zero_pages, outcome->zero_pages);
	entry->throttled |= outcome->throttled;
	entry->disturbed |= outcome->disturbed;
}

/* Over the runs in which it is known.  All NAN if there are none, or the entry failed. */
static struct spread figure_spread(const struct entry *entry, enum figure figure)
{
	double known[MAX_REPEATS];
	unsigned int nr = 0;

	for (unsigned int run = 0; run < entry->nr_runs && !*entry->failure; run++)
		if (!isnan(entry->values[figure][run]))
			known[nr++] = entry->values[figure][run];
	return nr ? spread_of(known, nr) : (struct spread){ NAN, NAN, NAN };
}

static double ranking_time(const struct entry *entry)
{
	return *entry->failure ? INFINITY : figure_spread(entry, FIGURE_SECONDS).median;
}

static int fastest_first(const void *left, const void *right)
{
	double a = ranking_time(left), b = ranking_time(right);

	return three_way(a, b);
}

void standings_rank(struct standings *standings)
{
	qsort(standings->entries, standings->nr_entries, sizeof(struct entry), fastest_first);
}

static void add_figure(struct grid *grid, const struct entry *entry, enum figure figure)
{
	const struct column *column = &columns[figure];
	struct spread spread = figure_spread(entry, figure);

	if (isnan(spread.median))
		grid_add(grid, "-");
	else if (entry->nr_runs == 1)
		grid_add(grid, "%.*f%s", column->decimals, spread.median, column->unit);
	else
		grid_add(grid, "%.*f%s ±%2.0f%%", column->decimals, spread.median, column->unit,
			 spread_percent(spread));
}

static bool has_wrong_output(const struct standings *standings, const struct entry *entry)
{
	return entry->other_output && !standings->ignore_output;
}

/* Times that overlap, or one time each, do not settle the order. */
static void print_verdict(const struct standings *standings, FILE *out)
{
	const struct entry *best = standings->entries, *next = best + 1;

	if (standings->nr_entries < 2 || *next->failure)
		return;
	if (best->nr_runs == 1)
		fputs("Each ran once. --repeats shows whether the order holds.\n", out);
	else if (figure_spread(best, FIGURE_SECONDS).max >= figure_spread(next, FIGURE_SECONDS).min)
		fprintf(out, "The times of %s and %s overlap, so their order is not settled.\n",
			best->pager->name, next->pager->name);
}

void standings_print(const struct standings *standings, FILE *out)
{
	const struct contest *contest = standings->contest;
	struct grid grid = {};

	fprintf(out, "\nIn %.1f MiB (%llu frames, %.0f%% of the peak), evicting to %s:\n",
		in_mib(standings->frames), standings->frames,
		100.0 * standings->frames / contest->first.peak, contest->disk->name);
	grid_add_column(&grid, ALIGN_RIGHT, "rank");
	grid_add_column(&grid, ALIGN_LEFT, "policy");
	for (enum figure figure = 0; columns[figure].title; figure++)
		grid_add_column(&grid, ALIGN_RIGHT, columns[figure].title);
	grid_add_column(&grid, ALIGN_LEFT, "");

	for (size_t i = 0; i < standings->nr_entries; i++) {
		const struct entry *entry = &standings->entries[i];

		if (*entry->failure)
			grid_add(&grid, "-");
		else
			grid_add(&grid, "%zu", i + 1);
		grid_add(&grid, "%s", entry->pager->name);
		for (enum figure figure = 0; columns[figure].title; figure++)
			add_figure(&grid, entry, figure);
		grid_add(&grid, "%s", *entry->failure ? entry->failure :
			 has_wrong_output(standings, entry) ? "other output" :
			 entry->throttled ? "throttled" : "");
	}
	grid_flush(&grid, out);
	print_verdict(standings, out);
}

static void put_figure(struct json_writer *json, enum figure figure, double value)
{
	const struct column *column = &columns[figure];

	if (isnan(value))
		json_put_null(json, column->key);
	else
		json_put_literal(json, column->key, "%.*f", column->json_decimals,
				 value * column->json_scale);
}

static void put_terms(struct json_writer *json, const struct standings *standings,
		      const struct pager *pager)
{
	const struct contest *contest = standings->contest;

	json_put_string(json, "mode", "compare");
	json_open_array(json, "command");
	for (char **word = contest->argv; *word; word++)
		json_put_string(json, NULL, *word);
	json_close_array(json);
	json_put_string(json, "policy", pager->name);
	if (pager->pool.allocation)
		json_put_string(json, "allocation", pager->pool.allocation);
	json_open_object(json, "settings");
	for (size_t i = 0; i < pager->pool.nr_settings; i++) {
		char *value = strdupa(pager->pool.settings[i]), *key = strsep(&value, "=");

		json_put_string(json, key, value);
	}
	json_close_object(json);
	json_put_string(json, "store", contest->disk->name);
	json_put_u64(json, "frames", standings->frames);
	json_put_u64(json, "page_size", getpagesize());
	json_put_u64(json, "footprint_peak", contest->first.peak);
	json_put_u64(json, "outside_peak", contest->first.outside);
}

static void put_results(struct json_writer *json, const struct entry *entry, size_t rank)
{
	json_put_u64(json, "status", entry->status);
	json_put_bool(json, "same_output", !entry->other_output);
	if (*entry->failure)
		json_put_string(json, "failure", entry->failure);
	else
		json_put_u64(json, "rank", rank);
	for (enum figure figure = 0; figure < NR_FIGURES; figure++)
		put_figure(json, figure, figure_spread(entry, figure).median);
	if (is_linux(entry->pager)) {
		json_put_u64(json, "files_peak", entry->files_peak);
		json_put_u64(json, "zero_pages", entry->zero_pages);
		json_put_bool(json, "throttled", entry->throttled);
		json_put_bool(json, "disturbed", entry->disturbed);
	}

	json_open_array(json, "runs");
	for (unsigned int run = 0; run < entry->nr_runs; run++) {
		json_open_object(json, NULL);
		for (enum figure figure = 0; figure < NR_FIGURES; figure++)
			put_figure(json, figure, entry->values[figure][run]);
		json_close_object(json);
	}
	json_close_array(json);
}

void standings_put_json(const struct standings *standings, FILE *out)
{
	for (size_t i = 0; i < standings->nr_entries; i++) {
		struct json_writer json = { .out = out };

		json_open_object(&json, NULL);
		put_terms(&json, standings, standings->entries[i].pager);
		put_results(&json, &standings->entries[i], i + 1);
		json_close_object(&json);
	}
}

static void warn_of_unequal_terms(const struct standings *standings, const struct entry *entry)
{
	double resident = figure_spread(entry, FIGURE_RESIDENT).median;
	u64 due = standings->frames + standings->contest->first.outside;
	double notable = fmax(NOTABLE * due, LINUX_MIN_FRAMES);
	const char *name = entry->pager->name;

	if (fabs(resident - due) > notable)
		report("warning: %s kept %.0f private pages in memory, not %llu", name, resident, due);
	else if (due < LINUX_MIN_FRAMES)
		report("warning: %s cannot be held exactly to so little memory", name);
	if (entry->files_peak > notable && !isnan(resident))
		report("warning: %s also paged the command's new files and shared memory, up to %.1f MiB, which a pool does not",
		       name, in_mib(entry->files_peak));
	if (entry->zero_pages > fmax(NOTABLE * figure_spread(entry, FIGURE_WRITES).median, notable))
		report("note: %s evicted %llu pages of zeros without writing them", name,
		       entry->zero_pages);
	if (entry->throttled)
		report("warning: %s was killed at memory.max, so it ran under memory.high, whose pauses are in its time but not its stall",
		       name);
	if (entry->disturbed)
		report("warning: other processes were swapping too, and are in the counts of %s", name);
	if (isnan(figure_spread(entry, FIGURE_STALL).median))
		report("note: the time that %s stalled is unknown, for want of delay accounting", name);
}

bool standings_check(const struct standings *standings)
{
	bool failed = false, differed = false;

	for (size_t i = 0; i < standings->nr_entries; i++) {
		const struct entry *entry = &standings->entries[i];

		if (*entry->failure) {
			failed = true;
			continue;
		}
		differed |= has_wrong_output(standings, entry);
		if (is_linux(entry->pager))
			warn_of_unequal_terms(standings, entry);
	}
	if (differed)
		report("the output differs from the first run's, so the runs may not have done the same work\n"
		       "If the command prints times or the like, add --ignore-output.");
	return !failed && !differed;
}
