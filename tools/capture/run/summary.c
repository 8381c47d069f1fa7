// SPDX-License-Identifier: GPL-2.0
/* Says what a finished job did in its pool. */
#include <stdlib.h>
#include <unistd.h>

#include "capture/run/summary.h"
#include "lib/escape.h"
#include "pool/fields.h"
#include "pool/latency.h"

static void print_pages(FILE *out, const char *label, u64 pages)
{
	fprintf(out, "%-17s %10llu pages (%.1f MiB)\n", label, pages,
		(double)pages * getpagesize() / (1 << 20));
}

void summary_print(FILE *out, const struct job *job)
{
	char *settings = device_read(job->pool.fd, job->pool.name, "settings");
	char *policy = field_string(settings, "policy");

	fprintf(out, "\npagelab run: %s took %.2f s in pool %s, with policy %s\n", job->argv[0],
		job->seconds, job->pool.name, policy);
	print_pages(out, "memory", field_u64(settings, "frames"));
	print_pages(out, "peak working set", field_u64(job->stat, "working_set_peak"));
	print_pages(out, "refaults", field_u64(job->stat, "refaults"));
	print_pages(out, "prefetch hits", field_u64(job->stat, "prefetch_used"));
	print_pages(out, "reads", field_u64(job->stat, "read"));
	print_pages(out, "write-backs", field_u64(job->stat, "written"));
	fprintf(out, "%-17s %10.3f s\n\n", "time stalled", field_u64(job->stat, "stall_ns") / 1e9);
	latency_print(out, job->latency);
	free(policy);
	free(settings);
}

static void put_json_item(FILE *out, size_t index, const char *text)
{
	if (index)
		fputc(',', out);
	put_json_string(out, text);
}

void summary_put_json(FILE *out, const struct job *job)
{
	char *settings = device_read(job->pool.fd, job->pool.name, "settings");
	char *policy = field_string(settings, "policy");

	fputs("{\"command\":[", out);
	for (size_t i = 0; job->argv[i]; i++)
		put_json_item(out, i, job->argv[i]);
	fprintf(out, "],\"status\":%d,\"seconds\":%.6f,\"pool\":", proxy_exit_status(&job->child),
		job->seconds);
	put_json_string(out, job->pool.name);
	fputs(",\"policy\":", out);
	put_json_string(out, policy);
	/* These have the names and meanings that they have in sim and replay. */
	fprintf(out, ",\"frames\":%llu,\"faults\":%llu,\"writebacks\":%llu,\"reads\":%llu,",
		field_u64(settings, "frames"),
		field_u64(job->stat, "fault_zero") + field_u64(job->stat, "fault_major"),
		field_u64(job->stat, "written"), field_u64(job->stat, "read"));
	put_json_fields(out, job->stat);
	fputs(",\"latency\":", out);
	latency_put_json(out, job->latency);
	fputs(",\"settings\":{", out);
	put_json_fields(out, settings);
	fputs("},\"warnings\":[", out);
	for (size_t i = 0; i < job->nr_warnings; i++)
		put_json_item(out, i, job->warnings[i]);
	fputs("]}\n", out);
	free(policy);
	free(settings);
}
