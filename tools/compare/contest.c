// SPDX-License-Identifier: GPL-2.0
/* Runs one command again and again, under pools and under Linux, on equal terms. */
#include <math.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "compare/allowance.h"
#include "compare/contest.h"
#include "compare/machine/linux.h"
#include "compare/runner.h"
#include "lib/clock.h"
#include "lib/escape.h"
#include "lib/files.h"
#include "lib/message.h"

/* For the command's children to end by themselves, as those that write its output may. */
#define GRACE_SECONDS	2

static sig_atomic_t was_stopped;

static void note_stop(int number)
{
	__atomic_store_n(&was_stopped, true, __ATOMIC_RELAXED);
}

/* Half of what is available, which leaves as much for a store in RAM. */
static u64 roomy_frames(void)
{
	return available_pages() / 2;
}

static void open_pool(struct live_pool *pool, const struct pager *pager, u64 frames,
		      const struct disk *disk)
{
	struct pool_options options = pager->pool;

	options.frames = frames;
	options.store = (struct store_options){};
	/* The disk has been claimed, so whatever is on it now is ours. */
	if (disk && disk->device)
		options.store = (struct store_options){ disk->device, disk->slots * getpagesize(), true };
	pool_create_temporary(pool, "compare", &options);
}

void pager_check(const struct pager *pager)
{
	struct live_pool pool;

	if (pager->kind == PAGER_MGLRU && !linux_has_mglru())
		die("this kernel has no MGLRU (CONFIG_LRU_GEN), so leave out %s", pager->name);
	if (is_linux(pager))
		linux_prepare();
	if (pager->kind == PAGER_POOL) {
		open_pool(&pool, pager, roomy_frames(), NULL);
		close(pool.fd);
	}
}

/* Orphans come to us, and must not pile up.  True once the runner has ended. */
static bool attend(struct streams *streams, struct allowance *allowance, const struct runner *runner)
{
	siginfo_t child = {};

	if (allowance)
		allowance_follow(allowance);
	while (!waitid(P_ALL, 0, &child, WEXITED | WNOHANG | WNOWAIT) && child.si_pid &&
	       !(runner && child.si_pid == runner->pid))
		waitpid(child.si_pid, NULL, 0);
	return streams_pump(streams, runner ? runner->pidfd : -1, ALLOWANCE_MILLISECONDS);
}

static bool end_leftovers(struct streams *streams, struct allowance *allowance)
{
	double deadline = monotonic_seconds() + GRACE_SECONDS;
	bool any;

	while ((any = cgroup_is_populated()) && monotonic_seconds() < deadline)
		attend(streams, allowance, NULL);
	cgroup_kill();
	while (waitpid(-1, NULL, WNOHANG) > 0)
		;
	return any;
}

/* In the cgroup, which must exist.  @allowance is NULL unless Linux is the pager. */
static void supervise(struct contest *contest, struct runner *runner, struct allowance *allowance,
		      struct outcome *outcome)
{
	double deadline = monotonic_seconds() + (contest->timeout ?: INFINITY);
	bool ran, late = false;
	struct streams streams;

	streams_open(&streams, &contest->input);
	if (contest->observer)
		contest->observer->start(contest->observer, runner->pool);
	runner_start(runner, &streams);
	while (!attend(&streams, allowance, runner)) {
		late = monotonic_seconds() > deadline;
		if (late)
			cgroup_kill();
	}
	ran = runner_finish(runner, outcome);
	outcome->timed_out = late && !ran;
	if (contest->observer)
		contest->observer->stop(contest->observer);
	if (allowance)
		allowance_count(allowance, outcome);

	outcome->left_processes = end_leftovers(&streams, allowance);
	if (allowance)
		allowance_finish(allowance, outcome);
	streams_close(&streams);
	outcome->output = streams.output;
	strcpy(outcome->errors, streams.errors);

	/* The runner has said why, as for a command that is not found. */
	if (!ran && !outcome->signalled) {
		fputs(outcome->errors, stderr);
		exit(outcome->status);
	}
}

static void run_once(struct contest *contest, const struct pager *pager, u64 frames, bool throttle,
		     struct outcome *outcome)
{
	struct runner runner = { .argv = contest->argv, .user = contest->user };
	const struct disk *disk = contest->disk;
	struct allowance allowance;
	struct live_pool pool;

	if (is_linux(pager)) {
		linux_start(disk->device, disk->slots, pager->kind == PAGER_MGLRU, true);
		allowance_start(&allowance, frames + contest->first.outside, throttle);
	} else {
		change_cgroup();
	}
	if (pager->kind == PAGER_POOL) {
		open_pool(&pool, pager, frames, disk);
		runner.pool = &pool;
	}
	supervise(contest, &runner, is_linux(pager) ? &allowance : NULL, outcome);
	if (runner.pool)
		close(pool.fd);
	changes_undo();
	if (disk && disk->device)
		disk_wait(disk->device);
}

void contest_run(struct contest *contest, const struct pager *pager, u64 frames,
		 struct outcome *outcome)
{
	changes_begin();
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	signal(SIGCONT, note_stop);
	for (bool throttle = false;;) {
		__atomic_store_n(&was_stopped, false, __ATOMIC_RELAXED);
		run_once(contest, pager, frames, throttle, outcome);
		if (__atomic_load_n(&was_stopped, __ATOMIC_RELAXED)) {
			report("doing that run again, as it was suspended");
		} else if (outcome->out_of_memory && !throttle) {
			/* At memory.max, Linux kills sooner than wait for a slow disk. */
			report("Linux's OOM killer ended that run; doing it again under memory.high");
			throttle = true;
		} else {
			break;
		}
	}
}

void contest_find_peak(struct contest *contest)
{
	const struct pager roomy = { .kind = PAGER_POOL };
	struct outcome *first = &contest->first;

	contest_run(contest, &roomy, roomy_frames(), first);
	if (first->signalled) {
		report("%s was killed in its first run, with plenty of memory: %s", contest->argv[0],
		       first->timed_out ? "it took longer than --timeout" : strsignal(first->status - 128));
		outcome_show_errors(first);
		exit(first->timed_out ? EXIT_FAILURE : first->status);
	}
	if (contest->disk)
		disk_claim(contest->disk, first->peak + first->outside);
}

bool contest_same_status(const struct contest *contest, const struct outcome *outcome)
{
	return outcome->status == contest->first.status && !outcome->signalled &&
	       !outcome->out_of_memory;
}

bool contest_same_output(const struct contest *contest, const struct outcome *outcome)
{
	return !memcmp(&outcome->output, &contest->first.output, sizeof(outcome->output));
}

void outcome_show_errors(const struct outcome *outcome)
{
	char text[TAIL_SIZE], *rest = strcpy(text, outcome->errors), *line;

	while ((line = strsep(&rest, "\n"))) {
		if (make_printable(line))
			fprintf(stderr, "  | %s\n", line);
	}
}
