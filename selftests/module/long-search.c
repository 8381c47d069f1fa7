// SPDX-License-Identifier: GPL-2.0
/* A search, a tick or a shrink that takes many slices: others get in, and it comes to an end. */
#include "lib/test.h"

#define FRAMES		4096
/* Only faults reclaim, so each search starts when the test says. */
#define NO_DAEMON	"slowscan=0 fastscan=0 "

static struct region *full_pool(const char *settings)
{
	struct region *region = region_map(pool_create(FRAMES, settings), FRAMES + 64);

	fill(region, 0, FRAMES, 1);
	return region;
}

TEST(each_policy_that_searches_carries_on_where_it_stopped)
{
	static const char *const policies[] = {
		"two-handed", "adaptive", "clock", "clock-dirty", "clock-pro", "nth-chance",
		"wsclock", "sieve", "s3fifo", "aging", "nru", "linux-lru", "linux-mglru",
	};

	for (size_t i = 0; i < ARRAY_SIZE(policies); i++) {
		struct region *region = full_pool(text_of(NO_DAEMON "policy=%s", policies[i]));

		TH_LOG("%s", policies[i]);
		touch(region, 0, FRAMES);
		fill(region, FRAMES, 64, 1);
		EXPECT_GE(pool_stat(region->pool, "evicted"), 64);
		EXPECT_EQ(0, pool_stat(region->pool, "policy_fallbacks"));
		EXPECT_EQ(0, pool_stat(region->pool, "policy_bypassed"));
		region_close(region);
	}
}

/* The daemon may scan so little that it is left part of the way through the first walk. */
TEST(pages_go_while_a_search_is_stopped)
{
	static const char *const policies[] = { "linux-lru", "linux-mglru" };
	const long pages = FRAMES + 64;

	for (size_t i = 0; i < ARRAY_SIZE(policies); i++) {
		struct pool *pool = pool_create(FRAMES,
			text_of("lotsfree=256 slowscan=100 fastscan=100 policy=%s", policies[i]));
		struct region *region = region_map(pool, pages);

		TH_LOG("%s", policies[i]);
		fill(region, 0, FRAMES - 192, 1);
		ASSERT_TRUE(eventually(pool_stat(pool, "scanned")));
		advise(region, PAGELAB_ADVISE_DISCARD, 0, FRAMES / 2);
		fill(region, 0, FRAMES / 2, 1);
		fill(region, FRAMES - 192, 256, 1);
		EXPECT_GE(pool_stat(pool, "evicted"), 64);
		EXPECT_EQ(0, pool_stat(pool, "policy_fallbacks"));
		region_close(region);
	}
}

/* No page is out of chances before the hand has gone round 64 times. */
static struct region *pool_without_victims(void)
{
	return full_pool(NO_DAEMON "policy=nth-chance nth-chance.clean=64 nth-chance.dirty=64");
}

TEST(the_core_ends_a_search_that_would_go_on_and_on)
{
	struct region *region = pool_without_victims();

	fill(region, FRAMES, 1, 1);
	EXPECT_GT(pool_stat(region->pool, "policy_bypassed"), 0);
	EXPECT_LT(pool_stat(region->pool, "scanned"), 32 * FRAMES);
	EXPECT_EQ(0, wrong_pages(region, 0, 64, 1));
}

TEST(a_search_among_borrowers_has_time_for_them_all)
{
	const long borrowers = 8, each = 1100;
	struct pool *pool = pool_create(borrowers * each, NO_DAEMON
		"allocation=equal policy=nth-chance nth-chance.clean=5 nth-chance.dirty=5");

	for (long i = 0; i < borrowers; i++)
		fill(region_map(pool, each), 0, each, 1);
	fill(region_map(pool, each), 0, 1, 1);
	EXPECT_GT(pool_stat(pool, "evicted"), 0);
	EXPECT_EQ(0, pool_stat(pool, "policy_bypassed"));
}

/* Could a report be read while the hand was part of the way round, and had found nothing? */
static bool sees_search_under_way(void)
{
	struct region *region = pool_without_victims();
	pid_t child = child_checks((*page_at(region, FRAMES) = 1));
	bool seen = false;
	char *report;

	do {
		report = pool_report(region->pool, "stat");
		seen |= field(report, "scanned") && field(report, "resident") == FRAMES;
	} while (!field(report, "evicted"));
	must(!reap(child));
	region_close(region);
	return seen;
}

TEST(others_get_the_lock_meanwhile)
{
	EXPECT_TRUE(eventually(sees_search_under_way()));
}

/* Could a report be read while the pool had given back only some of its cached frames? */
static bool sees_shrink_under_way(void)
{
	struct region *region = full_pool(text_of("lotsfree=%d", FRAMES / 2));
	struct pool *pool = region->pool;
	const long smaller = FRAMES * 5 / 8;
	bool seen = false;
	pid_t child;
	long held;

	must(eventually(pool_stat(pool, "cached") >= FRAMES / 2));
	pool_set(pool, "slowscan=0");
	pool_set(pool, "fastscan=0");
	child = child_checks((pool_set(pool, text_of("frames=%ld", smaller)), true));
	do {
		held = pool_frames_held(pool);
		seen |= held > smaller && held < FRAMES;
	} while (held > smaller);
	must(!reap(child));
	region_close(region);
	return seen;
}

TEST(others_get_the_lock_while_cached_frames_are_given_back)
{
	EXPECT_TRUE(eventually(sees_shrink_under_way()));
}

static const char *const ticking[] = { "policy=aging", "policy=nru", "policy=lfu lfu.halve=1" };

TEST(pages_come_and_go_during_a_tick)
{
	const long pages = FRAMES + FRAMES / 4;

	for (size_t i = 0; i < ARRAY_SIZE(ticking); i++) {
		struct region *region = region_map(pool_create(FRAMES, ticking[i]), pages);

		TH_LOG("%s", ticking[i]);
		for (long first = 0; first < pages; first += 64) {
			fill(region, first, 64, 1);
			touch(region, first / 2, 64);
			advise(region, PAGELAB_ADVISE_DISCARD, first + 63, 1);
			fill(region, first + 63, 1, 1);
		}
		EXPECT_EQ(0, wrong_pages(region, 0, pages, 1));
		EXPECT_EQ(0, pool_stat(region->pool, "policy_fallbacks"));
		region_close(region);
	}
}

/* With no search for a victim, each page counts as scanned once in a tick. */
TEST(others_get_the_lock_during_a_tick_which_sees_each_page_once)
{
	const long pages = FRAMES * 3 / 4 - 1;
	long scanned, start;

	for (size_t i = 0; i < 2; i++) {
		struct region *region = region_map(pool_create(FRAMES, "window=100"), pages);

		TH_LOG("%s", ticking[i]);
		fill(region, 0, pages, 1);
		/* Until the last pages have settled. */
		let_daemon_run(region->pool, 20);
		pool_set(region->pool, ticking[i]);
		/* A tick that comes while the pages are handed over sees only some of them. */
		ASSERT_TRUE(eventually(pool_stat(region->pool, "scanned") > 8 * pages));
		start = pool_stat(region->pool, "scanned");
		EXPECT_TRUE(eventually((pool_stat(region->pool, "scanned") - start) % pages));
		EXPECT_TRUE(eventually((scanned = pool_stat(region->pool, "scanned") - start,
					scanned > 2 * pages && scanned % pages == 0)));
		region_close(region);
	}
}

TEST_HARNESS_MAIN
