/* SPDX-License-Identifier: GPL-2.0 */
/* The process that starts one run in the cgroup, and times it. */
#ifndef PAGELAB_COMPARE_RUNNER_H
#define PAGELAB_COMPARE_RUNNER_H

#include "capture/run/user.h"
#include "compare/outcome.h"
#include "pool/pool.h"

/**
 * struct runner - the caller sets the first three
 * @argv: the command
 * @user: to run it as, or NULL
 * @pool: for its memory, or NULL
 * @pid: the runner's
 * @pidfd: readable once it has ended
 * @shared: where it leaves what it found
 */
struct runner {
	char **argv;
	const struct passwd *user;
	const struct live_pool *pool;

	pid_t pid;
	int pidfd;
	struct outcome *shared;
};

void runner_start(struct runner *runner, struct streams *streams);
/* Fills in @outcome.  False if the runner itself failed: the status is then its own. */
bool runner_finish(struct runner *runner, struct outcome *outcome);

#endif
