// SPDX-License-Identifier: GPL-2.0
/* What a pool's daemon costs while nothing faults, and how good its estimate is. */
#include <fcntl.h>
#include <glob.h>
#include <math.h>

#include "bench/arena.h"
#include "experiment/gen/random.h"
#include "lib/alloc.h"
#include "lib/files.h"
#include "lib/message.h"

/* With the default window, that many of those.  A sample takes four to grow. */
#define WARM_SECONDS	5
#define SECONDS		3
/* Between passes, so that each page of the set is used in every window. */
#define NAP_US		200000
/* An emulated CPU runs about this many instructions in a microsecond, where a count has 1,000. */
#define EMULATED_SPEED	200

static const unsigned int sizes_in_mib[] = { 128, 1280 };

static const struct hot_set {
	unsigned int percent;
	bool scattered;
} hot_sets[] = {
	{ 100, false }, { 50, false }, { 50, true }, { 10, false }, { 10, true },
	{ 1, false }, { 1, true },
};

struct reading {
	double share, error;
};

static bool read_task(const char *task, const char *file, char *text, size_t size)
{
	char path[64];

	snprintf(path, sizeof(path), "%s/%s", task, file);
	return read_text(AT_FDCWD, path, text, size);
}

/* The time for which the pool's daemon has run. */
static double daemon_seconds(const struct live_pool *pool)
{
	char name[128], text[128];
	double seconds = -1;
	glob_t tasks = {};

	snprintf(name, sizeof(name), "pagelab/%s\n", pool->name);
	glob("/proc/[0-9]*", 0, NULL, &tasks);
	for (size_t i = 0; i < tasks.gl_pathc; i++)
		if (read_task(tasks.gl_pathv[i], "comm", text, sizeof(text)) && !strcmp(text, name) &&
		    read_task(tasks.gl_pathv[i], "schedstat", text, sizeof(text)))
			seconds = strtod(text, NULL) / 1e9;
	globfree(&tasks);
	if (seconds < 0)
		die("cannot find the time of the pool's daemon in /proc");
	return seconds;
}

/* Returns the worst error of the estimate, in percent. */
static double use_for(const struct live_pool *pool, char *base, const u32 *hot, u64 nr,
		      double seconds)
{
	double end = monotonic_seconds() + seconds, error = 0;

	do {
		for (u64 i = 0; i < nr; i++)
			touch(base, hot[i], false);
		usleep(NAP_US);
		error = fmax(error, fabs(100.0 * pool_stat(pool, "working_set") / nr - 100));
	} while (monotonic_seconds() < end);
	return error;
}

static struct reading measure(const struct bench *bench, const struct live_pool *pool, char *base,
			      u64 pages, const struct hot_set *set)
{
	u64 nr = 0, wanted = pages * set->percent / 100, first = (pages - wanted) / 3;
	double scale = bench->quick ? 0.05 : 1, start, spent;
	u32 *hot = xcalloc(wanted, sizeof(*hot));
	struct rng rng = { bench->seed };
	struct reading reading;

	for (u64 page = 0; nr < wanted; page++)
		if (set->scattered ? rng_below(&rng, pages - page) < wanted - nr : page >= first)
			hot[nr++] = page;

	use_for(pool, base, hot, nr, WARM_SECONDS * scale);
	spent = daemon_seconds(pool);
	start = monotonic_seconds();
	reading.error = use_for(pool, base, hot, nr, SECONDS * scale);
	reading.share = 100 * (daemon_seconds(pool) - spent) / (monotonic_seconds() - start);
	if (bench->counted)
		reading.share *= 1000 / EMULATED_SPEED;
	free(hot);
	return reading;
}

static void add_row(struct bench *bench, const char *unit, double target, unsigned int mib,
		    const struct hot_set *set, double value)
{
	struct row *row;
	char name[64];

	snprintf(name, sizeof(name), "%lluM-%u%%%s", bench_size(bench, mib), set->percent,
		 set->scattered ? "-scattered" : "");
	row = row_new(&bench->results, name, unit, target);
	row->frames = bench_size(bench, MIB_IN_PAGES(mib)) * 9 / 8;
	series_add(row_add_series(row, bench->pool.policy, ROLE_SUBJECT), value);
	row_show(&bench->results, row);
}

static void measure_size(struct bench *bench, unsigned int mib)
{
	const char *unit = bench->counted ? "percent of a slow CPU" : "percent of a CPU";
	u64 pages = bench_size(bench, MIB_IN_PAGES(mib));
	struct reading readings[ARRAY_SIZE(hot_sets)];
	struct live_pool pool;
	char *base;

	bench_need_memory(pages * 9 / 8);
	bench_pool_open(bench, &pool, pages * 9 / 8, 0);
	base = map_region(&pool, pages);
	fill(base, pages);
	for (size_t i = 0; i < ARRAY_SIZE(hot_sets); i++)
		readings[i] = measure(bench, &pool, base, pages, &hot_sets[i]);
	unmap_pages(base, pages);
	bench_pool_close(bench, &pool, false);

	for (size_t i = 0; i < ARRAY_SIZE(hot_sets); i++)
		add_row(bench, unit, 2, mib, &hot_sets[i], readings[i].share);
	for (size_t i = 0; i < ARRAY_SIZE(hot_sets); i++)
		add_row(bench, "percent off, at worst", 5, mib, &hot_sets[i], readings[i].error);
}

void bench_sampling_cost(struct bench *bench)
{
	for (size_t i = 0; i < ARRAY_SIZE(sizes_in_mib); i++)
		measure_size(bench, sizes_in_mib[i]);
}
