// SPDX-License-Identifier: GPL-2.0
/* The benchmark's results as a JSON file. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "bench/json.h"
#include "experiment/trace/stream.h"
#include "lib/escape.h"
#include "lib/message.h"

#define JSON_VERSION	1

static const char * const roles[] = {
	[ROLE_SUBJECT] = "subject", [ROLE_RIVAL] = "rival", [ROLE_CONTEXT] = "context",
};

static void put_member(FILE *out, const char *before, const char *key, const char *text)
{
	fprintf(out, "%s\"%s\": ", before, key);
	put_json_string(out, text);
}

static void put_spread(FILE *out, struct spread spread)
{
	fprintf(out, "\"median\": %.9g, \"min\": %.9g, \"max\": %.9g",
		spread.median, spread.min, spread.max);
}

static void put_series(FILE *out, const struct series *series, bool has_events)
{
	put_member(out, "\n    {", "name", series->name);
	fprintf(out, ", \"role\": \"%s\", ", roles[series->role]);
	put_spread(out, series_spread(series));
	if (series->resident_total)
		fprintf(out, ", \"resident\": %.1f", series->resident_total / series->nr);
	if (has_events)
		fprintf(out, ", \"flushes\": %.9g, \"interrupts\": %.9g", series->flushes,
			series->interrupts);
	fputs(", \"values\": [", out);
	for (unsigned int i = 0; i < series->nr; i++)
		fprintf(out, "%s%.9g", i ? ", " : "", series->values[i]);
	fputs("]}", out);
}

static void put_row(FILE *out, const struct row *row)
{
	put_member(out, "\n  {", "part", row->part);
	put_member(out, ", ", "name", row->name);
	put_member(out, ", ", "unit", row->unit);
	fprintf(out, ", \"counted\": %s", row->counted ? "true" : "false");
	if (row->frames)
		fprintf(out, ", \"frames\": %llu", row->frames);
	if (row_rival(row)) {
		put_member(out, ", \"ratio\": {", "against", row_rival(row)->name);
		fputs(", ", out);
		put_spread(out, row_ratio(row));
		fputc('}', out);
	}
	if (row->target)
		fprintf(out, ", \"target\": {\"%s\": %g, \"met\": %s}",
			row->more_is_better ? "at_least" : "at_most", row->target,
			row_meets_target(row) ? "true" : "false");
	fputs(", \"series\": [", out);
	for (unsigned int i = 0; i < row->nr_series; i++) {
		fputs(i ? "," : "", out);
		put_series(out, &row->series[i], row->has_events);
	}
	fputs("]}", out);
}

void results_put_json(const struct results *results, const char *policy, FILE *out)
{
	struct utsname system;

	uname(&system);
	fprintf(out, "{\"version\": %d", JSON_VERSION);
	put_member(out, ", ", "kernel", system.release);
	put_member(out, ", ", "policy", policy);
	fputs(", \"results\": [", out);
	for (const struct row *row = results->rows; row; row = row->next) {
		put_row(out, row);
		fputs(row->next ? "," : "", out);
	}
	fputs("\n]}\n", out);
}

/* Each of these returns NULL, or what is wrong.  What follows from the values is not read. */
static const char *load_series(struct row *row, json_t *object, json_error_t *error)
{
	double resident = 0, flushes = -1, interrupts = 0;
	enum role role = ROLE_SUBJECT;
	const char *name, *role_name;
	struct series *series;
	json_t *values, *value;
	size_t i;

	if (json_unpack_ex(object, error, 0, "{s:s, s:s, s:o, s?F, s?F, s?F}", "name", &name,
			   "role", &role_name, "values", &values, "resident", &resident,
			   "flushes", &flushes, "interrupts", &interrupts))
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
