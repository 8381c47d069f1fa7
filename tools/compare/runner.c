// SPDX-License-Identifier: GPL-2.0
/* The process that starts one run in the cgroup, and times it. */
#include <fcntl.h>
#include <math.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "capture/run/job.h"
#include "compare/machine/linux.h"
#include "compare/runner.h"
#include "lib/clock.h"
#include "lib/message.h"
#include "pool/fields.h"

static void await_command(struct proxy *child, struct outcome *outcome)
{
	while (!proxy_wait(child, NULL))
		;
	outcome->status = proxy_exit_status(child);
	outcome->signalled = WIFSIGNALED(child->status);
}

static bool become_user(void *data)
{
	const struct runner *runner = data;

	return user_become(runner->user);
}

static void run_plainly(struct runner *runner, struct outcome *outcome)
{
	double started = monotonic_seconds();
	struct proxy child;

	proxy_start(&child, runner->argv, become_user, runner);
	await_command(&child, outcome);
	outcome->figures[FIGURE_SECONDS] = monotonic_seconds() - started;
}

static void run_in_pool(const struct runner *runner, int own_stderr, struct outcome *outcome)
{
	struct job job;

	job_prepare(&job, runner->argv);
	job.user = runner->user;
	job.pool = *runner->pool;
	job_start(&job);
	/* Warnings of the pool are for the user. */
	dup2(own_stderr, STDERR_FILENO);
	await_command(&job.child, outcome);
	if (!job_finish(&job)) {
		report("%s had no memory in the pool, so there is nothing to compare", job.argv[0]);
		_exit(EXIT_FAILURE);
	}

	outcome->figures[FIGURE_SECONDS] = job.seconds;
	outcome->figures[FIGURE_READS] = field_u64(job.stat, "read");
	outcome->figures[FIGURE_WRITES] = field_u64(job.stat, "written");
	outcome->figures[FIGURE_STALL] = field_u64(job.stat, "stall_ns") / 1e9;
	outcome->peak = field_u64(job.stat, "footprint_peak");
	outcome->outside = field_u64(job.stat, "outside_peak");
}

static _Noreturn void run(struct runner *runner, struct streams *streams, pid_t parent)
{
	int own_stderr = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	if (getppid() != parent)
		_exit(EXIT_FAILURE);
	/* Without a terminal, no run can wait for an answer that the others did not get. */
	setsid();
	without_huge_pages();
	streams_adopt(streams, runner->user ? runner->user->pw_uid : geteuid());
	cgroup_join();
	if (runner->pool)
		run_in_pool(runner, own_stderr, runner->shared);
	else
		run_plainly(runner, runner->shared);
	_exit(EXIT_SUCCESS);
}

void runner_start(struct runner *runner, struct streams *streams)
{
	pid_t parent = getpid();

	runner->shared = mmap(NULL, sizeof(*runner->shared), PROT_READ | PROT_WRITE,
			      MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	if (runner->shared == MAP_FAILED)
		die("out of memory");
	*runner->shared = (struct outcome){};
	for (enum figure figure = 0; figure < NR_FIGURES; figure++)
		runner->shared->figures[figure] = NAN;

	fflush(NULL);
	runner->pid = fork();
	if (!runner->pid)
		run(runner, streams, parent);
	runner->pidfd = runner->pid < 0 ? -1 : syscall(SYS_pidfd_open, runner->pid, 0);
	if (runner->pidfd < 0)
		die("cannot start a run: %m");
}

bool runner_finish(struct runner *runner, struct outcome *outcome)
{
	struct proxy ended = {};

	if (waitpid(runner->pid, &ended.status, 0) != runner->pid)
		die("cannot wait for a run: %m");
	close(runner->pidfd);
	*outcome = *runner->shared;
	munmap(runner->shared, sizeof(*outcome));
	if (ended.status) {
		outcome->status = proxy_exit_status(&ended);
		outcome->signalled = WIFSIGNALED(ended.status);
	}
	return !ended.status;
}
