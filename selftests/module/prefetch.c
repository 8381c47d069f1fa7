// SPDX-License-Identifier: GPL-2.0
/* Choosing a prefetcher, and what the default finds.  cluster.c has plain runs, and random access. */
#include "lib/disk-test.h"

#define FRAMES	256
#define PAGES	768

/* Check and rewrite every page of @version, in @nr walks that take turns.  Odd ones go down. */
static long wrong_in_walks(const struct region *region, long nr, long stride, long version)
{
	long part = PAGES / nr, wrong = 0, column, offset, walk;

	for (column = 0; column < stride; column++) {
		for (offset = column; offset < part; offset += stride) {
			for (walk = 0; walk < nr; walk++) {
				long page = walk * part + (walk % 2 ? part - 1 - offset : offset);

				wrong += wrong_pages(region, page, 1, version);
				fill(region, page, 1, version + 1);
			}
		}
	}
	return wrong;
}

TEST(a_stride_is_found_and_reported)
{
	struct pool *pool = pool_create(FRAMES, "");
	long used;

	EXPECT_EQ(1, count_matches(pool_report(pool, "settings"), "\nprefetch streams\n"));
	EXPECT_EQ(0, wrong_in_walks(region_stored(pool, PAGES), 1, 5, 1));
	EXPECT_LE(pool_stat(pool, "fault_major"), PAGES * 15 / 100);

	used = pool_stat(pool, "prefetch_used");
	EXPECT_EQ(100 * used / (used + pool_stat(pool, "fault_major")),
		  pool_stat(pool, "prefetch_coverage"));
	EXPECT_EQ(100 * used / pool_stat(pool, "prefetch_read"), pool_stat(pool, "prefetch_accuracy"));
}

TEST_F(disk, so_are_sixteen_streams)
{
	struct pool *pool = pool_create_on(disk_open(DISK), 2 * PAGES, FRAMES, "");
	struct region *region = region_stored(pool, PAGES);

	EXPECT_EQ(0, wrong_in_walks(region, 16, 1, 1));
	TH_LOG("%ld major faults", pool_stat(pool, "fault_major"));
	EXPECT_LE(pool_stat(pool, "fault_major"), PAGES * 15 / 100);
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 2));
}

TEST(a_change_of_prefetcher_holds_for_regions_that_are_there)
{
	struct pool *pool = pool_create(FRAMES, "prefetch=none");
	struct region *region = region_stored(pool, FRAMES / 2);
	long read;

	touch(region, 0, 32);
	EXPECT_EQ(0, pool_stat(pool, "prefetch_read"));
	pool_set(pool, "prefetch=sequential");
	touch(region, 32, 32);
	read = pool_stat(pool, "prefetch_read");
	EXPECT_GT(read, 16);

	pool_set(pool, "prefetch=none");
	EXPECT_EQ(0, wrong_pages(region, 0, FRAMES / 2, 1));
	EXPECT_EQ(read, pool_stat(pool, "prefetch_read"));
	EXPECT_EQ(-EINVAL, try_set(pool, 0, "prefetch=clock"));
	EXPECT_NE(NULL, strstr(pool->message, "none, sequential, streams"));
}

TEST(it_can_change_under_load)
{
	static const char *const names[] = { "streams", "sequential", "none" };
	struct pool *pool = pool_create(FRAMES, "");
	struct region *region = region_stored(pool, PAGES);
	pid_t child = child_checks(!wrong_in_walks(region, 2, 1, 1));
	long turn;

	for (turn = 0; process_state(child) != 'Z'; turn++) {
		pool_set(pool, text_of("prefetch=%s", names[turn % 3]));
		sleep_ms(2);
	}
	EXPECT_EQ(0, reap(child));
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 2));
}

TEST_HARNESS_MAIN
