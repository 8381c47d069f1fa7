// SPDX-License-Identifier: GPL-2.0
/* The benchmark's results as a JSON file. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "bench/results-file.h"
#include "experiment/trace/stream.h"
#include "lib/escape.h"
#include "lib/json.h"
#include "lib/message.h"

#define JSON_VERSION	1

static const char * const roles[] = {
	[ROLE_SUBJECT] = "subject", [ROLE_RIVAL] = "rival", [ROLE_CONTEXT] = "context",
};

static void put_figure(struct json_writer *json, const char *key, double value)
{
	json_put_literal(json, key, "%.9g", value);
}

static void put_spread(struct json_writer *json, struct spread spread)
{
	put_figure(json, "median", spread.median);
	put_figure(json, "min", spread.min);
	put_figure(json, "max", spread.max);
}

static void put_series(struct json_writer *json, const struct series *series, bool has_events)
{
	json_break_line(json, 4);
	json_open_object(json, NULL);
	json_put_string(json, "name", series->name);
	json_put_string(json, "role", roles[series->role]);
	put_spread(json, series_spread(series));
	if (series->resident_total)
		json_put_literal(json, "resident", "%.1f", series->resident_total / series->nr);
	if (series->written_total)
		json_put_literal(json, "written", "%.1f", series->written_total / series->nr);
	if (has_events) {
		put_figure(json, "flushes", series->flushes);
		put_figure(json, "interrupts", series->interrupts);
	}
	json_open_array(json, "values");
	for (unsigned int i = 0; i < series->nr; i++)
		put_figure(json, NULL, series->values[i]);
	json_close_array(json);
	json_close_object(json);
}

static void put_row(struct json_writer *json, const struct row *row)
{
	json_break_line(json, 2);
	json_open_object(json, NULL);
	json_put_string(json, "part", row->part);
	json_put_string(json, "name", row->name);
	json_put_string(json, "unit", row->unit);
	json_put_bool(json, "counted", row->counted);
	if (row->frames)
		json_put_u64(json, "frames", row->frames);
	if (row_rival(row)) {
		json_open_object(json, "ratio");
		json_put_string(json, "against", row_rival(row)->name);
		put_spread(json, row_ratio(row));
		json_close_object(json);
	}
	if (row->target) {
		json_open_object(json, "target");
		json_put_literal(json, row->more_is_better ? "at_least" : "at_most", "%g", row->target);
		json_put_bool(json, "met", row_meets_target(row));
		json_close_object(json);
	}
	json_open_array(json, "series");
	for (unsigned int i = 0; i < row->nr_series; i++)
		put_series(json, &row->series[i], row->has_events);
	json_close_array(json);
	json_close_object(json);
}

void results_put_json(const struct results *results, const char *policy, FILE *out)
{
	struct json_writer json = { .out = out, .spaced = true };
	struct utsname system;

	uname(&system);
	json_open_object(&json, NULL);
	json_put_u64(&json, "version", JSON_VERSION);
	json_put_string(&json, "kernel", system.release);
	json_put_u64(&json, "page_size", getpagesize());
	json_put_string(&json, "policy", policy);
	json_open_array(&json, "results");
	for (const struct row *row = results->rows; row; row = row->next)
		put_row(&json, row);
	json_break_line(&json, 0);
	json_close_array(&json);
	json_close_object(&json);
}

/* Each of these returns NULL, or what is wrong.  What follows from the values is not read. */
static const char *load_series(struct row *row, json_t *object, json_error_t *error)
{
	double resident = 0, written = 0, flushes = -1, interrupts = 0;
	enum role role = ROLE_SUBJECT;
	const char *name, *role_name;
	struct series *series;
	json_t *values, *value;
	size_t i;

	if (json_unpack_ex(object, error, 0, "{s:s, s:s, s:o, s?F, s?F, s?F, s?F}", "name", &name,
			   "role", &role_name, "values", &values, "resident", &resident,
			   "written", &written, "flushes", &flushes, "interrupts", &interrupts))
		return error->text;
	while (strcmp(role_name, roles[role]))
		if (++role == ARRAY_SIZE(roles))
			return "a series has an unknown role";
	if (!json_array_size(values) || json_array_size(values) > MAX_REPEATS)
		return "a series has no values, or too many";

	series = row_add_series(row, name, role);
	json_array_foreach(values, i, value) {
		if (!json_is_number(value))
			return "a value is not a number";
		series_add(series, json_number_value(value));
	}
	if (role == ROLE_RIVAL && series->nr != row->series->nr)
		return "the sides have different numbers of rounds";
	series->resident_total = resident * series->nr;
	series->written_total = written * series->nr;
	series->flushes = flushes;
	series->interrupts = interrupts;
	row->has_events = flushes >= 0;
	return NULL;
}

static const char *load_row(struct results *results, json_t *object, json_error_t *error)
{
	double frames = 0, at_most = 0, at_least = 0;
	const char *name, *unit, *wrong = NULL;
	int counted = false;
	struct row *row;
	json_t *series;

	if (json_unpack_ex(object, error, 0, "{s:s, s:s, s:s, s:o, s?b, s?F, s?{s?F, s?F}}",
			   "part", &results->part, "name", &name, "unit", &unit, "series", &series,
			   "counted", &counted, "frames", &frames, "target", "at_most", &at_most,
			   "at_least", &at_least))
		return error->text;
	if (!json_array_size(series) || json_array_size(series) > MAX_SERIES)
		return "it has no series, or too many";
	if (frames < 0 || frames > UINT32_MAX)
		return "its frames are out of range";

	row = row_new(results, name, unit, at_least ?: at_most);
	row->frames = frames;
	row->counted = counted;
	/* Of a row without a target, only the unit says so. */
	row->more_is_better = at_least || !strcmp(unit, RATE_UNIT);
	for (size_t i = 0; i < json_array_size(series) && !wrong; i++)
		wrong = load_series(row, json_array_get(series, i), error);
	return wrong;
}

static void fill(struct stream *stream, const char *path)
{
	if (stream_fill(stream, STREAM_WINDOW))
		die("%s: %s", path, stream->error);
}

static json_t *parse_file(int fd, const char *path)
{
	struct stream *stream = stream_from_fd(fd);
	json_error_t error;
	json_t *file;

	fill(stream, path);
	stream_decode(&stream, encodings);
	fill(stream, path);
	if (!stream->ended)
		die("cannot keep the results in %s: the limit is 1 MiB", path);
	if (!strncmp(stream->next, "\ufeff", 3))
		stream->next += 3;
	file = json_loadb(stream->next, stream_buffered(stream), JSON_REJECT_DUPLICATES, &error);
	if (!file) {
		make_printable(error.text);
		die("%s:%d: not valid JSON: %s", path, error.line, error.text);
	}
	stream_free(stream);
	return file;
}

void results_load_json(struct results *results, const char *policy, const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	const char *their_kernel, *their_policy, *wrong;
	struct utsname system;
	json_error_t error;
	double version;
	json_t *rows;

	if (fd < 0 && errno == ENOENT)
		return;
	if (fd < 0)
		die("cannot open %s: %m", path);
	results->loaded = parse_file(fd, path);
	close(fd);

	if (json_unpack(results->loaded, "{s:F, s:s, s:s, s:o}", "version", &version, "kernel",
			&their_kernel, "policy", &their_policy, "results", &rows) || !json_is_array(rows))
		die("%s does not hold results of pagelab bench", path);
	if (version != JSON_VERSION)
		die("%s is of version %g, and this pagelab reads %d", path, version, JSON_VERSION);
	uname(&system);
	if (strcmp(their_kernel, system.release) || strcmp(their_policy, policy))
		die("cannot keep the results in %s: they are not of Linux %s and the policy %s", path,
		    system.release, policy);

	for (size_t i = 0; i < json_array_size(rows); i++) {
		wrong = load_row(results, json_array_get(rows, i), &error);
		if (wrong)
			die("%s: result %zu: %s", path, i + 1, wrong);
	}
}
