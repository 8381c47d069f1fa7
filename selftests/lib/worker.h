/* SPDX-License-Identifier: GPL-2.0 */
/* Child processes, and workers that keep using a region.  All die with the test. */
#ifndef SELFTESTS_WORKER_H
#define SELFTESTS_WORKER_H

#include <sys/types.h>

#include "lib/region.h"

pid_t fork_child(void);
/* Fork a child that exits with 1 if @condition is false there. */
#define child_checks(condition) ({		\
	pid_t pid__ = fork_child();		\
						\
	if (!pid__)				\
		_exit(!(condition));		\
	pid__;					\
})

/* The exit status, or minus the signal that ended it. */
int reap(pid_t pid);
/* False if SIGKILL does not end it in time, or if it had ended already. */
bool kill_child(pid_t pid);
/* As in ps: 'R', 'S', 'D' and so on. */
char process_state(pid_t pid);
/* Keep the calling thread on @cpu. */
void move_to_cpu(int cpu);
/* Send @fd over a Unix socket or, if it is negative, receive one. */
int pass_fd(int socket, int fd);

/* What a worker does.  It lives in shared memory, so the test may change @pages. */
struct worker {
	const struct region *region;
	volatile long pages;		/* it uses this many, from the first */
	bool random;			/* else it loops over them */
	bool write;			/* which leaves the data as it was */
	bool gentle;			/* it sleeps for a moment after each pass */
	bool polite;			/* it starts stopped, and often yields the CPU */
	long limit;			/* it exits after this many references, if not 0 */

	volatile long references;
	pid_t pid;
};

#define WORKER(...) worker_start((struct worker){ __VA_ARGS__ })

struct worker *worker_start(struct worker plan);
/* Wait until it has made this many more references. */
void worker_advance(const struct worker *worker, long references);
/* Fails the test if the worker had died. */
void worker_stop(const struct worker *worker);

#endif /* SELFTESTS_WORKER_H */
