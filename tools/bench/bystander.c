// SPDX-License-Identifier: GPL-2.0
/* The longest fault of a small process, while its pool works on a neighbour's gigabyte. */
#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/mman.h>

#include "bench/arena.h"
#include "bench/spawn.h"
#include "lib/message.h"

#define ROUNDS		3
#define MIB		1024
#define TARGET_MS	20
/* With the default window, that many of those. */
#define HOLD_SECONDS	2

/* The neighbour. */
struct giant {
	const struct bench *bench;
	struct live_pool pool;
	char *base;
	u64 pages;
};

/* Shared with the bystander. */
struct watch {
	_Atomic u64 faults;
	_Atomic double longest;
};

static void set(const struct giant *giant, const char *setting)
{
	pool_change(&giant->pool, 0, &(struct pool_options){ .settings = &setting, .nr_settings = 1 });
}

static void keep_using(struct giant *giant, u64 pages)
{
	double end = monotonic_seconds() + HOLD_SECONDS * (giant->bench->quick ? 0.1 : 1);

	while (monotonic_seconds() < end)
		fill(giant->base, pages);
}

/* What the machine does to the bystander by itself: the neighbour is busy, and the pool is not. */
static void spin(struct giant *giant)
{
	set(giant, "window=3600000");
	keep_using(giant, 1);
	set(giant, "window=auto");
}

static void hold(struct giant *giant)
{
	keep_using(giant, giant->pages);
}

static void change_policy(struct giant *giant)
{
	const char *own = giant->bench->pool.policy;

	set(giant, strcmp(own, "lru") ? "policy=lru" : "policy=clock");
	pool_change(&giant->pool, 0, &(struct pool_options){ .policy = own });
}

static void fork_once(struct giant *giant)
{
	pid_t child = child_start();

	if (!child)
		_exit(EXIT_SUCCESS);
	child_wait(child);
}

static void unmap(struct giant *giant)
{
	unmap_pages(giant->base, giant->pages);
	while (pool_stat(&giant->pool, "regions") > 1)
		usleep(10000);
}

static const struct job {
	const char *name;
	void (*run)(struct giant *giant);
	double target;
} jobs[] = {
	{ "nothing", spin, 0 },
	{ "sampled", hold, TARGET_MS },
	{ "new-policy", change_policy, TARGET_MS },
	{ "forked", fork_once, TARGET_MS },
	{ "unmapped", unmap, TARGET_MS },
};

static _Noreturn void stand_by(const struct live_pool *pool, struct watch *watch)
{
	char *page = map_region(pool, 1);

	for (;;) {
		double start;

		madvise(page, getpagesize(), MADV_DONTNEED);
		start = monotonic_seconds();
		touch(page, 0, true);
		watch->longest = fmax(watch->longest, monotonic_seconds() - start);
		watch->faults++;
	}
}

/* Until the fault that is under way has been timed. */
static void await_fault(const struct watch *watch)
{
	double deadline = monotonic_seconds() + 60;
	u64 faults = watch->faults;

	while (watch->faults < faults + 2) {
		if (monotonic_seconds() > deadline)
			die("the bystander has stopped");
		usleep(1000);
	}
}

static void run_round(const struct bench *bench, struct row **rows)
{
	struct giant giant = { bench, .pages = bench_size(bench, MIB_IN_PAGES(MIB)) };
	struct watch *watch = (struct watch *)map_anonymous(1, MAP_SHARED);
	pid_t bystander;

	bench_pool_open(bench, &giant.pool, giant.pages + giant.pages / 8, 0);
	bystander = child_start();
	if (!bystander)
		stand_by(&giant.pool, watch);
	kill(bystander, SIGSTOP);
	giant.base = map_private_region(&giant.pool, giant.pages);
	fill(giant.base, giant.pages);
	kill(bystander, SIGCONT);

	for (size_t i = 0; i < ARRAY_SIZE(jobs); i++) {
		await_fault(watch);
		watch->longest = 0;
		jobs[i].run(&giant);
		await_fault(watch);
		series_add(&rows[i]->series[0], watch->longest * 1000);
		rows[i]->frames = giant.pages + giant.pages / 8;
	}
	kill(bystander, SIGKILL);
	child_wait(bystander);
	unmap_pages((char *)watch, 1);
	bench_pool_close(bench, &giant.pool, false);
}

void bench_bystander(struct bench *bench)
{
	struct row *rows[ARRAY_SIZE(jobs)];

	bench_need_memory(bench_size(bench, MIB_IN_PAGES(MIB)) * 9 / 8);
	for (size_t i = 0; i < ARRAY_SIZE(jobs); i++) {
		rows[i] = row_new(&bench->results, jobs[i].name, "milliseconds", jobs[i].target);
		row_add_series(rows[i], "longest fault", ROLE_SUBJECT);
	}
	for (unsigned int round = 0; round < bench_repeats(bench, ROUNDS); round++)
		run_round(bench, rows);
	for (size_t i = 0; i < ARRAY_SIZE(jobs); i++)
		row_show(&bench->results, rows[i]);
}
