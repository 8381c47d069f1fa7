// SPDX-License-Identifier: GPL-2.0
/* The cost of fork, and of the faults after it, against Linux's private memory. */
#include <sys/mman.h>

#include "bench/arena.h"
#include "bench/linux.h"
#include "lib/report.h"

#define ROUNDS	9
#define PAGES	8192

enum use {
	USE_NOTHING,
	USE_READ,
	USE_WRITE,
};

static const struct plan {
	const char *name;
	enum use parent, child;
} plans[] = {
	{ "child-exits", USE_NOTHING, USE_NOTHING },
	{ "both-read", USE_READ, USE_READ },
	{ "child-writes", USE_NOTHING, USE_WRITE },
};

static void use_all(char *base, u64 pages, enum use use)
{
	for (u64 page = 0; use != USE_NOTHING && page < pages; page++)
		touch(base, page, use == USE_WRITE);
}

/* From the fork until the child has gone.  Unmaps @base afterwards. */
static struct cost measure(const struct plan *plan, const struct live_pool *pool, char *base,
			   u64 pages)
{
	struct meter meter;
	struct cost cost;
	pid_t child;

	fill(base, pages);
	meter = meter_start(pool);
	child = child_start();
	use_all(base, pages, child ? plan->parent : plan->child);
	if (!child)
		_exit(EXIT_SUCCESS);
	if (child_wait(child))
		die("a child failed after fork, under %s", pool ? "pagelab" : "Linux");
	cost = meter_stop(&meter);
	unmap_pages(base, pages);
	return cost;
}

static void compare(struct bench *bench, const struct plan *plan)
{
	struct row *row = cost_row(bench, plan->name, COST_OF_ONE, 0);
	u64 pages = bench_size(bench, PAGES);

	row_add_series(row, bench->pool.policy, ROLE_SUBJECT);
	row_add_series(row, "private", ROLE_RIVAL);
	row->frames = 4 * pages;
	for_each_round(bench, ROUNDS) {
		struct live_pool pool;

		bench_pool_open(bench, &pool, row->frames, 0);
		row_add_cost(row, 0, measure(plan, &pool, map_private_region(&pool, pages), pages),
			     pages);
		bench_pool_close(bench, &pool, false);
		row_add_cost(row, 1, measure(plan, NULL, map_anonymous(pages, MAP_PRIVATE), pages),
			     pages);
	}
	row_show(&bench->results, row);
}

void bench_fork(struct bench *bench)
{
	for (size_t i = 0; i < ARRAY_SIZE(plans); i++)
		compare(bench, &plans[i]);
}
