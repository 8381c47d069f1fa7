// SPDX-License-Identifier: GPL-2.0
/* The pageout daemon and its clock: what it keeps, when it runs and how fast. */
#include "lib/test.h"

#define HOT	32
#define STREAM	5000

FIXTURE(hot_pages) {};
FIXTURE_SETUP(hot_pages) {}
FIXTURE_TEARDOWN(hot_pages) {}

FIXTURE_VARIANT(hot_pages) {
	const char *settings;
	long stream;
	bool survive;
};

FIXTURE_VARIANT_ADD(hot_pages, by_default) { "", STREAM, true };
FIXTURE_VARIANT_ADD(hot_pages, in_software) { "sampling=software", 2000, true };
/* The control: hands that coincide are FIFO.  With no cache list, each loss is a major fault. */
FIXTURE_VARIANT_ADD(hot_pages, without_spread) { "handspread=0 cluster=1", STREAM, false };

TEST_F(hot_pages, and_a_stream)
{
	struct pool *pool = pool_create(512, variant->settings);
	struct region *region = region_map(pool, HOT + variant->stream);
	long page, lost;

	fill(region, 0, HOT, 1);
	for (page = HOT; page < region->pages; page++) {
		*page_at(region, page) = 1;
		touch(region, 0, HOT);
	}

	/* Rescues and prefetch could hide a clock that cannot tell hot from cold. */
	lost = pool_stat(pool, "fault_major") + pool_stat(pool, "fault_rescue") +
	       pool_stat(pool, "prefetch_used");
	TH_LOG("hot pages were evicted %ld times", lost);
	EXPECT_EQ(variant->survive, lost < 25);
	EXPECT_GE(pool_stat(pool, "evicted"), variant->stream - 512);
	EXPECT_EQ(0, wrong_pages(region, 0, HOT, 1));
}

/* Each batch shrinks the ring, and with it the spread, which must give no page an extra turn. */
TEST(pages_that_are_used_once_stay_for_one_turn)
{
	struct region *region = region_map(pool_create(64, ""), 1024);
	long page;

	touch(region, 0, 256);
	for (page = 256; page < region->pages; page += 64) {
		touch(region, page, 64);
		EXPECT_EQ(0, resident_pages(region, 0, page - 32));
	}
}

static long available(const struct pool *pool)
{
	return pool_stat(pool, "free") + pool_stat(pool, "cached");
}

TEST(it_scans_only_below_lotsfree)
{
	struct pool *pool = pool_create(512, "lotsfree=64");
	struct region *region = region_map(pool, 500);

	fill(region, 0, 448, 1);
	let_daemon_run(pool, 3);
	EXPECT_EQ(0, pool_stat(pool, "scanned"));

	fill(region, 448, 40, 1);
	EXPECT_TRUE(eventually(available(pool) == 64));
	let_daemon_run(pool, 3);
	EXPECT_EQ(40, pool_stat(pool, "evicted"));
	EXPECT_EQ(0, pool_stat(pool, "evicted_direct"));
}

TEST(its_rate_rises_linearly_from_slowscan_to_fastscan)
{
	struct pool *pool = pool_create(512, "allocation=global lotsfree=0 slowscan=200 fastscan=2200");
	struct region *region = region_map(pool, 500);
	long lowest = LONG_MAX, highest = 0;
	char *event, *events;

	touch(region, 0, 500);
	events_start(pool, "scan");
	pool_set(pool, "lotsfree=100");
	EXPECT_TRUE(eventually(available(pool) >= 100));
	let_daemon_run(pool, 1);

	events = events_stop();
	for_each_event(event, events, "scan") {
		long free = event_field(event, "free"), rate = event_field(event, "rate");

		if (!event_field(event, "lotsfree"))
			continue;
		EXPECT_EQ(50, event_field(event, "desfree"));
		EXPECT_EQ(25, event_field(event, "minfree"));
		EXPECT_EQ(free < 100 ? 2200 - 20 * free : 0, rate);
		/* It runs at least four times a second, and never scans for longer than that. */
		EXPECT_LE(event_field(event, "scanned"), rate / 4 + 1);
		lowest = MIN(lowest, rate);
		highest = MAX(highest, rate);
	}
	EXPECT_EQ(0, lowest);
	EXPECT_EQ(2200 - 20 * 12, highest);
}

TEST(without_it_faults_reclaim_for_themselves)
{
	struct pool *pool = pool_create(64, "slowscan=0 fastscan=0");
	struct region *region = region_map(pool, 512);

	fill(region, 0, 512, 1);
	EXPECT_EQ(0, wrong_pages(region, 0, 512, 1));
	EXPECT_GE(pool_stat(pool, "evicted_direct"), 512);
	EXPECT_EQ(pool_stat(pool, "evicted"), pool_stat(pool, "evicted_direct"));
}

static bool stays_asleep(const struct pool *pool, long ms)
{
	long before = pool_stat(pool, "daemon_runs");

	sleep_ms(ms);
	return pool_stat(pool, "daemon_runs") == before;
}

TEST(it_does_not_run_in_an_empty_pool)
{
	struct pool *pool = pool_create(64, "");
	struct region *region = region_map(pool, 256);

	fill(region, 0, 256, 1);
	let_daemon_run(pool, 1);
	region_close(region);
	EXPECT_TRUE(eventually(stays_asleep(pool, 600)));
}

TEST(it_does_next_to_nothing_for_an_idle_region)
{
	struct pool *pool = pool_create(256, "");
	struct region *region = region_map(pool, 512);
	long runs, scanned, start;

	fill(region, 0, 512, 1);
	ASSERT_TRUE(eventually(region_is(region, "idle") && available(pool) >= 32));
	start = now_ms();
	runs = pool_stat(pool, "daemon_runs");
	scanned = pool_stat(pool, "scanned");
	sleep_ms(500);

	/* The estimator has to look ten times a window, in case the region wakes up. */
	runs = pool_stat(pool, "daemon_runs") - runs;
	EXPECT_LE(runs, (now_ms() - start) / 100 + 2);
	EXPECT_EQ(scanned, pool_stat(pool, "scanned"));
}

TEST(idle_cleaning_makes_eviction_free)
{
	struct pool *pool = pool_create(256, "window=100");
	struct region *region = region_map(pool, 100);

	fill(region, 0, 100, 1);
	ASSERT_TRUE(eventually(region_is(region, "idle")));
	let_daemon_run(pool, 3);
	EXPECT_EQ(0, pool_stat(pool, "written"));

	pool_set(pool, "clean_idle=1");
	EXPECT_TRUE(eventually(pool_stat(pool, "written") == 100));
	EXPECT_EQ(100, pool_stat(pool, "cleaned"));
	EXPECT_EQ(100, resident_pages(region, 0, 100));

	/* A page that is changed after it was cleaned has to be written again. */
	pool_set(pool, "clean_idle=0");
	fill(region, 0, 10, 2);
	page_out(region);
	EXPECT_EQ(110, pool_stat(pool, "written"));
	EXPECT_EQ(0, wrong_pages(region, 0, 10, 2));
	EXPECT_EQ(0, wrong_pages(region, 10, 90, 1));
}

/* Map the first @nr pages @times more, as that many processes would. */
static void share(const struct region *region, long nr, int times)
{
	while (times--)
		touch(&(struct region){ .memory = map_pages(region->fd, 0, nr) }, 0, nr);
}

TEST(widely_shared_pages_are_skipped)
{
	struct pool *pool = pool_create(128, "share_limit=4");
	struct region *region = region_map(pool, 1024);

	share(region, 32, 4);
	share(region, 16, 1);
	touch(region, 32, 992);
	EXPECT_EQ(16, resident_pages(region, 0, 16));
	EXPECT_EQ(0, resident_pages(region, 16, 16));
	EXPECT_GT(pool_stat(pool, "skipped_shared"), 0);

	pool_set(pool, "share_limit=0");
	touch(region, 32, 992);
	EXPECT_EQ(0, resident_pages(region, 0, 16));
}

TEST(shared_pages_go_if_nothing_else_can)
{
	struct pool *pool = pool_create(32, "share_limit=1");
	struct region *region = region_map(pool, 64);

	fill(region, 0, 32, 1);
	share(region, 32, 2);
	fill(region, 32, 32, 1);
	EXPECT_EQ(0, wrong_pages(region, 0, 64, 1));
}

static long memory_left_after_reading_a_file(const char *settings)
{
	struct pool *pool = pool_create(256, settings);
	struct region *memory = region_map(pool, 128);
	int file = memfd_create("file", 0);

	must(!ftruncate(file, 1024 * PAGE));
	fill(memory, 0, 128, 1);
	touch(region_map_file(pool, file, 1024), 0, 1024);
	return resident_pages(memory, 0, 128);
}

TEST(priority_paging_evicts_file_pages_first)
{
	EXPECT_LT(memory_left_after_reading_a_file("allocation=global"), 16);
	EXPECT_EQ(128, memory_left_after_reading_a_file("allocation=global priority_paging=1"));
}

TEST_HARNESS_MAIN
