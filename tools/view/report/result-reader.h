/* SPDX-License-Identifier: GPL-2.0 */
/* The results of sim, replay and compare, and the sections that show it. */
#ifndef PAGELAB_REPORT_RESULT_READER_H
#define PAGELAB_REPORT_RESULT_READER_H

#include "view/report/document.h"

enum { TRAIT_MODE, TRAIT_ALLOCATION, TRAIT_SETTINGS, NR_TRAITS };

/* A trace's results have the first, and a program's the rest. */
enum measure {
	MEASURE_FAULTS,
	MEASURE_SECONDS,
	MEASURE_READS,
	MEASURE_WRITES,
	MEASURE_STALL,		/* in seconds, or NAN */
	NR_MEASURES,
};

struct point {
	u64 frames;
	double values[NR_MEASURES];
	double fastest, slowest;	/* of a program's repeated runs */
	bool other_output;
};

/* One policy, run in one way, at several sizes. */
struct curve {
	char *policy;
	char *traits[NR_TRAITS];	/* any may be "" */
	unsigned int run;		/* from 1, among curves that are otherwise alike */
	DECLARE_VECTOR(points, struct point);
};

struct workload {
	char *name;		/* may be "" */
	bool is_program;
	bool has_windows;	/* some policy is a variable-space one */
	u64 references;		/* of a trace */
	char *store;		/* of a program; may be "" */
	DECLARE_VECTOR(failures, char *);
	DECLARE_VECTOR(curves, struct curve);
};

struct results {
	DECLARE_VECTOR(workloads, struct workload);
};

/* Adds the results in @text, which came from the file @name, or dies. */
void results_read(struct results *results, const char *name, const char *text, size_t length);
void results_free(struct results *results);

void show_trace(struct page *page, const struct workload *workload);
void show_program(struct page *page, const struct workload *workload);

/* By policy and traits alone. */
int compare_curves(const struct curve *a, const struct curve *b);

/* NULL if @curve was not run at that size. */
const struct point *curve_at(const struct curve *curve, u64 frames);

#endif
