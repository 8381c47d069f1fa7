/* SPDX-License-Identifier: GPL-2.0 */
/* What 'sim --json' and 'replay --json' print, and the sections that show it. */
#ifndef PAGELAB_REPORT_RESULT_READER_H
#define PAGELAB_REPORT_RESULT_READER_H

#include "view/report/document.h"

enum { TRAIT_MODE, TRAIT_ALLOCATION, TRAIT_SETTINGS, NR_TRAITS };

struct point {
	u64 frames, faults;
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
	u64 references;
	DECLARE_VECTOR(curves, struct curve);
};

struct results {
	DECLARE_VECTOR(workloads, struct workload);
};

/* Adds the results in @text, which came from the file @name, or dies. */
void results_read(struct results *results, const char *name, const char *text, size_t length);
void results_show(struct page *page, struct results *results);
void results_free(struct results *results);

/* By policy and traits alone. */
int compare_curves(const struct curve *a, const struct curve *b);

/* NULL if @curve was not run at that size. */
const struct point *curve_at(const struct curve *curve, u64 frames);

#endif
