/* SPDX-License-Identifier: GPL-2.0 */
/* What the user asked "pagelab compare" for. */
#ifndef PAGELAB_COMPARE_REQUEST_H
#define PAGELAB_COMPARE_REQUEST_H

#include "compare/contest.h"

/* One of the two is 0. */
struct size {
	u64 frames;
	double percent;
};

/**
 * struct request - the command line
 * @argv: the command
 * @pool: the store, and the settings of every pool
 * @sizes: of memory
 * @nr_sizes: in @sizes
 * @pagers: one for each policy
 * @nr_pagers: in @pagers
 * @repeats: runs of each at each size
 * @timeout: seconds for each run, or 0
 * @user: or NULL
 * @json: a file, "-" or NULL
 * @quiet: show no progress
 * @ignore_output: it may differ between runs
 */
struct request {
	char **argv;
	struct pool_options pool;
	struct size *sizes;
	size_t nr_sizes;
	struct pager *pagers;
	size_t nr_pagers;
	unsigned int repeats;
	double timeout;
	const struct passwd *user;
	const char *json;
	bool quiet;
	bool ignore_output;
};

/* Dies of wrong usage.  Whether the module has a policy is for pager_check() to say. */
void request_parse(struct request *request, int argc, char **argv);
void request_free(struct request *request);

#endif
