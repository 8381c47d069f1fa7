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
#include "lib/cgroup.h"
#include "lib/disk.h"
#include "lib/kernel.h"
#include "lib/worker.h"
#include "stress/stress.h"

#define JOBS		(TENANTS + 3)
#define KILLS		6
#define BRIEF_KILLS	2
/* What a tenant's actors each get done, at most, before it is killed. */
#define MOST_STEPS	100
#define BRIEF_STEPS	repeats(25)
#define STORE_PAGES	8192L
#define AUDIT		"/sys/module/pagelab/parameters/audit"

struct totals {
	long steps, faults, written, given_back, audits;
};

/* In each round. */
static int kills, most_steps;

static pid_t start_job(const struct round *round, int job, uint64_t *random)
{
	uint64_t seed = random_below(random, INT32_MAX);
	pid_t pid;

	if (job < TENANTS)
		cgroup_create(tenant_cgroups[job]);
	pid = fork_child();
	/* In both, so that neither has to wait for the other. */
	must(!setpgid(pid, pid));
	if (pid)
		return pid;
	if (job < TENANTS)
		tenant_run(round, job, seed);
	if (job == TENANTS)
		change_settings(round->pool, seed);
	if (job == TENANTS + 1)
		disturb_machine(round->directory, seed);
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

static void kill_job(int job, pid_t pid)
{
	must(!kill(-pid, SIGKILL));
	if (!eventually(!reap_some(-pid)))
		die("process %d, or a child of it, outlives SIGKILL", pid);
	if (job < TENANTS)
		cgroup_remove(tenant_cgroups[job]);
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
		kill_job(job, pids[job]);
		pids[job] = start_job(round, job, random);
	}
	for (job = 0; job < TENANTS; job++)
		await_steps(round, job, 1);
	for (job = 0; job < JOBS; job++)
		kill_job(job, pids[job]);
	disk_thaw(round->directory);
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
		.directory = directory,
		.scratch = nameless_file(directory, O_DIRECT, 0),
	};
	int i;

	must(!prctl(PR_SET_CHILD_SUBREAPER, 1));
	/* No fault has a reason to fail, however slow the machine. */
	round.pool = pool_create_on(store, STORE_PAGES, 128, "fault_timeout=3600000");
	round.common = region_map(round.pool, COMMON_PAGES);
	for (i = 0; i < TENANTS; i++)
		tenant_prepare(&round, i);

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
	totals->given_back += pool_stat(round.pool, "evicted_pressure");
	totals->audits += pool_stat(round.pool, "audits");
	return true;
}

static long from_environment(const char *name, long otherwise)
{
	return getenv(name) ? atol(getenv(name)) : otherwise;
}

static bool survives(long seed, long seconds, struct totals *totals)
{
	int directory = disk_format(DISK);
	int stores[] = { -1, loop_open(memory_file(STORE_PAGES)), nameless_file(directory, 0, STORE_PAGES) };
	long first = seed, deadline = now_ms() + seconds * 1000;

	for (; seed < first + COUNT(stores) || now_ms() < deadline; seed++) {
		ksft_print_msg("seed %ld\n", seed);
		/* In a process of its own, so that whatever it opens is closed. */
		if (reap(child_checks(run_round(seed, stores[seed % COUNT(stores)], directory, totals)))) {
			ksft_print_msg("to run that round again: make torture SEED=%ld\n", seed);
			cgroups_reset();
			disk_thaw(directory);
			return false;
		}
	}
	return true;
}

int main(void)
{
	static const char *const options[] = { "MEMCG", "EXT4_FS", "BLK_DEV_LOOP", "CROSS_MEMORY_ATTACH" };
	long seconds = from_environment("PAGELAB_TORTURE_SECONDS", 0);
	long seed = from_environment("PAGELAB_TORTURE_SEED", 1);
	struct totals *totals = shared_alloc(sizeof(*totals));
	char *audited = read_text(AUDIT);
	bool survived;
	int i;

	kills = seconds ? KILLS : BRIEF_KILLS;
	most_steps = seconds ? MOST_STEPS : BRIEF_STEPS;
	ksft_print_header();
	for (i = 0; i < COUNT(options); i++)
		if (!kernel_has(options[i]))
			ksft_exit_skip("this kernel has no CONFIG_%s\n", options[i]);
	ksft_set_plan(1);
	disk_reset();
	must(!try_write_text(AUDIT, "1"));
	survived = !reap(child_checks(survives(seed, seconds, totals)));
	must(!try_write_text(AUDIT, audited));
	ksft_print_msg("%ld steps, %ld faults, %ld pages written, %ld given back, %ld audits\n",
		       totals->steps, totals->faults, totals->written, totals->given_back, totals->audits);
	ksft_test_result(survived && totals->written && totals->audits, "every byte matches the model\n");
	cgroups_reset();
	disk_reset();
	ksft_finished();
}
