/* SPDX-License-Identifier: GPL-2.0 */
/* How each pager did at one size of memory: ranked, as a table and as JSON. */
#ifndef PAGELAB_COMPARE_STANDINGS_H
#define PAGELAB_COMPARE_STANDINGS_H

#include "compare/contest.h"
#include "lib/spread.h"

/**
 * struct entry - one pager's runs
 * @pager: whose
 * @values: of each figure, in each run that ended as the first did
 * @nr_runs: in @values
 * @status: of its last run
 * @failure: how a run ended otherwise, or "".  There are no more runs after that.
 * @other_output: some run's output was not the first's
 * @files_peak: the most of any run
 * @zero_pages: likewise
 * @disturbed: in any run
 * @throttled: likewise
 */
struct entry {
	const struct pager *pager;
	double values[NR_FIGURES][MAX_REPEATS];
	unsigned int nr_runs;
	int status;
	char failure[64];
	bool other_output;
	u64 files_peak;
	u64 zero_pages;
	bool disturbed;
	bool throttled;
};

/* With @ignore_output, a difference in output is in the JSON but is no fault. */
struct standings {
	const struct contest *contest;
	bool ignore_output;
	u64 frames;
	struct entry *entries;
	size_t nr_entries;
};

void standings_add(struct standings *standings, struct entry *entry, const struct outcome *outcome);
/* Fastest first.  Call it before the rest. */
void standings_rank(struct standings *standings);

void standings_print(const struct standings *standings, FILE *out);
void standings_put_json(const struct standings *standings, FILE *out);
/* Reports whatever makes the table doubtful.  False if a run failed, or gave other output. */
bool standings_check(const struct standings *standings);

#endif
