/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a command, and stands in for it: its signals and exit status pass through. */
#ifndef PAGELAB_RUN_PROXY_H
#define PAGELAB_RUN_PROXY_H

#include <sys/types.h>
#include <time.h>

#include "lib/util.h"

struct proxy {
	pid_t pid;
	int status;		/* as from wait(), once it has ended */
	bool stopped;
	bool told_to_stop;	/* we were, by job control */
};

/* Called in the child before its exec. False once it has reported a failure. */
typedef bool proxy_prepare_fn(void *data);

/* Exits as a shell would, with 126 or 127, if the command cannot be run. */
void proxy_start(struct proxy *child, char **argv, proxy_prepare_fn *prepare, void *data);

/* True once it has ended. May return early; with a NULL @timeout, only for a signal. */
bool proxy_wait(struct proxy *child, const struct timespec *timeout);

/* As a shell would show it. */
int proxy_exit_status(const struct proxy *child);

/* Returns the exit status, or dies of the signal that the child died of. */
int proxy_pass_status(const struct proxy *child);

#endif
