// SPDX-License-Identifier: GPL-2.0
/* The cost of fork, and of the faults after it, against Linux's private memory. */
#include "bench/private.h"
#include "bench/spawn.h"
#include "lib/message.h"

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
static struct cost measure(const struct live_pool *pool, char *base, u64 pages, const void *data)
{
	const struct plan *plan = data;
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

void bench_fork(struct bench *bench)
{
	for (size_t i = 0; i < ARRAY_SIZE(plans); i++)
		compare_with_private(bench, plans[i].name, ROUNDS, bench_size(bench, PAGES),
				     measure, &plans[i]);
}
