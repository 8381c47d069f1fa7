// SPDX-License-Identifier: GPL-2.0
/* Miss-ratio curves of live regions, and the allocation that goes by them. */
#include "lib/test.h"

/* The first size at which the region's curve is under half its height, or 0 if it is flat. */
static long cliff(const struct region *region)
{
	char *line, *rest = read_text(pool_debugfs(region->pool, "curves"));
	long frames, rate, height = 0;
	unsigned int id;

	while ((line = strsep(&rest, "\n"))) {
		if (sscanf(line, "%u %ld %ld", &id, &frames, &rate) != 3 || id != region->id)
			continue;
		if (!frames)
			height = rate;
		else if (rate < height / 2)
			return frames;
	}
	return 0;
}

static bool has_cliff(const struct region *region, long least, long most)
{
	long frames = cliff(region);

	return frames >= least && frames <= most;
}

static void go_round(const struct region *region, int times)
{
	while (times--)
		touch(region, 0, region->pages);
}

TEST(a_thrashing_loop_sees_its_cliff_far_above_its_size)
{
	static const char *const samplings[] = { "hardware", "software" };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(samplings); i++) {
		struct pool *pool = pool_create(100, text_of("policy=fifo sampling=%s", samplings[i]));
		struct region *region = region_map(pool, 500);

		fill(region, 0, 500, 1);
		go_round(region, 3);
		EXPECT_TRUE(has_cliff(region, 475, 525)) TH_LOG("%s", pool_report(pool, "curves"));
		EXPECT_EQ(0, wrong_pages(region, 0, 500, 1));
	}
}

/* All its pages are resident.  Uses within one round count at half to all of that round's pages. */
TEST(a_region_that_never_faults_sees_what_it_uses)
{
	struct pool *pool = pool_create(2000, text_of("window=%ld", stretched_ms(100)));
	struct region *region = region_map(pool, 1000);

	touch(region, 0, 1000);
	WORKER(region, .pages = 200);
	EXPECT_TRUE(eventually(has_cliff(region, 130, 220))) TH_LOG("%s", pool_report(pool, "curves"));
	EXPECT_EQ(0, pool_stat(pool, "refaults"));
}

TEST(a_first_touch_is_no_reuse)
{
	struct pool *pool = pool_create(100, "");
	struct region *region = region_map(pool, 500);

	touch(region, 0, 500);
	EXPECT_EQ(0, cliff(region)) TH_LOG("%s", pool_report(pool, "curves"));
	EXPECT_EQ(2, count_matches(pool_report(pool, "curves"), "\n"));
}

/* One thread takes turns between the two, so the outcome does not depend on the machine's speed. */
static long refaults_of_turns(const struct region *loop, const struct region *stream, long turns)
{
	long turn, before = region_stat(loop, "faults");

	for (turn = 0; turn < turns; turn++) {
		touch(loop, turn % loop->pages, 1);
		touch(stream, turn % stream->pages, 1);
	}
	return region_stat(loop, "faults") - before;
}

TEST(miss_ratio_gives_the_frames_to_the_loop_that_can_fit)
{
	struct pool *pool = pool_create(400, "allocation=miss-ratio policy=clock cluster=1");
	struct region *loop = region_map(pool, 280), *stream = region_map(pool, 840);

	refaults_of_turns(loop, stream, 6 * 840);
	EXPECT_LE(refaults_of_turns(loop, stream, 2 * 840), 280);
	EXPECT_GE(region_stat(loop, "quota"), 280);

	region_set(stream, "min=200");
	EXPECT_LE(region_stat(loop, "quota"), 200);
}

TEST_HARNESS_MAIN
