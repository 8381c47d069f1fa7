// SPDX-License-Identifier: GPL-2.0
/* Percentiles of fault latency, from the module's histograms. */
#include "lib/alloc.h"
#include "pool/fields.h"
#include "pool/latency.h"

static const char *const kinds[] = { "zero", "minor", "rescue", "major" };
static const unsigned int percents[] = { 50, 90, 99 };

u64 latency_count(const char *text, const char *kind)
{
	char *copy = xstrdup(text);
	struct table buckets;
	u64 count = 0;

	table_start(&buckets, copy);
	while (table_next_row(&buckets))
		count += table_u64(&buckets, kind);
	free(copy);
	return count;
}

u64 latency_percentile(const char *text, const char *kind, double percent)
{
	double rank = latency_count(text, kind) * percent / 100;
	char *copy = xstrdup(text);
	struct table buckets;
	u64 ns = 0;

	table_start(&buckets, copy);
	while (table_next_row(&buckets)) {
		u64 from = table_u64(&buckets, "from_ns"), to = table_u64(&buckets, "to_ns");
		u64 count = table_u64(&buckets, kind);

		if (count && rank <= count) {
			ns = from + (to - from) * (rank / count);
			break;
		}
		rank -= count;
	}
	free(copy);
	return ns;
}

static void print_duration(FILE *out, u64 ns)
{
	if (ns < 999950)
		fprintf(out, " %7.1f us", ns / 1e3);
	else if (ns < 999950000)
		fprintf(out, " %7.1f ms", ns / 1e6);
	else
		fprintf(out, " %7.1f s ", ns / 1e9);
}

void latency_print(FILE *out, const char *text)
{
	fprintf(out, "%-6s %12s", "fault", "count");
	for (size_t p = 0; p < ARRAY_SIZE(percents); p++)
		fprintf(out, " %8s%u", "p", percents[p]);
	fputc('\n', out);
	for (size_t k = 0; k < ARRAY_SIZE(kinds); k++) {
		u64 count = latency_count(text, kinds[k]);

		fprintf(out, "%-6s %12llu", kinds[k], count);
		for (size_t p = 0; count && p < ARRAY_SIZE(percents); p++)
			print_duration(out, latency_percentile(text, kinds[k], percents[p]));
		fputc('\n', out);
	}
}

static void put_kind(struct json_writer *json, const char *text, const char *kind)
{
	u64 count = latency_count(text, kind);
	char key[16];

	json_open_object(json, kind);
	json_put_u64(json, "count", count);
	for (size_t p = 0; p < ARRAY_SIZE(percents); p++) {
		snprintf(key, sizeof(key), "p%u_ns", percents[p]);
		if (count)
			json_put_u64(json, key, latency_percentile(text, kind, percents[p]));
		else
			json_put_null(json, key);
	}
	json_close_object(json);
}

void latency_put_json(struct json_writer *json, const char *key, const char *text)
{
	json_open_object(json, key);
	for (size_t k = 0; k < ARRAY_SIZE(kinds); k++)
		put_kind(json, text, kinds[k]);
	json_close_object(json);
}
