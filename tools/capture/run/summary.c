// SPDX-License-Identifier: GPL-2.0
/* Says what a finished job did in its pool. */
#include <stdlib.h>
#include <unistd.h>

#include "capture/run/sizing.h"
#include "capture/run/summary.h"
#include "lib/json.h"
#include "pool/fields.h"
#include "pool/latency.h"

static void print_pages(FILE *out, const char *label, u64 pages)
{
	fprintf(out, "%-17s %10llu pages (%.1f MiB)\n", label, pages, in_mib(pages));
}

static void print_size(FILE *out, const char *label, struct verdict verdict)
{
	if (verdict.frames)
		print_pages(out, label, verdict.frames);
	else
		fprintf(out, "%-17s %10s (%s)\n", label, "-", verdict.doubt);
}

static void print_sizing(FILE *out, const struct job *job, const char *settings)
{
	struct sizing sizing;

	sizing_estimate(&sizing, job, settings);
	print_size(out, "to halve reads", sizing.halving);
	print_size(out, "would have done", sizing.enough);
	if (sizing.enough.frames)
		fputs("(estimates, blind to uses in the last moments before memory is freed)\n", out);
	sizing_free(&sizing);
}

static void put_size(struct json_writer *json, const char *key, struct verdict verdict)
{
	if (verdict.frames)
		json_put_u64(json, key, verdict.frames);
	else
		json_put_null(json, key);
}

static void put_sizing(struct json_writer *json, const struct job *job, const char *settings)
{
	struct sizing sizing;

	sizing_estimate(&sizing, job, settings);
	put_size(json, "frames_to_halve_reads", sizing.halving);
	put_size(json, "frames_enough", sizing.enough);
	json_open_array(json, "curve");
	for (size_t i = 0; i < sizing.curve.count; i++) {
		json_open_object(json, NULL);
		json_put_u64(json, "frames", sizing.curve.points[i].frames);
		json_put_u64(json, "misses", sizing.curve.points[i].misses);
		json_close_object(json);
	}
	json_close_array(json);
	sizing_free(&sizing);
}

void summary_print(FILE *out, const struct job *job)
{
	char *settings = device_read(job->pool.fd, job->pool.name, "settings");
	char *policy = field_string(settings, "policy");

	fprintf(out, "\npagelab run: %s took %.2f s in pool %s, with policy %s\n", job->argv[0],
		job->seconds, job->pool.name, policy);
	print_pages(out, "reads", field_u64(job->stat, "read"));
	print_pages(out, "write-backs", field_u64(job->stat, "written"));
	fprintf(out, "%-17s %10.3f s\n", "time stalled", field_u64(job->stat, "stall_ns") / 1e9);
	print_pages(out, "refaults", field_u64(job->stat, "refaults"));
	print_pages(out, "prefetch hits", field_u64(job->stat, "prefetch_used"));
	if (field_u64(job->stat, "prefetch_read"))
		fprintf(out, "%-17s %10llu%% coverage, %llu%% accuracy\n", "prefetch",
			field_u64(job->stat, "prefetch_coverage"),
			field_u64(job->stat, "prefetch_accuracy"));
	fputc('\n', out);
	print_pages(out, "memory", field_u64(settings, "frames"));
	print_pages(out, "peak footprint", field_u64(job->stat, "footprint_peak"));
	print_pages(out, "peak working set", field_u64(job->stat, "working_set_peak"));
	print_pages(out, "outside the pool", field_u64(job->stat, "outside_peak"));
	print_sizing(out, job, settings);
	fputc('\n', out);
	latency_print(out, job->latency);
	free(policy);
	free(settings);
}

void summary_put_json(FILE *out, const struct job *job)
{
	char *settings = device_read(job->pool.fd, job->pool.name, "settings");
	char *policy = field_string(settings, "policy");
	struct json_writer json = { .out = out };

	json_open_object(&json, NULL);
	json_open_array(&json, "command");
	for (size_t i = 0; job->argv[i]; i++)
		json_put_string(&json, NULL, job->argv[i]);
	json_close_array(&json);
	json_put_u64(&json, "status", proxy_exit_status(&job->child));
	json_put_literal(&json, "seconds", "%.6f", job->seconds);
	json_put_string(&json, "pool", job->pool.name);
	json_put_string(&json, "policy", policy);

	/* These have the names and meanings that they have in sim and replay. */
	json_put_u64(&json, "frames", field_u64(settings, "frames"));
	json_put_u64(&json, "page_size", getpagesize());
	json_put_u64(&json, "faults",
		     field_u64(job->stat, "fault_zero") + field_u64(job->stat, "fault_major"));
	json_put_u64(&json, "writebacks", field_u64(job->stat, "written"));
	json_put_u64(&json, "reads", field_u64(job->stat, "read"));

	put_sizing(&json, job, settings);
	fields_put_json(&json, job->stat);
	latency_put_json(&json, "latency", job->latency);
	json_open_object(&json, "settings");
	fields_put_json(&json, settings);
	json_close_object(&json);
	json_open_array(&json, "warnings");
	for (size_t i = 0; i < job->nr_warnings; i++)
		json_put_string(&json, NULL, job->warnings[i]);
	json_close_array(&json);
	json_close_object(&json);
	free(policy);
	free(settings);
}
