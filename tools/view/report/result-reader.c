// SPDX-License-Identifier: GPL-2.0
/* Reads results: JSON objects one after the other, or in an array as jq leaves them. */
#include <jansson.h>
#include <math.h>

#include "experiment/trace/text.h"
#include "lib/escape.h"
#include "lib/message.h"
#include "view/report/result-reader.h"

#define MAX_WORKLOADS	50
#define MAX_CURVES	PLOT_STYLES
#define MAX_POINTS	4096

/* Past this many sizes, "sim --curve" keeps only those that are a 128th apart, and its last. */
#define DENSE_POINTS	512
#define THINNING	128

/* Doubles hold whole numbers exactly up to here. */
#define MAX_COUNT	0x1p53

struct source {
	const char *name;
	const char *text, *next, *end;
};

/* The line that @offset bytes past the reader's place are in. */
static size_t line_number(const struct source *source, size_t offset)
{
	size_t line = 1;

	for (const char *c = source->text; c < source->next + offset && c + 1 < source->end; c++)
		line += *c == '\n' || (*c == '\r' && c[1] != '\n');
	return line;
}

#define die_at(source, format, ...) \
	die("%s:%zu: " format, (source)->name, line_number(source, 0), ##__VA_ARGS__)

static bool is_of_program(json_t *result)
{
	return !json_object_get(result, "references") && json_object_get(result, "seconds");
}

static json_t *get_key(const struct source *source, json_t *result, const char *key)
{
	json_t *value = json_object_get(result, key);

	if (!value)
		die_at(source, "the key \"%s\" is missing: this is not what '%s --json' prints", key,
		       is_of_program(result) ? "compare" : "sim");
	return value;
}

static u64 get_count(const struct source *source, json_t *result, const char *key, u64 least)
{
	json_t *value = get_key(source, result, key);
	double count = json_number_value(value);

	if (!json_is_number(value) || count < least || count > MAX_COUNT || count != floor(count))
		die_at(source, "\"%s\" must be a whole number from %llu to 2^53, not %.40s", key, least,
		       json_dumps(value, JSON_ENCODE_ANY | JSON_ENSURE_ASCII));
	return count;
}

static double get_time(const struct source *source, json_t *result, const char *key)
{
	json_t *value = get_key(source, result, key);

	if (!json_is_number(value) || json_number_value(value) < 0)
		die_at(source, "\"%s\" must be a number that is not negative, not %.40s", key,
		       json_dumps(value, JSON_ENCODE_ANY | JSON_ENSURE_ASCII));
	return json_number_value(value);
}

static int by_spelling(const void *left, const void *right)
{
	return strcmp(*(const char *const *)left, *(const char *const *)right);
}

/* Adds the strings in @value, an object's as KEY=VALUE and in the order of its keys. */
static void put_words(FILE *out, const char *between, const char *key, json_t *value)
{
	DECLARE_VECTOR(keys, const char *) = {};

	if (json_is_string(value))
		fprintf(out, "%s%s%s%s", ftell(out) ? between : "", key, *key ? "=" : "",
			json_string_value(value));
	for (size_t i = 0; i < json_array_size(value); i++)
		put_words(out, between, key, json_array_get(value, i));

	for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
		*vector_add(&keys) = json_object_iter_key(at);
	vector_sort(&keys, by_spelling);
	vector_for_each(member, &keys)
		put_words(out, between, *member, json_object_get(value, *member));
	free(keys.at);
}

/* The value of @key, if any, as words, with commas unless they are a command. To be freed. */
static char *get_words(json_t *result, const char *key)
{
	size_t size;
	char *words;
	FILE *out = open_memstream(&words, &size);

	if (!out)
		die("out of memory");
	put_words(out, strcmp(key, "command") ? ", " : " ", "", json_object_get(result, key));
	fclose(out);
	return words;
}

static struct workload *find_workload(struct results *results, const struct source *source,
				      json_t *result)
{
	bool is_program = is_of_program(result);
	struct workload wanted = {
		.is_program = is_program,
		.references = is_program ? 0 : get_count(source, result, "references", 0),
		.name = get_words(result, is_program ? "command" : "traces"),
		.store = is_program ? get_words(result, "store") : xstrdup(""),
	};

	vector_for_each(workload, &results->workloads) {
		if (workload->is_program == is_program && workload->references == wanted.references &&
		    !strcmp(workload->name, wanted.name) && !strcmp(workload->store, wanted.store)) {
			free(wanted.name);
			free(wanted.store);
			return workload;
		}
	}
	if (results->workloads.count == MAX_WORKLOADS)
		die_at(source, "a report takes results for at most %d traces or programs", MAX_WORKLOADS);
	*vector_add(&results->workloads) = wanted;
	return &results->workloads.at[results->workloads.count - 1];
}

const struct point *curve_at(const struct curve *curve, u64 frames)
{
	vector_for_each(point, &curve->points)
		if (point->frames == frames)
			return point;
	return NULL;
}

static void start_curve(struct curve *curve, json_t *result)
{
	static const char *const keys[NR_TRAITS] = { "mode", "allocation", "settings" };
	json_t *policy = json_object_get(result, "policy");
	struct span name = { json_string_value(policy), json_string_length(policy) };

	name = trim_blanks(name);
	*curve = (struct curve){ .policy = xcalloc(name.length + 1, 1), .run = 1 };
	memcpy(curve->policy, name.text, name.length);
	for (size_t i = 0; i < NR_TRAITS; i++)
		curve->traits[i] = get_words(result, keys[i]);
}

static void free_curve(struct curve *curve)
{
	for (size_t i = 0; i < NR_TRAITS; i++)
		free(curve->traits[i]);
	free(curve->policy);
	free(curve->points.at);
}

int compare_curves(const struct curve *a, const struct curve *b)
{
	int order = strcasecmp(a->policy, b->policy);

	for (size_t i = 0; i < NR_TRAITS && !order; i++)
		order = strcmp(a->traits[i], b->traits[i]);
	return order;
}

/* A size that comes again belongs to another run, which gets a curve of its own. */
static struct curve *find_curve(struct workload *workload, const struct source *source,
				json_t *result, u64 frames)
{
	struct curve wanted, *latest = NULL;

	start_curve(&wanted, result);
	vector_for_each(curve, &workload->curves)
		if (!compare_curves(curve, &wanted))
			latest = curve;
	if (latest && !curve_at(latest, frames)) {
		free_curve(&wanted);
		return latest;
	}
	wanted.run += latest ? latest->run : 0;
	latest = vector_add(&workload->curves);
	*latest = wanted;
	if (workload->curves.count > MAX_CURVES)
		die_at(source, "a report takes at most %d curves for one trace", MAX_CURVES);
	return latest;
}

static void read_run(struct point *point, const struct source *source, json_t *result)
{
	json_t *runs = json_object_get(result, "runs");
	double seconds = get_time(source, result, "seconds");

	point->values[MEASURE_SECONDS] = seconds;
	point->values[MEASURE_READS] = get_count(source, result, "reads", 0);
	point->values[MEASURE_WRITES] = get_count(source, result, "writebacks", 0);
	point->values[MEASURE_STALL] = NAN;
	if (!json_is_null(json_object_get(result, "stall_ns") ?: json_null()))
		point->values[MEASURE_STALL] = get_time(source, result, "stall_ns") / 1e9;
	point->other_output = json_is_false(json_object_get(result, "same_output"));

	point->fastest = seconds;
	point->slowest = seconds;
	for (size_t i = 0; i < json_array_size(runs); i++) {
		seconds = get_time(source, json_array_get(runs, i), "seconds");
		point->fastest = fmin(point->fastest, seconds);
		point->slowest = fmax(point->slowest, seconds);
	}
}

static bool is_thinned(const struct curve *curve, u64 frames)
{
	const char *mode = curve->traits[TRAIT_MODE];
	const struct point *last;

	if (curve->points.count < DENSE_POINTS || (strcmp(mode, "curve") && strcmp(mode, "shards")))
		return false;
	last = &curve->points.at[curve->points.count - 1];
	return frames > last->frames && last->frames - last[-1].frames < last->frames / THINNING;
}

static void add_result(struct results *results, const struct source *source, json_t *result)
{
	const char *failure = json_string_value(json_object_get(result, "failure"));
	struct workload *workload;
	struct point point = {};
	struct curve *curve;

	if (!json_is_object(result))
		die_at(source, "a result must be a JSON object, as 'sim --json' prints them");
	if (!json_string_length(get_key(source, result, "policy")))
		die_at(source, "\"policy\" must be a name");
	point.frames = get_count(source, result, "frames", 1);
	if (!is_of_program(result))
		point.values[MEASURE_FAULTS] = get_count(source, result, "faults", 0);
	workload = find_workload(results, source, result);
	if (workload->is_program && failure) {
		if (asprintf(vector_add(&workload->failures), "%.60s with %llu frames: %.100s",
			     json_string_value(json_object_get(result, "policy")), point.frames,
			     failure) < 0)
			die("out of memory");
		return;
	}
	if (workload->is_program)
		read_run(&point, source, result);

	if (json_object_get(result, "window")) {
		/* No size is 0, so this starts no new run.  Many windows can come to one size. */
		curve = find_curve(workload, source, result, 0);
		point.frames = fmax(1, ceil(fmin(get_time(source, result, "mean_resident"), MAX_COUNT)));
		workload->has_windows = true;
		if (curve_at(curve, point.frames))
			return;
	} else {
		curve = find_curve(workload, source, result, point.frames);
	}
	if (is_thinned(curve, point.frames))
		curve->points.count--;
	if (curve->points.count == MAX_POINTS)
		die_at(source, "a report takes at most %d sizes for one policy", MAX_POINTS);
	*vector_add(&curve->points) = point;
}

/* Skips blanks, the byte-order marks of files that were joined, and DOS's end of file. */
static bool find_value(struct source *source)
{
	for (;;) {
		source->next += strspn(source->next, " \t\r\n\x1a");
		if (strncmp(source->next, "\ufeff", 3))
			return source->next < source->end;
		source->next += 3;
	}
}

void results_read(struct results *results, const char *name, const char *text, size_t length)
{
	struct source source = { name, text, text, text + length };
	size_t count = 0;

	while (find_value(&source)) {
		json_error_t error;
		json_t *value;

		if (*source.next != '{' && *source.next != '[')
			die_at(&source, "this is neither a trace-cmd recording nor JSON from %s",
			       "sim, replay or compare");
		value = json_loadb(source.next, source.end - source.next,
				   JSON_DISABLE_EOF_CHECK | JSON_REJECT_DUPLICATES |
				   JSON_DECODE_INT_AS_REAL, &error);
		if (!value) {
			make_printable(error.text);
			die("%s:%zu: not valid JSON: %s", name, line_number(&source, error.position),
			    error.text);
		}
		if (json_is_object(value))
			add_result(results, &source, value);
		for (size_t i = 0; i < json_array_size(value); i++)
			add_result(results, &source, json_array_get(value, i));
		count += json_is_object(value) + json_array_size(value);
		json_decref(value);
		source.next += error.position;
	}
	if (!count)
		die("%s is empty: it has no results", name);
}

void results_free(struct results *results)
{
	vector_for_each(workload, &results->workloads) {
		vector_for_each(curve, &workload->curves)
			free_curve(curve);
		free(workload->curves.at);
		vector_for_each(failure, &workload->failures)
			free(*failure);
		free(workload->failures.at);
		free(workload->store);
		free(workload->name);
	}
	free(results->workloads.at);
}
