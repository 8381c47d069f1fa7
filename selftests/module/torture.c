// SPDX-License-Identifier: GPL-2.0
/*
 * The stress program's rounds; stress/stress.h describes the rest.
 *
 * There is one for each kind of store, and more until PAGELAB_TORTURE_SECONDS have
 * passed.  The first has the seed PAGELAB_TORTURE_SEED, and the others count up.
 */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "kselftest.h"
#include "lib/disk.h"
#include "lib/worker.h"
#include "stress/stress.h"

#define JOBS		(TENANTS + 2)
#define KILLS		6
#define BRIEF_KILLS	2
/* What a tenant's actors each get done, at most, before it is killed. */
#define MOST_STEPS	100
#define BRIEF_STEPS	repeats(25)
#define STORE_PAGES	8192L

struct totals {
	long steps, faults, written;
};

/* In each round. */
static int kills, most_steps;

static pid_t start_job(const struct round *round, int job, uint64_t *random)
{
	uint64_t seed = random_below(random, INT32_MAX);
	pid_t pid = fork_child();

	/* In both, so that neither has to wait for the other. */
	must(!setpgid(pid, pid));
	if (pid)
		return pid;
	if (job < TENANTS)
		tenant_run(round, job, seed);
	if (job == TENANTS)
		change_settings(round->pool, seed);
	read_reports();
}

/* Reap the dead of a job's group, or of all for -1.  False once nobody is left. */
static bool reap_some(pid_t who)
{
	int status;
	pid_t pid;

	while ((pid = waitpid(who, &status, WNOHANG)) > 0)
		if (WIFSIGNALED(status) && WTERMSIG(status) != SIGKILL)
			die("process %d died of signal %d", pid, WTERMSIG(status));
	return !pid;
}

static void kill_job(pid_t pid)
{
	must(!kill(-pid, SIGKILL));
	if (!eventually(!reap_some(-pid)))
		die("process %d, or a child of it, outlives SIGKILL", pid);
}

static void await_steps(const struct round *round, int tenant, long steps)
{
	int id;

	for (id = tenant * THREADS; id < (tenant + 1) * THREADS; id++) {
		const struct record *record = &round->records[id];
		long before, goal = record->steps + steps;

		while ((before = record->steps) < goal) {
			sleep_ms(50);
			if (!eventually(reap_some(-1) && record->steps > before))
				die("actor %d makes no progress:\n%s%s%s", id,
				    pool_report(round->pool, "settings"), pool_report(round->pool, "stat"),
				    pool_report(round->pool, "regions"));
		}
	}
}

static void run_jobs(const struct round *round, uint64_t *random)
{
	pid_t pids[JOBS];
	int job, n;

	for (job = 0; job < JOBS; job++)
		pids[job] = start_job(round, job, random);
	for (n = 0; n < kills; n++) {
		job = random_below(random, JOBS);
		await_steps(round, job % TENANTS, random_below(random, most_steps));
		kill_job(pids[job]);
		pids[job] = start_job(round, job, random);
	}
	for (job = 0; job < TENANTS; job++)
		await_steps(round, job, 1);
	for (job = 0; job < JOBS; job++)
		kill_job(pids[job]);
}

static int nameless_file(int directory, int flags, long pages)
{
	int fd = openat(directory, ".", O_TMPFILE | O_RDWR | flags, 0600);

	must(fd >= 0 && !ftruncate(fd, pages * PAGE));
	return fd;
}

static bool run_round(uint64_t seed, int store, int directory, struct totals *totals)
{
	struct round round = {
		.records = shared_alloc(ACTORS * sizeof(struct record)),
		.scratch = nameless_file(directory, O_DIRECT, 0),
	};
	int i;

	must(!prctl(PR_SET_CHILD_SUBREAPER, 1));
	/* No fault has a reason to fail, however slow the machine. */
	round.pool = pool_create_on(store, STORE_PAGES, 128, "fault_timeout=3600000");
	round.common = region_map(round.pool, COMMON_PAGES);
	for (i = 0; i < TENANTS; i++)
		tenant_prepare(&round, i, directory);

	run_jobs(&round, &seed);

	for (i = 0; i < TENANTS; i++)
		tenant_finish(&round, i);
	region_close(round.common);
	if (!eventually(pool_is_empty(round.pool)))
		die("the pool has not got everything back:\n%s", pool_report(round.pool, "stat"));

	for (i = 0; i < ACTORS; i++)
		totals->steps += round.records[i].steps;
	totals->faults += pool_faults(round.pool);
	totals->written += pool_stat(round.pool, "written");
	return true;
}

static long from_environment(const char *name, long otherwise)
{
	return getenv(name) ? atol(getenv(name)) : otherwise;
}

/* A loop device, which goes when it is closed, as the file system has the whole disk. */
static int open_spare_device(int directory)
{
	char *path = shell("modprobe loop && losetup --find --show /proc/%d/fd/%d", getpid(),
			   nameless_file(directory, 0, STORE_PAGES));
	int fd = disk_open(strsep(&path, "\n"));

	shell("losetup --detach $(readlink /proc/%d/fd/%d)", getpid(), fd);
	return fd;
}

static bool survives(long seed, long seconds, struct totals *totals)
{
	int directory = disk_format(DISK);
	int stores[] = { -1, open_spare_device(directory), nameless_file(directory, 0, STORE_PAGES) };
	long first = seed, deadline = now_ms() + seconds * 1000;

	for (; seed < first + COUNT(stores) || now_ms() < deadline; seed++) {
		ksft_print_msg("seed %ld\n", seed);
		/* In a process of its own, so that whatever it opens is closed. */
		if (reap(child_checks(run_round(seed, stores[seed % COUNT(stores)], directory, totals)))) {
			ksft_print_msg("to run that round again: make torture SEED=%ld\n", seed);
			return false;
		}
	}
	return true;
}

int main(void)
{
	long seconds = from_environment("PAGELAB_TORTURE_SECONDS", 0);
	long seed = from_environment("PAGELAB_TORTURE_SEED", 1);
	struct totals *totals = shared_alloc(sizeof(*totals));
	bool survived;

	kills = seconds ? KILLS : BRIEF_KILLS;
	most_steps = seconds ? MOST_STEPS : BRIEF_STEPS;
	ksft_print_header();
	ksft_set_plan(1);
	disk_reset();
	survived = !reap(child_checks(survives(seed, seconds, totals)));
	ksft_print_msg("%ld steps, %ld faults, %ld pages written\n", totals->steps, totals->faults,
		       totals->written);
	ksft_test_result(survived && totals->written, "every byte matches the model\n");
	disk_reset();
	ksft_finished();
}
