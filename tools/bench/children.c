// SPDX-License-Identifier: GPL-2.0
/* What a child costs its parent among many living children, against among few. */
#include <signal.h>

#include "bench/arena.h"
#include "bench/spawn.h"
#include "lib/alloc.h"

#define ROUNDS		5
#define PAGES		64
#define CHILDREN	400

/* From the first fork, through the parent's writes, until all have gone. */
static struct cost measure(const struct live_pool *pool, u64 nr)
{
	char *base = map_private_region(pool, PAGES);
	pid_t *children = xcalloc(nr, sizeof(*children));
	struct meter meter;
	struct cost cost;

	fill(base, PAGES);
	meter = meter_start(pool);
	for (u64 i = 0; i < nr; i++) {
		children[i] = child_start();
		if (!children[i])
			_exit(pause());
	}
	fill(base, PAGES);
	for (u64 i = 0; i < nr; i++)
		kill(children[i], SIGKILL);
	for (u64 i = 0; i < nr; i++)
		child_wait(children[i]);
	cost = meter_stop(&meter);

	unmap_pages(base, PAGES);
	free(children);
	return cost;
}

void bench_children(struct bench *bench)
{
	struct row *row = cost_row(bench, "ten-times-more", COST_OF_ONE, 1.5);
	u64 many = bench_size(bench, CHILDREN);
	struct live_pool pool;

	row_add_series(row, "many", ROLE_SUBJECT);
	row_add_series(row, "a tenth", ROLE_RIVAL);
	row->frames = 16 * PAGES;
	bench_pool_open(bench, &pool, row->frames, 0);
	for_each_round(bench, ROUNDS) {
		row_add_cost(row, 0, measure(&pool, many), many);
		row_add_cost(row, 1, measure(&pool, many / 10), many / 10);
	}
	bench_pool_close(bench, &pool, false);
	row_show(&bench->results, row);
}
