/* SPDX-License-Identifier: GPL-2.0 */
/* Percentiles of fault latency, from the module's histograms. */
#ifndef PAGELAB_POOL_LATENCY_H
#define PAGELAB_POOL_LATENCY_H

#include <stdio.h>

#include "lib/json.h"

/*
 * In each of these, @text is a "latency" report and @kind is "zero", "minor",
 * "rescue" or "major".
 */
u64 latency_count(const char *text, const char *kind);

/* In ns, interpolated within a bucket; 0 if there were no such faults. */
u64 latency_percentile(const char *text, const char *kind, double percent);

/* A table of counts and percentiles, with a row for each kind. */
void latency_print(FILE *out, const char *text);

/* The same as a JSON object: {"zero":{"count":1,"p50_ns":2,...},...}. */
void latency_put_json(struct json_writer *json, const char *key, const char *text);

#endif
