/* SPDX-License-Identifier: GPL-2.0 */
/* What one run of the command did.  Sizes are in pages. */
#ifndef PAGELAB_COMPARE_OUTCOME_H
#define PAGELAB_COMPARE_OUTCOME_H

#include "compare/streams.h"

enum figure {
	FIGURE_SECONDS,
	FIGURE_READS,
	FIGURE_WRITES,
	FIGURE_STALL,		/* in seconds */
	FIGURE_RESIDENT,	/* Linux's private memory, on average while it was reclaiming */
	NR_FIGURES,
};

/**
 * struct outcome - of one run
 * @figures: NAN for any that is not known
 * @status: as a shell would show it
 * @signalled: a signal ended the command
 * @timed_out: and we sent it
 * @output: its standard output
 * @errors: the end of its standard error
 * @left_processes: some had to be killed after it
 * @peak: in a pool, the most memory that held data at once
 * @outside: in a pool, the most private memory that stayed outside it
 * @out_of_memory: under Linux, the OOM killer ended it
 * @throttled: under Linux, the limit was memory.high
 * @files_peak: under Linux, the most files and shared memory that it was charged for
 * @zero_pages: under Linux, evictions that took no write as the page was all zeros
 * @disturbed: under Linux, something else was paging too
 */
struct outcome {
	double figures[NR_FIGURES];
	int status;
	bool signalled;
	bool timed_out;
	struct digest output;
	char errors[TAIL_SIZE];
	bool left_processes;

	u64 peak;
	u64 outside;

	bool out_of_memory;
	bool throttled;
	u64 files_peak;
	u64 zero_pages;
	bool disturbed;
};

#endif
