// SPDX-License-Identifier: GPL-2.0
/* The cost of a first touch: in a pool, in anonymous memory and under userfaultfd. */
#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/syscall.h>

#include "bench/private.h"
#include "lib/message.h"

#define ROUNDS	15
#define PAGES	4096

/* The least that a pager in user space can do: answer each fault with a page of zeros. */
struct pager {
	int fd;
	u64 pages;
};

static void *serve_faults(void *data)
{
	const struct pager *pager = data;
	char *zeros = map_anonymous(1, MAP_PRIVATE);

	for (u64 served = 0; served < pager->pages; served++) {
		struct uffdio_copy copy = { .src = (uintptr_t)zeros, .len = getpagesize() };
		struct uffd_msg message;

		if (read(pager->fd, &message, sizeof(message)) != sizeof(message))
			die("cannot read from userfaultfd: %m");
		copy.dst = message.arg.pagefault.address & -copy.len;
		if (ioctl(pager->fd, UFFDIO_COPY, &copy))
			die("cannot answer a userfaultfd fault: %m");
	}
	unmap_pages(zeros, 1);
	return NULL;
}

/* Unmaps @base afterwards. */
static struct cost measure_fill(const struct live_pool *pool, char *base, u64 pages)
{
	struct meter meter = meter_start(pool);
	struct cost cost;

	fill(base, pages);
	cost = meter_stop(&meter);
	unmap_pages(base, pages);
	return cost;
}

/* A page's whole life in a program's heap. */
static struct cost measure_fill_and_unmap(const struct live_pool *pool, char *base, u64 pages,
					  const void *unused)
{
	struct meter meter = meter_start(pool);

	fill(base, pages);
	unmap_pages(base, pages);
	return meter_stop(&meter);
}

static struct cost measure_userfaultfd(u64 pages)
{
	struct pager pager = { .fd = syscall(SYS_userfaultfd, O_CLOEXEC), .pages = pages };
	char *base = map_anonymous(pages, MAP_PRIVATE);
	struct uffdio_api api = { .api = UFFD_API };
	struct uffdio_register range = {
		.range = { .start = (uintptr_t)base, .len = pages * getpagesize() },
		.mode = UFFDIO_REGISTER_MODE_MISSING,
	};
	struct cost cost;
	pthread_t thread;

	if (pager.fd < 0 || ioctl(pager.fd, UFFDIO_API, &api) ||
	    ioctl(pager.fd, UFFDIO_REGISTER, &range))
		die("cannot use userfaultfd: %m");
	if (pthread_create(&thread, NULL, serve_faults, &pager))
		die("cannot start a thread");
	cost = measure_fill(NULL, base, pages);
	pthread_join(thread, NULL);
	close(pager.fd);
	return cost;
}

static void compare_with_shared(struct bench *bench)
{
	struct row *shared = cost_row(bench, "against-shared", COST_OF_ONE, 1);
	struct row *pager = cost_row(bench, "against-userfaultfd", COST_OF_ONE, 0.2);
	u64 pages = bench_size(bench, PAGES);

	row_add_series(shared, bench->pool.policy, ROLE_SUBJECT);
	row_add_series(shared, "shared", ROLE_RIVAL);
	row_add_series(shared, "userfaultfd", ROLE_CONTEXT);
	shared->frames = 4 * pages;

	for_each_round(bench, ROUNDS) {
		struct live_pool pool;

		bench_pool_open(bench, &pool, shared->frames, 0);
		row_add_cost(shared, 0, measure_fill(&pool, map_region(&pool, pages), pages), pages);
		bench_pool_close(bench, &pool, false);
		row_add_cost(shared, 1, measure_fill(NULL, map_anonymous(pages, MAP_SHARED), pages),
			     pages);
		row_add_cost(shared, 2, measure_userfaultfd(pages / 4), pages / 4);
	}

	for (; pager->nr_series < shared->nr_series; pager->nr_series++)
		pager->series[pager->nr_series] = shared->series[pager->nr_series];
	pager->series[1].role = ROLE_CONTEXT;
	pager->series[2].role = ROLE_RIVAL;
	pager->frames = shared->frames;
	pager->has_events = shared->has_events;
	row_show(&bench->results, shared);
	row_show(&bench->results, pager);
}

void bench_first_touch(struct bench *bench)
{
	compare_with_shared(bench);
	compare_with_private(bench, "touch-and-unmap", ROUNDS, bench_size(bench, PAGES),
			     measure_fill_and_unmap, NULL);
}
