// SPDX-License-Identifier: GPL-2.0
/* Rows that compare a private region with Linux's private memory, a page at a time. */
#include <sys/mman.h>

#include "bench/private.h"

void compare_with_private(struct bench *bench, const char *name, unsigned int rounds, u64 pages,
			  private_work work, const void *data)
{
	struct row *row = cost_row(bench, name, COST_OF_ONE, 0);

	row_add_series(row, bench->pool.policy, ROLE_SUBJECT);
	row_add_series(row, "private", ROLE_RIVAL);
	row->frames = 4 * pages;
	for_each_round(bench, rounds) {
		struct live_pool pool;

		bench_pool_open(bench, &pool, row->frames, 0);
		row_add_cost(row, 0, work(&pool, map_private_region(&pool, pages), pages, data), pages);
		bench_pool_close(bench, &pool, false);
		row_add_cost(row, 1, work(NULL, map_anonymous(pages, MAP_PRIVATE), pages, data), pages);
	}
	row_show(&bench->results, row);
}
