/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A command whose memory is in a pool, with all that it starts.
 *
 *	job_prepare(&job, argv);
 *	... create or open job.pool ...
 *	job_start(&job);
 *	while (!proxy_wait(&job.child, NULL))
 *		;
 *	if (job_finish(&job))
 *		... use job.stat ...
 *	return job_exit(&job, failed);
 */
#ifndef PAGELAB_RUN_JOB_H
#define PAGELAB_RUN_JOB_H

#include "capture/run/proxy.h"
#include "capture/run/user.h"
#include "pool/pool.h"

#define JOB_MAX_WARNINGS 3

struct job {
	char **argv;
	const struct passwd *user;	/* or NULL, for the caller */
	struct live_pool pool;
	struct proxy child;
	int account_fd;
	double started;

	/* Set by job_finish(). */
	double seconds;
	char *stat;
	char *latency;
	size_t nr_warnings;
	char *warnings[JOB_MAX_WARNINGS];
};

void job_prepare(struct job *job, char **argv);
void job_start(struct job *job);

/* Collects the results and prints any warnings. False if nothing was captured. */
bool job_finish(struct job *job);

/* Faults of all four kinds. */
u64 job_faults(const struct job *job);

/* Lets go of the pool, and passes on the command's status, unless that would hide @failed. */
int job_exit(struct job *job, bool failed);

#endif
