// SPDX-License-Identifier: GPL-2.0
/* Allocation schemes: who gets the frames. */
#include <sys/resource.h>

#include "lib/test.h"

static const char *const schemes[] = {
	"global", "equal", "proportional", "priority", "working-set", "pff", "miss-ratio",
};

TEST(equal_gives_five_regions_18_of_93_frames_each)
{
	struct pool *pool = pool_create(93, "allocation=equal lend=0 lotsfree=0");
	struct region *regions[5];
	int i;

	for (i = 0; i < 5; i++)
		regions[i] = region_map(pool, 40 + i);
	for (i = 0; i < 5; i++)
		touch(regions[i], 0, 40);
	for (i = 0; i < 5; i++) {
		EXPECT_EQ(18, region_stat(regions[i], "quota"));
		EXPECT_EQ(18, resident_pages(regions[i], 0, 40));
	}
	EXPECT_EQ(93 - 3, pool_stat(pool, "resident"));

	region_close(regions[4]);
	EXPECT_EQ(23, region_stat(regions[0], "quota"));
}

TEST(proportional_gives_10_and_127_pages_4_and_57_of_62_frames)
{
	struct pool *pool = pool_create(62, "allocation=proportional lend=0 lotsfree=0");
	struct region *small = region_map(pool, 10), *large = region_map(pool, 127);

	touch(small, 0, 10);
	touch(large, 0, 127);
	EXPECT_EQ(4, region_stat(small, "quota"));
	EXPECT_EQ(57, region_stat(large, "quota"));
	EXPECT_EQ(4, resident_pages(small, 0, 10));
	EXPECT_EQ(57, resident_pages(large, 0, 127));
}

TEST(priority_shares_by_weight_and_takes_from_below)
{
	struct pool *pool = pool_create(400, text_of("allocation=priority lend=0 window=%ld",
						     stretched_ms(600)));
	struct region *low = region_map(pool, 400), *high = region_map(pool, 400);

	region_set(high, "priority=300");
	EXPECT_EQ(100, region_stat(low, "quota"));
	EXPECT_EQ(300, region_stat(high, "quota"));

	WORKER(low, .pages = 150, .gentle = true);
	ASSERT_TRUE(eventually(region_stat(low, "working_set") == 150));
	EXPECT_EQ(100, region_stat(low, "quota"));

	WORKER(high, .pages = 330, .gentle = true);
	EXPECT_TRUE(eventually(region_stat(high, "resident") == 330));
	EXPECT_TRUE(eventually(region_stat(low, "resident") <= 70));
}

static bool has_quota(const struct region *region, long least, long most)
{
	long quota = region_stat(region, "quota");

	return quota >= least && quota <= most;
}

TEST(working_set_gives_each_region_what_it_uses)
{
	struct pool *pool = pool_create(1000, text_of("allocation=working-set lend=0 window=%ld",
						      stretched_ms(300)));
	struct region *a = region_map(pool, 1000), *b = region_map(pool, 1000);
	struct worker *changing = WORKER(a, .pages = 600, .gentle = true);

	WORKER(b, .pages = 80, .gentle = true);
	EXPECT_TRUE(eventually(has_quota(a, 600, 700) && has_quota(b, 80, 100)));
	changing->pages = 200;
	EXPECT_TRUE(eventually(has_quota(a, 200, 240) && has_quota(b, 80, 100)));
}

/* Both fit their quotas, and then hardly fault for a whole window of 1 s. */
static bool have_settled(const struct worker *a, const struct worker *b)
{
	const struct pool *pool = a->region->pool;
	long faults = pool_faults(pool), start = now_ms();

	do {
		if (!has_quota(a->region, a->pages, 1000) || !has_quota(b->region, b->pages, 1000))
			return false;
		worker_advance(a, a->pages);
		worker_advance(b, b->pages);
		if (pool_faults(pool) - faults > 10)
			return false;
	} while (now_ms() - start < 1000);
	return true;
}

TEST(pff_fits_needs_of_70_and_15_percent_and_again_when_they_trade)
{
	struct pool *pool = pool_create(1000, "allocation=pff lend=0");
	struct region *first = region_map(pool, 700), *second = region_map(pool, 700);
	struct worker *a = WORKER(first, .pages = 700, .write = true, .gentle = true);
	struct worker *b = WORKER(second, .pages = 150, .write = true, .gentle = true);

	EXPECT_TRUE(eventually(have_settled(a, b)));
	a->pages = 150;
	b->pages = 700;
	EXPECT_TRUE(eventually(have_settled(a, b)));
	EXPECT_LE(region_stat(first, "quota") + region_stat(second, "quota"), 1000);
}

TEST(frames_are_lent_while_free_and_taken_back_when_needed)
{
	struct pool *pool = pool_create(200, "allocation=equal lotsfree=0");
	struct region *borrower = region_map(pool, 180), *owner = region_map(pool, 100);

	fill(borrower, 0, 180, 1);
	EXPECT_EQ(100, region_stat(borrower, "quota"));
	EXPECT_EQ(180, resident_pages(borrower, 0, 180));

	fill(owner, 0, 100, 1);
	EXPECT_EQ(100, resident_pages(owner, 0, 100));
	EXPECT_EQ(0, wrong_pages(borrower, 0, 180, 1));
	EXPECT_EQ(100, resident_pages(owner, 0, 100));
}

#define FRAMES	256
#define STEADY	24

/* The faults of a region that keeps using STEADY pages, while another streams. */
static long faults_beside_a_stream(const char *settings)
{
	struct pool *pool = pool_create(FRAMES, settings);
	/* Mostly untouched: "proportional" goes by size, and would not give it STEADY frames. */
	struct region *steady = region_map(pool, 2 * FRAMES), *stream = region_map(pool, 10 * FRAMES);
	long page, faults;

	touch(steady, 0, STEADY);
	for (page = 0; page < stream->pages; page += 8) {
		touch(stream, page, 8);
		touch(steady, 0, STEADY);
	}
	faults = region_stat(steady, "faults") - STEADY;
	region_close(stream);
	region_close(steady);
	return faults;
}

TEST(local_schemes_isolate_a_steady_region_from_a_stream)
{
	size_t i;
	int lend;

	/* With FIFO, it is not the policy that protects the pages in use. */
	EXPECT_GT(faults_beside_a_stream("allocation=global policy=fifo"), 5 * STEADY);
	for (i = 1; i < ARRAY_SIZE(schemes); i++) {
		for (lend = 0; lend <= 1; lend++) {
			char *settings = text_of("policy=fifo allocation=%s lend=%d", schemes[i], lend);

			EXPECT_LE(faults_beside_a_stream(settings), 5) TH_LOG("with %s", settings);
		}
	}
}

TEST(every_scheme_and_policy_can_be_switched_to_under_load)
{
	struct pool *pool = pool_create(96, "window=100");
	char *line, *rest = pool_report(&(struct pool){ pool->fd }, "policies");
	struct worker *workers[2];
	size_t i, turn = 0;

	for (i = 0; i < 2; i++) {
		struct region *region = region_map(pool, 128);

		fill(region, 0, 128, 1 + i);
		workers[i] = WORKER(region, .random = true, .write = i);
	}
	while (*(line = strsep(&rest, "\n"))) {
		pool_set(pool, text_of("policy=%s lend=%zu", strsep(&line, "\t"), turn++ % 2));
		for (i = 0; i < ARRAY_SIZE(schemes); i++) {
			pool_set(pool, text_of("allocation=%s", schemes[i]));
			worker_advance(workers[i % 2], repeats(8));
			ASSERT_LE(pool_frames_held(pool), 96);
		}
	}
	for (i = 0; i < 2; i++) {
		worker_stop(workers[i]);
		EXPECT_EQ(0, wrong_pages(workers[i]->region, 0, 128, 1 + i));
	}
	EXPECT_EQ(0, pool_stat(pool, "policy_fallbacks"));
}

TEST(a_thousand_regions_share_one_pool)
{
	struct pool *pool = pool_create(2000, "");
	static struct region *regions[1000];
	long i, wrong = 0, pages = repeats(1) > 1 ? 5 : 3;

	must(!setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 2000, 2000 }));
	for (i = 0; i < 1000; i++) {
		regions[i] = region_map(pool, pages);
		fill(regions[i], 0, pages, 1 + i);
	}
	EXPECT_EQ(1000, pool_stat(pool, "regions"));
	EXPECT_EQ(1001, count_matches(read_text(pool_debugfs(pool, "regions")), "\n"));

	for (i = 0; i < 1000; i++)
		wrong += wrong_pages(regions[i], 0, pages, 1 + i);
	EXPECT_EQ(0, wrong);
	EXPECT_LE(pool_frames_held(pool), 2000);
	for (i = 0; i < 1000; i++)
		region_close(regions[i]);
	EXPECT_TRUE(eventually(pool_is_empty(pool)));
}

/* There are no ticks, and among this many a newcomer does not have every quota worked out. */
TEST(a_newcomer_to_a_crowd_has_its_share_at_once)
{
	const long share = 32, crowd = 50;
	struct pool *pool = pool_create(crowd * share, "allocation=equal lend=0 window=3600000");
	struct region *first = region_map(pool, 1), *last;
	long i;

	for (i = 2; i < crowd; i++)
		region_map(pool, 1);
	EXPECT_EQ(crowd * share / (crowd - 1), region_stat(first, "quota"));

	last = region_map(pool, share);
	touch(last, 0, share);
	EXPECT_EQ(0, pool_stat(pool, "evicted"));
	EXPECT_EQ(share, region_stat(first, "quota"));
}

TEST_HARNESS_MAIN
