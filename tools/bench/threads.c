// SPDX-License-Identifier: GPL-2.0
/* The rate of faults in two threads, against one. */
#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>

#include "bench/crowd.h"
#include "lib/message.h"

#define ROUNDS		9
#define MAX_THREADS	2

/* A thread's share of the work: references to @crowd, or else first touches from @base. */
struct worker {
	struct crowd *crowd;
	char *base;
	u64 references;
	struct rng rng;
	pthread_barrier_t *barrier;
	double start, end;
};

static void *work(void *data)
{
	struct worker *worker = data;

	pthread_barrier_wait(worker->barrier);
	worker->start = microseconds();
	if (worker->crowd)
		touch_crowd(worker->crowd, &worker->rng, worker->references);
	else
		fill(worker->base, worker->references);
	worker->end = microseconds();
	return NULL;
}

/* A short round would be over before the scheduler had spread the threads out. */
static void start_on_cpu(pthread_t *thread, struct worker *worker, int nth)
{
	pthread_attr_t attributes;
	cpu_set_t cpus;

	sched_getaffinity(0, sizeof(cpus), &cpus);
	nth %= CPU_COUNT(&cpus);
	for (int cpu = 0; cpu < CPU_SETSIZE; cpu++)
		if (CPU_ISSET(cpu, &cpus) && nth--)
			CPU_CLR(cpu, &cpus);
	pthread_attr_init(&attributes);
	pthread_attr_setaffinity_np(&attributes, sizeof(cpus), &cpus);
	if (pthread_create(thread, &attributes, work, worker))
		die("cannot start a thread");
	pthread_attr_destroy(&attributes);
}

/* Divides @references between the threads, and returns the milliseconds that they took. */
static double run_threads(struct crowd *crowd, char *base, u64 references, int nr_threads)
{
	struct worker workers[MAX_THREADS];
	pthread_t threads[MAX_THREADS];
	pthread_barrier_t barrier;
	double start = 0, end = 0;

	references /= nr_threads;
	pthread_barrier_init(&barrier, NULL, nr_threads);
	for (int i = 0; i < nr_threads; i++) {
		workers[i] = (struct worker){ crowd, .references = references, .barrier = &barrier };
		if (crowd)
			workers[i].rng.state = rng_next(&crowd->rng);
		else
			workers[i].base = base + i * references * getpagesize();
		start_on_cpu(&threads[i], &workers[i], i);
	}
	for (int i = 0; i < nr_threads; i++) {
		pthread_join(threads[i], NULL);
		start = !i || workers[i].start < start ? workers[i].start : start;
		end = workers[i].end > end ? workers[i].end : end;
	}
	pthread_barrier_destroy(&barrier);
	return (end - start) / 1000;
}

/* Series 0 has two threads, and series 1 has one. */
static void measure(struct row *row, int side, const struct live_pool *pool, struct crowd *crowd,
		    char *base, u64 references)
{
	u64 before = crowd ? crowd_faults(crowd) : 0, faults;
	struct meter meter = meter_start(pool);
	double elapsed = run_threads(crowd, base, references, MAX_THREADS - side);
	struct cost cost = meter_stop(&meter);

	faults = crowd ? crowd_faults(crowd) - before : references;
	if (cost.has_events)
		row_add_cost(row, side, cost, faults);
	else
		series_add(&row->series[side], faults / elapsed);
}

static void measure_first_touch(const struct bench *bench, struct row *row, int side, bool in_pool)
{
	u64 pages = bench_size(bench, 8192);
	struct live_pool pool;
	char *base;

	if (in_pool)
		bench_pool_open(bench, &pool, 4 * pages, 0);
	base = in_pool ? map_region(&pool, pages) : map_anonymous(pages, MAP_SHARED);
	measure(row, side, in_pool ? &pool : NULL, NULL, base, pages);
	unmap_pages(base, pages);
	if (in_pool)
		bench_pool_close(bench, &pool, false);
}

static struct row *threads_row(struct bench *bench, const char *name, double target)
{
	struct row *row = row_new(&bench->results, name, RATE_UNIT, target);

	row->more_is_better = true;
	row_add_series(row, "two threads", ROLE_SUBJECT);
	row_add_series(row, "one thread", ROLE_RIVAL);
	return row;
}

void bench_threads(struct bench *bench)
{
	struct row *major = threads_row(bench, "major-fault", 1.6);
	struct row *first = threads_row(bench, "first-touch", 1.6);
	/* What this machine gives Linux's own fault path. */
	struct row *shared = threads_row(bench, "linux-first-touch", 0);
	struct crowd crowd;

	major->frames = bench_size(bench, 2048);
	crowd_open(bench, &crowd, major->frames, 1, true);
	for_each_round(bench, ROUNDS)
		for (int i = 0; i < 2; i++)
			measure(major, i, &crowd.pool, &crowd, NULL, bench_size(bench, 2048));
	crowd_close(bench, &crowd);
	row_show(&bench->results, major);

	for_each_round(bench, ROUNDS) {
		for (int i = 0; i < 2; i++)
			measure_first_touch(bench, first, i, true);
		for (int i = 0; i < 2; i++)
			measure_first_touch(bench, shared, i, false);
	}
	row_show(&bench->results, first);
	row_show(&bench->results, shared);
}
