// SPDX-License-Identifier: GPL-2.0
/* The order of a store's requests.  The disk stalls while they queue up, and then runs. */
#include <pthread.h>

#include "lib/disk-test.h"

#define FRAMES	1024
#define BACKLOG	8

/* A child that faults on a stored page, and whose read has been queued. */
static pid_t start_reading(const struct region *region, long page)
{
	long before = region_stat(region, "resident");
	pid_t child = child_checks(!wrong_pages(region, page, 1, 1));

	must(eventually(region_stat(region, "resident") > before));
	return child;
}

/* A child that pages a dirty region out, and whose writes have been queued. */
static pid_t start_writing(const struct region *region)
{
	pid_t child = child_checks(!try_advise(region, PAGELAB_ADVISE_PAGEOUT, 0, region->pages));

	must(eventually(!region_stat(region, "resident") && process_state(child) == 'D'));
	return child;
}

static struct region *dirty_region(struct pool *pool, long pages)
{
	struct region *region = region_map(pool, pages);

	fill(region, 0, pages, 1);
	return region;
}

static void stall_and_record(const struct pool *pool)
{
	faulty_stall();
	events_start(pool, "read writeback");
}

/* Let the disk run, and count the requests that were done before the first of @region. */
static long requests_before(const struct region *region, pid_t child)
{
	char *events, *first;

	faulty_heal();
	must(!reap(child));
	events = events_stop();
	first = strstr(events, text_of(" region=%u ", region->id));
	must(first);
	*first = '\0';
	return count_matches(events, " pool=") - 1;
}

TEST_F(disk, a_fault_goes_before_write_back_and_prefetch)
{
	struct pool *pool = faulty_pool(FRAMES, "io_depth=1");
	struct region *faulting = region_stored(pool, 8), *ahead = region_stored(pool, 256);
	struct region *dirty = dirty_region(pool, 256);

	stall_and_record(pool);
	start_writing(dirty);
	advise(ahead, PAGELAB_ADVISE_PREFETCH, 0, 256);
	EXPECT_GE(pool_stat(pool, "io_queued"), BACKLOG);
	EXPECT_EQ(1, requests_before(faulting, start_reading(faulting, 3)));
}

/* Regions take turns, so it takes several to keep another's request waiting. */
static void stall_behind_writers(struct pool *pool)
{
	struct region *dirty[4];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(dirty); i++)
		dirty[i] = dirty_region(pool, 64);
	must(eventually(!pool_stat(pool, "in_io")));
	stall_and_record(pool);
	for (i = 0; i < ARRAY_SIZE(dirty); i++)
		start_writing(dirty[i]);
}

TEST_F(disk, a_queued_prefetch_goes_to_the_front_when_it_is_faulted_on)
{
	struct pool *pool = faulty_pool(FRAMES, "io_depth=1 cluster=4");
	struct region *region = region_stored(pool, 64);
	long late, hurried;
	pid_t child;

	touch(region, 0, 32);
	stall_behind_writers(pool);
	late = pool_stat(pool, "prefetch_late");
	hurried = pool_stat(pool, "io_hurried");
	/* It uses up what has been read, which queues more, and then waits for that. */
	child = child_checks(!wrong_pages(region, 32, 32, 1));
	ASSERT_TRUE(eventually(pool_stat(pool, "prefetch_late") == late + 1));
	EXPECT_EQ(hurried + 1, pool_stat(pool, "io_hurried"));
	EXPECT_EQ(1, requests_before(region, child));
}

TEST_F(disk, so_does_a_read_that_was_advised)
{
	struct pool *pool = faulty_pool(FRAMES, "io_depth=1");
	struct region *region = region_stored(pool, 8);
	pid_t child;

	stall_behind_writers(pool);
	advise(region, PAGELAB_ADVISE_PREFETCH, 0, 8);
	child = child_checks(!wrong_pages(region, 5, 1, 1));
	ASSERT_TRUE(eventually(pool_stat(pool, "io_hurried")));
	EXPECT_EQ(1, requests_before(region, child));
}

TEST_F(disk, one_region_cannot_starve_another_of_reads)
{
	struct pool *pool = faulty_pool(FRAMES, "io_depth=1 cluster=1");
	struct region *quiet = region_stored(pool, 8), *thrashing = region_stored(pool, BACKLOG);
	long page;

	stall_and_record(pool);
	for (page = 0; page < BACKLOG; page++)
		start_reading(thrashing, page);
	EXPECT_LE(requests_before(quiet, start_reading(quiet, 3)), 2);
}

TEST_F(disk, one_region_cannot_starve_another_of_writes)
{
	struct pool *pool = faulty_pool(FRAMES, "io_depth=1");
	struct region *quiet = dirty_region(pool, 8), *thrashing = dirty_region(pool, BACKLOG * 32);

	stall_and_record(pool);
	start_writing(thrashing);
	EXPECT_LE(requests_before(quiet, start_writing(quiet)), 2);
}

TEST_F(disk, faults_wait_together_and_share_a_read)
{
	struct pool *pool = faulty_pool(FRAMES, "cluster=1");
	struct region *region = region_stored(pool, 8);
	long queued = pool_stat(pool, "io_queued");
	pid_t children[3];
	int i;

	faulty_stall();
	children[0] = start_reading(region, 0);
	children[1] = start_reading(region, 5);
	children[2] = child_checks(!wrong_pages(region, 5, 1, 1));
	ASSERT_TRUE(eventually(process_state(children[2]) == 'D'));
	EXPECT_EQ(queued, pool_stat(pool, "io_queued"));

	faulty_heal();
	for (i = 0; i < 3; i++)
		EXPECT_EQ(0, reap(children[i]));
	EXPECT_EQ(2, pool_stat(pool, "read"));
}

static void *read_first_page(void *region)
{
	return (void *)wrong_pages(region, 0, 1, 1);
}

TEST_F(disk, a_waiting_fault_does_not_hold_up_its_process)
{
	struct pool *pool = faulty_pool(FRAMES, "");
	struct region *region = region_stored(pool, 8), *fresh;
	pthread_t thread;
	void *wrong;

	faulty_stall();
	must(!pthread_create(&thread, NULL, read_first_page, region));
	ASSERT_TRUE(eventually(region_stat(region, "resident")));

	/* Each of these needs the mmap lock, the VMA's or the pool's. */
	EXPECT_EQ(0, munmap(page_at(region, 4), 4 * PAGE));
	fresh = dirty_region(pool, 8);
	EXPECT_EQ(0, reap(child_checks(!wrong_pages(fresh, 0, 8, 1))));

	faulty_heal();
	pthread_join(thread, &wrong);
	EXPECT_EQ(NULL, wrong);
	EXPECT_EQ(1, pool_stat(pool, "fault_major"));
}

TEST_HARNESS_MAIN
