// SPDX-License-Identifier: GPL-2.0
/* Compares results, and prints them as a table, CSV or JSON. */
#include <string.h>

#include "experiment/common/grid.h"
#include "experiment/common/result.h"
#include "lib/alloc.h"
#include "lib/escape.h"
#include "lib/json.h"
#include "lib/message.h"
#include "pool/trouble.h"

#define MAX_VALUES	24
#define VALUE_SIZE	48

static const char *const mode_names[] = {
	[RUN_SIMULATED]	= "sim",
	[RUN_SAMPLED]	= "sampled",
	[RUN_EXACT]	= "exact",
	[RUN_LIVE]	= "replay",
};

/**
 * struct comparison - results, and how they relate
 * @experiment: that they came from
 * @workload: likewise
 * @results: size by size within each policy
 * @count: in @results
 * @nr_sizes: for each policy
 * @optimal: the first of opt's results, or NULL
 * @smaller: for each size, how far away the next smaller one is; 0 for the smallest
 */
struct comparison {
	const struct experiment *experiment;
	const struct workload *workload;
	const struct result *results;
	size_t count;
	size_t nr_sizes;
	const struct result *optimal;
	ptrdiff_t *smaller;
};

/* What CSV and JSON have in common. */
struct record {
	struct {
		const char *key;
		char text[VALUE_SIZE];
		bool is_string;
	} values[MAX_VALUES];
	size_t count;
};

static void compare(struct comparison *all)
{
	const struct result *results = all->results;

	all->nr_sizes = all->experiment->nr_frames ?: 1;
	for (size_t n = 0; n < all->count; n += all->nr_sizes)
		if (!strcmp(results[n].policy, OPTIMAL_POLICY))
			all->optimal = results + n;

	all->smaller = xcalloc(all->nr_sizes, sizeof(*all->smaller));
	for (size_t n = 0; n < all->nr_sizes; n++) {
		u32 largest = 0;

		for (size_t other = 0; other < all->nr_sizes; other++) {
			if (results[other].frames > largest && results[other].frames < results[n].frames) {
				largest = results[other].frames;
				all->smaller[n] = (ptrdiff_t)other - n;
			}
		}
	}
}

static size_t size_number(const struct comparison *all, const struct result *result)
{
	return (result - all->results) % all->nr_sizes;
}

/* The faults of opt with as many frames as @result, or 0 if it did not run. */
static u64 optimal_faults(const struct comparison *all, const struct result *result)
{
	return all->optimal ? count_faults(&all->optimal[size_number(all, result)].stats) : 0;
}

/* Belady's anomaly: the same policy in the next smaller pool, if it did better there. */
static const struct result *better_with_less(const struct comparison *all,
					     const struct result *result)
{
	const struct result *smaller = result + all->smaller[size_number(all, result)];

	/* A live pool's counts differ from run to run, and would show it by chance. */
	if (result->mode == RUN_LIVE)
		return NULL;
	return count_faults(&smaller->stats) < count_faults(&result->stats) ? smaller : NULL;
}

static double fault_share(const struct comparison *all, const struct result *result)
{
	return (double)count_faults(&result->stats) / all->workload->references;
}

static double access_ns(const struct comparison *all, const struct result *result)
{
	double share = fault_share(all, result);

	return (1 - share) * all->experiment->memory_ns + share * all->experiment->fault_ns;
}

static char *add_value(struct record *record, const char *key, bool is_string)
{
	record->values[record->count].key = key;
	record->values[record->count].is_string = is_string;
	return record->values[record->count++].text;
}

#define add_number(record, key, ...) \
	snprintf(add_value(record, key, false), VALUE_SIZE, __VA_ARGS__)
#define add_string(record, key, ...) \
	snprintf(add_value(record, key, true), VALUE_SIZE, __VA_ARGS__)

static void add_counts(struct record *record, const struct pagelab_stats *stats, u64 references)
{
	add_number(record, "references", "%llu", references);
	add_number(record, "faults", "%llu", count_faults(stats));
	add_number(record, "refaults", "%llu", stats->count[PAGELAB_REFAULTS]);
	add_number(record, "writebacks", "%llu", stats->count[PAGELAB_WRITTEN]);
	add_number(record, "reads", "%llu", stats->count[PAGELAB_PAGES_READ]);
}

static void describe(struct record *record, const struct comparison *all,
		     const struct result *result)
{
	u64 faults = count_faults(&result->stats), optimal = optimal_faults(all, result);
	u64 compulsory = all->workload->first_uses;

	add_string(record, "policy", "%s", result->policy);
	add_number(record, "frames", "%u", result->frames);
	add_counts(record, &result->stats, all->workload->references);
	add_number(record, "seconds", "%.6f", result->seconds);
	add_string(record, "mode", "%s", mode_names[result->mode]);
	add_string(record, "allocation", "%s", result->allocation);
	add_number(record, "pages", "%llu", all->workload->nr_pages);
	if (result->mode != RUN_LIVE) {
		add_string(record, "victims", "%016llx", result->victims);
		add_number(record, "belady_anomaly", better_with_less(all, result) ? "true" : "false");
	}
	if (optimal) {
		add_number(record, "opt_ratio", "%.6f", (double)faults / optimal);
		add_number(record, "compulsory_misses", "%llu", compulsory);
		add_number(record, "capacity_misses", "%lld", (s64)(optimal - compulsory));
		add_number(record, "policy_misses", "%lld", (s64)(faults - optimal));
	}
	if (all->experiment->fault_ns)
		add_number(record, "access_time_ns", "%.3f", access_ns(all, result));
}

static void print_csv(const struct comparison *all, const struct result *result)
{
	struct record record = {};

	describe(&record, all, result);
	for (size_t n = 0; result == all->results && n < record.count; n++)
		printf("%s%c", record.values[n].key, n + 1 < record.count ? ',' : '\n');
	for (size_t n = 0; n < record.count; n++) {
		if (record.values[n].is_string)
			put_csv_field(stdout, record.values[n].text);
		else
			fputs(record.values[n].text, stdout);
		putchar(n + 1 < record.count ? ',' : '\n');
	}
}

static void put_members(struct json_writer *json, const struct record *record)
{
	for (size_t n = 0; n < record->count; n++) {
		if (record->values[n].is_string)
			json_put_string(json, record->values[n].key, record->values[n].text);
		else
			json_put_literal(json, record->values[n].key, "%s", record->values[n].text);
	}
}

static void put_region(struct json_writer *json, const struct track *track,
		       const struct region_result *region, bool simulated)
{
	struct record record = {};

	add_number(&record, "size", "%u", track->size);
	add_counts(&record, &region->stats, track->length);
	if (simulated) {
		add_number(&record, "quota", "%u", region->quota);
		add_number(&record, "resident", "%u", region->resident);
		add_number(&record, "working_set", "%u", region->working_set);
	}
	json_open_object(json, NULL);
	json_put_string(json, "trace", track->name);
	put_members(json, &record);
	json_close_object(json);
}

static bool is_overridden(const struct experiment *experiment, size_t n)
{
	const struct assignment *settings = experiment->settings;

	for (size_t later = n + 1; later < experiment->nr_settings; later++)
		if (!settings[later].region && !strcmp(settings[later].name, settings[n].name))
			return true;
	return false;
}

/* What was asked for, so that runs can be told apart later. */
static void put_request(struct json_writer *json, const struct comparison *all)
{
	const struct experiment *experiment = all->experiment;
	const struct assignment *settings = experiment->settings;

	if (experiment->page_size)
		json_put_u64(json, "page_size", experiment->page_size);
	json_open_array(json, "traces");
	for (u32 n = 0; n < all->workload->nr_tracks; n++)
		json_put_string(json, NULL, all->workload->tracks[n].name);
	json_close_array(json);
	json_open_object(json, "settings");
	for (size_t n = 0; n < experiment->nr_settings; n++)
		if (!settings[n].region && !is_overridden(experiment, n))
			json_put_string(json, settings[n].name, settings[n].value);
	json_close_object(json);
}

static void print_json(const struct comparison *all, const struct result *result)
{
	struct json_writer json = { .out = stdout };
	struct record record = {};

	describe(&record, all, result);
	json_open_object(&json, NULL);
	put_members(&json, &record);
	put_request(&json, all);
	json_open_object(&json, "counters");
	for (size_t n = 0; n < PAGELAB_NR_COUNTERS; n++)
		json_put_u64(&json, pagelab_counter_names[n], result->stats.count[n]);
	json_close_object(&json);
	json_open_array(&json, "regions");
	for (u32 n = 0; n < all->workload->nr_tracks; n++)
		put_region(&json, &all->workload->tracks[n], &result->regions[n],
			   was_simulated(result));
	json_close_array(&json);
	json_close_object(&json);
}

static void add_titles(struct grid *grid, const char *titles)
{
	char *rest = strdupa(titles), *title;

	while ((title = strsep(&rest, ",")))
		grid_add_column(grid, grid->nr_columns ? ALIGN_RIGHT : ALIGN_LEFT, title);
}

#define COUNT_TITLES "faults,rate,writebacks,reads"

static void add_count_cells(struct grid *grid, const struct pagelab_stats *stats, u64 references)
{
	grid_add(grid, "%llu", count_faults(stats));
	grid_add(grid, "%.2f%%", 100.0 * count_faults(stats) / references);
	grid_add(grid, "%llu", stats->count[PAGELAB_WRITTEN]);
	grid_add(grid, "%llu", stats->count[PAGELAB_PAGES_READ]);
}

static void add_time_cell(struct grid *grid, double time)
{
	static const char *const units[] = { "ns", "us", "ms", "s" };
	size_t unit;

	for (unit = 0; time >= 999.5 && unit + 1 < ARRAY_SIZE(units); unit++)
		time /= 1000;
	grid_add(grid, "%.3g %s", time, units[unit]);
}

static void add_row(struct grid *grid, const struct comparison *all, const struct result *result)
{
	s64 faults = count_faults(&result->stats), optimal = optimal_faults(all, result);
	s64 compulsory = all->workload->first_uses;

	grid_add(grid, "%s", result->policy);
	grid_add(grid, "%u", result->frames);
	add_count_cells(grid, &result->stats, all->workload->references);
	if (optimal) {
		grid_add(grid, "%+.1f%%", 100.0 * (faults - optimal) / optimal);
		grid_add(grid, "%lld", compulsory);
		grid_add(grid, "%lld", optimal - compulsory);
		grid_add(grid, "%lld", faults - optimal);
	}
	if (all->experiment->fault_ns)
		add_time_cell(grid, access_ns(all, result));
	if (!was_simulated(result))
		grid_add(grid, "%.3f", result->seconds);
}

static void print_totals(const struct comparison *all)
{
	struct grid grid = {};

	add_titles(&grid, "policy,frames," COUNT_TITLES);
	if (all->optimal)
		add_titles(&grid, "over opt,compulsory,capacity,policy misses");
	if (all->experiment->fault_ns)
		add_titles(&grid, "access time");
	if (!was_simulated(all->results))
		add_titles(&grid, "seconds");
	for (size_t n = 0; n < all->count; n++)
		add_row(&grid, all, &all->results[n]);
	grid_flush(&grid, stdout);
}

static void print_regions(const struct comparison *all, const struct result *result)
{
	struct grid grid = {};

	printf("\n%s, %u frames, allocation %s:\n", result->policy, result->frames,
	       result->allocation);
	add_titles(&grid, "region,size," COUNT_TITLES);
	if (was_simulated(result))
		add_titles(&grid, "quota,resident,working set");
	grid_add_column(&grid, ALIGN_LEFT, "trace");

	for (u32 n = 0; n < all->workload->nr_tracks; n++) {
		const struct region_result *region = &result->regions[n];
		const struct track *track = &all->workload->tracks[n];

		grid_add(&grid, "%u", n + 1);
		grid_add(&grid, "%u", track->size);
		add_count_cells(&grid, &region->stats, track->length);
		if (was_simulated(result)) {
			grid_add(&grid, "%u", region->quota);
			grid_add(&grid, "%u", region->resident);
			grid_add(&grid, "%u", region->working_set);
		}
		grid_add(&grid, "%s", track->name);
	}
	grid_flush(&grid, stdout);
}

static void print_table(const struct comparison *all)
{
	printf("%llu references to %llu pages", all->workload->references, all->workload->nr_pages);
	if (all->experiment->page_size)
		printf(" of %llu bytes", all->experiment->page_size);
	if (all->workload->nr_frees)
		printf(", and %llu frees", all->workload->nr_frees);
	putchar('\n');
	print_totals(all);
	if (all->workload->nr_tracks > 1 && all->count == 1)
		print_regions(all, all->results);
}

static void point_out_anomalies(const struct comparison *all, FILE *out)
{
	for (const struct result *more = all->results; more < all->results + all->count; more++) {
		const struct result *less = better_with_less(all, more);

		if (less)
			fprintf(out, "Belady's anomaly: %s has %llu faults with %u frames, but %llu with %u\n",
				more->policy, count_faults(&less->stats), less->frames,
				count_faults(&more->stats), more->frames);
	}
}

void result_print_all(const struct experiment *experiment, const struct workload *workload,
		      const struct result *results, size_t count)
{
	struct comparison all = {
		.experiment = experiment, .workload = workload, .results = results, .count = count,
	};
	u64 bypassed = 0;

	compare(&all);
	if (experiment->format == OUTPUT_TABLE)
		print_table(&all);
	for (size_t n = 0; n < count; n++) {
		if (experiment->format == OUTPUT_CSV)
			print_csv(&all, &results[n]);
		else if (experiment->format == OUTPUT_JSON)
			print_json(&all, &results[n]);
		bypassed += results[n].stats.count[PAGELAB_POLICY_BYPASSED];
	}
	flush_stdout();
	warn_of_bypass(bypassed);
	point_out_anomalies(&all, experiment->format == OUTPUT_TABLE ? stdout : stderr);
	free(all.smaller);
}

void result_free_all(struct result *results, size_t count)
{
	while (count--)
		free(results[count].regions);
	free(results);
}
