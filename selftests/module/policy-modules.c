// SPDX-License-Identifier: GPL-2.0
/* Policies and prefetchers in modules of their own, which scripts/test builds on the host. */
#include <sys/syscall.h>

#include "lib/test.h"

#define FRAMES	64
#define PAGES	(4 * FRAMES)

/* As in policies/mistaken.c. */
#define NR_MISTAKES	6

static int try_load(const char *name)
{
	int fd = open(text_of("build/policies/%s/%s.ko", getenv("PAGELAB_KERNEL"), name), O_RDONLY);

	must(fd >= 0);
	return or_errno(syscall(SYS_finit_module, fd, "", 0));
}

static int try_unload(const char *name)
{
	return or_errno(syscall(SYS_delete_module, name, O_NONBLOCK));
}

TEST(the_example_runs_and_stays_loaded_while_in_use)
{
	struct pool *pool = pool_create(FRAMES, "");
	struct region *region = region_map(pool, PAGES);

	fill(region, 0, PAGES, 1);
	EXPECT_NE(0, try_set(pool, 0, "policy=slru"));
	ASSERT_EQ(0, try_load("slru"));
	EXPECT_EQ(1, count_matches(shell("pagelab list"), "were used twice"));

	pool_set(pool, "policy=slru slru.protected=50");
	EXPECT_EQ(-ERANGE, try_set(pool, 0, "slru.protected=101"));
	EXPECT_EQ(-EWOULDBLOCK, try_unload("slru"));
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 1));
	EXPECT_EQ(0, pool_stat(pool, "policy_fallbacks"));

	pool_set(pool, "policy=clock");
	EXPECT_EQ(0, try_unload("slru"));
	EXPECT_NE(0, try_set(pool, 0, "policy=slru"));
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 1));
}

TEST(removing_the_pool_lets_its_policy_go)
{
	struct pool *pool;

	ASSERT_EQ(0, try_load("slru"));
	pool = pool_create(FRAMES, "policy=slru");
	EXPECT_EQ(-EWOULDBLOCK, try_unload("slru"));
	close(pool->fd);
	EXPECT_TRUE(eventually(!try_unload("slru")));
}

TEST(the_example_agrees_with_its_plugin)
{
	const char *trace = "pagelab gen zipf --pages 100 --references 2000 --writes 0.3";
	const char *options = "- --frames 30 --policy slru --json | jq -c '[.faults, .writebacks]'";
	char *simulated;

	simulated = shell("%s | pagelab sim --plugin build/policies/$PAGELAB_KERNEL/slru.so %s",
			  trace, options);
	ASSERT_EQ('[', simulated[0]);
	ASSERT_EQ(0, try_load("slru"));
	EXPECT_STREQ(simulated, shell("%s | pagelab replay --exact %s", trace, options));
	EXPECT_TRUE(eventually(!try_unload("slru")));
}

TEST(a_wrong_victim_is_overruled_and_counted)
{
	int mistake;

	ASSERT_EQ(0, try_load("mistaken"));
	for (mistake = 0; mistake <= NR_MISTAKES; mistake++) {
		struct pool *pool = pool_create(FRAMES, "policy=mistaken allocation=equal");
		struct region *one = region_map(pool, PAGES), *other = region_map(pool, PAGES);
		long page;

		TH_LOG("mistake %d", mistake);
		pool_set(pool, text_of("mistaken.mistake=%d", mistake));
		for (page = 0; page < PAGES; page++) {
			fill(one, page, 1, 1);
			fill(other, page, 1, 2);
		}
		pool_set(pool, "allocation=global");
		EXPECT_EQ(0, wrong_pages(one, 0, PAGES, 1));
		EXPECT_EQ(0, wrong_pages(other, 0, PAGES, 2));
		EXPECT_LE(pool_frames_held(pool), FRAMES);
		EXPECT_EQ(mistake != 0, pool_stat(pool, "policy_fallbacks") != 0);

		region_close(one);
		region_close(other);
		EXPECT_TRUE(eventually(pool_is_empty(pool)));
		pool_set(pool, "policy=clock");
	}
	EXPECT_EQ(0, try_unload("mistaken"));
}

/* Every page once, in an order that has no stride. */
static long wrong_in_chase(const struct region *region)
{
	long step, wrong = 0;

	for (step = 0; step < PAGES; step++)
		wrong += wrong_pages(region, step * (step + 1) / 2 % PAGES, 1, 1);
	return wrong;
}

TEST(a_prefetcher_runs_and_stays_loaded_while_in_use)
{
	struct pool *pool = pool_create(FRAMES, "policy=fifo"), *other;
	struct region *region = region_stored(pool, PAGES);

	EXPECT_NE(0, try_set(pool, 0, "prefetch=successor"));
	ASSERT_EQ(0, try_load("successor"));
	EXPECT_EQ(1, count_matches(shell("pagelab list prefetchers"), "that followed this one"));

	pool_set(pool, "prefetch=successor");
	EXPECT_EQ(-EWOULDBLOCK, try_unload("successor"));
	EXPECT_EQ(0, wrong_in_chase(region) + wrong_in_chase(region) + wrong_in_chase(region));
	EXPECT_GT(pool_stat(pool, "prefetch_used"), PAGES / 2);

	other = pool_create(FRAMES, "prefetch=successor");
	pool_set(pool, "prefetch=streams");
	EXPECT_EQ(-EWOULDBLOCK, try_unload("successor"));
	close(other->fd);
	EXPECT_TRUE(eventually(!try_unload("successor")));
	EXPECT_NE(0, try_set(pool, 0, "prefetch=successor"));
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 1));
}

TEST(a_reckless_prefetcher_harms_no_page)
{
	struct pool *pool = pool_create(FRAMES, "cluster=256 window=50");
	struct region *region = region_stored(pool, PAGES);

	ASSERT_EQ(0, try_load("reckless"));
	pool_set(pool, "prefetch=reckless");
	EXPECT_EQ(0, wrong_in_chase(region));
	fill(region, 0, PAGES, 2);
	let_daemon_run(pool, 2);
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 2));
	EXPECT_GT(pool_stat(pool, "prefetch_unused"), 0);
	EXPECT_LE(pool_stat(pool, "prefetched"), FRAMES / 4);
	EXPECT_LE(pool_frames_held(pool), FRAMES);

	region_close(region);
	EXPECT_TRUE(eventually(pool_is_empty(pool)));
	pool_set(pool, "prefetch=none");
	EXPECT_EQ(0, try_unload("reckless"));
}

TEST_HARNESS_MAIN
