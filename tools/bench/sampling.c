// SPDX-License-Identifier: GPL-2.0
/* What software sampling costs a program that loops over its pages, and what it reads. */
#include <math.h>

#include "bench/arena.h"

#define ROUNDS		3
#define HOT_PAGES	20000
/* With the default window, that many of those. */
#define WARM_SECONDS	2
#define SECONDS		4

/* Returns the touches that it made. */
static u64 loop_for(char *base, u64 pages, double seconds)
{
	double end = monotonic_seconds() + seconds;
	size_t size = getpagesize();
	u64 touches = 0;

	do {
		for (u64 page = 0; page < pages; page++)
			(void)*(volatile char *)(base + page * size);
		touches += pages;
	} while (monotonic_seconds() < end);
	return touches;
}

/* Adds a round to @speed, and returns the estimate's error in percent. */
static double measure(const struct bench *bench, struct row *speed, unsigned int side, u64 pages)
{
	const char *setting = side ? "sampling=hardware" : "sampling=software";
	double scale = bench->quick ? 0.1 : 1, error;
	struct live_pool pool;
	struct meter meter;
	u64 touches;
	char *base;

	bench_pool_open(bench, &pool, speed->frames, 0);
	pool_change(&pool, 0, &(struct pool_options){ .settings = &setting, .nr_settings = 1 });
	base = map_region(&pool, pages);
	fill(base, pages);
	loop_for(base, pages, WARM_SECONDS * scale);

	meter = meter_start(&pool);
	touches = loop_for(base, pages, SECONDS * scale);
	row_add_cost(speed, side, meter_stop(&meter), touches / pages);
	error = fabs(100.0 * pool_stat(&pool, "working_set") / pages - 100);

	unmap_pages(base, pages);
	bench_pool_close(bench, &pool, false);
	return error;
}

void bench_sampling(struct bench *bench)
{
	struct row *speed = cost_row(bench, "pass", COST_OF_ONE, 2);
	struct row *error = row_new(&bench->results, "estimate", "percent off", 10);
	u64 pages = bench_size(bench, HOT_PAGES);

	row_add_series(speed, "software", ROLE_SUBJECT);
	row_add_series(speed, "hardware", ROLE_RIVAL);
	row_add_series(error, "software", ROLE_SUBJECT);
	row_add_series(error, "hardware", ROLE_CONTEXT);
	speed->frames = 2 * pages;
	error->frames = speed->frames;

	for (unsigned int round = 0; round < bench_repeats(bench, ROUNDS); round++)
		for (unsigned int side = 0; side < speed->nr_series; side++)
			series_add(&error->series[side], measure(bench, speed, side, pages));
	row_show(&bench->results, speed);
	row_show(&bench->results, error);
}
