// SPDX-License-Identifier: GPL-2.0
/* Sampling of more pages than its share of the time pays for. */
#include "lib/test.h"

#define PAGES		8000
#define HOT		(PAGES / 4)
#define WINDOW		MIN(stretched_ms(400), 1000)
#define SETTINGS	text_of("sampling=software window=%ld", WINDOW)
#define THINNED		text_of("sampling_share=3 window=%ld", WINDOW)

enum shape { CONTIGUOUS, STRIDED, SCATTERED };

/* The @n-th page in an order that has each page once. */
static long page_of(enum shape shape, long n)
{
	static long shuffled[PAGES];
	uint64_t seed = 1;
	long i, j;

	if (shape == CONTIGUOUS)
		return n;
	if (shape == STRIDED)
		return n % HOT * (PAGES / HOT) + n / HOT;
	for (i = shuffled[0] == shuffled[1] ? 0 : PAGES; i < PAGES; i++) {
		j = random_below(&seed, i + 1);
		shuffled[i] = shuffled[j];
		shuffled[j] = i;
	}
	return shuffled[n];
}

static void use(const struct region *region, enum shape shape, long first, long nr)
{
	while (nr--)
		touch(region, page_of(shape, first++), 1);
}

static bool within_a_tenth(const struct region *region, long pages)
{
	return labs(region_stat(region, "working_set") - pages) * 10 <= pages;
}

/* Use some pages until the estimate has been right for two windows on end. */
static bool settles(const struct region *region, enum shape shape, long first, long nr)
{
	long wrong_at = now_ms();

	return eventually(({
		use(region, shape, first, nr);
		if (!within_a_tenth(region, nr))
			wrong_at = now_ms();
		now_ms() - wrong_at > 2 * WINDOW;
	}));
}

static struct region *resident_region(const char *settings)
{
	struct region *region = region_map(pool_create(PAGES + 1024, settings), PAGES);

	touch(region, 0, PAGES);
	return region;
}

FIXTURE(hot_set) {};
FIXTURE_SETUP(hot_set) {}
FIXTURE_TEARDOWN(hot_set) {}

FIXTURE_VARIANT(hot_set) {
	enum shape shape;
};

FIXTURE_VARIANT_ADD(hot_set, contiguous) { CONTIGUOUS };
FIXTURE_VARIANT_ADD(hot_set, strided) { STRIDED };
FIXTURE_VARIANT_ADD(hot_set, scattered) { SCATTERED };

/* The pool changes to software late, so that every page is exposed and none has been seen. */
TEST_F(hot_set, is_estimated_from_a_sample)
{
	struct region *region = resident_region("window=3600000 sampling_share=10");

	pool_set(region->pool, SETTINGS);
	EXPECT_TRUE(settles(region, variant->shape, 0, HOT));
	EXPECT_GT(pool_stat(region->pool, "sampled_estimates"), 0);
}

TEST_F(hot_set, is_estimated_from_a_sample_of_reference_bits)
{
	struct region *region = resident_region(THINNED);
	long sampled;

	EXPECT_TRUE(settles(region, variant->shape, 0, HOT));
	sampled = pool_stat(region->pool, "sampled_estimates");
	EXPECT_TRUE(eventually((use(region, variant->shape, 0, HOT),
				pool_stat(region->pool, "sampled_estimates") > sampled)));
}

TEST(the_share_bounds_the_bits_that_are_read)
{
	struct region *region = resident_region(THINNED);
	struct pool *pool = region->pool;
	long sampled, estimates;

	EXPECT_TRUE(settles(region, CONTIGUOUS, 0, PAGES));
	sampled = pool_stat(pool, "sampled");
	estimates = pool_stat(pool, "sampled_estimates");
	/* Reading them all would take two sweeps in this time. */
	ASSERT_TRUE(eventually((touch(region, 0, PAGES),
				pool_stat(pool, "sampled_estimates") >= estimates + 16)));
	EXPECT_LT(pool_stat(pool, "sampled") - sampled, 3 * PAGES / 2);
}

TEST(pages_without_frames_do_not_slow_a_sweep)
{
	struct pool *pool = pool_create(PAGES, THINNED);
	struct region *region = region_map_private(pool, 2 * PAGES);
	long page, lowest = HOT, start;

	touch(region, 0, region->pages);
	for (page = 0; page < HOT; page++)
		fill(region, 8 * page, 1, 1);
	EXPECT_TRUE(eventually(({
		lowest = HOT;
		for (start = now_ms(); now_ms() - start < 3 * WINDOW;) {
			for (page = 0; page < HOT; page++)
				touch(region, 8 * page, 1);
			lowest = MIN(lowest, region_stat(region, "working_set"));
		}
		lowest > HOT - HOT / 10;
	})));
}

/* Of two runs of 32 pages side by side, at most one is a probe. */
TEST(a_set_too_small_for_a_probe_is_not_taken_for_none)
{
	struct region *region = resident_region(text_of("sampling_share=1 window=%ld", WINDOW));

	for (long first = 4096; first <= 4096 + 32; first += 32) {
		ASSERT_TRUE(eventually(region_is(region, "idle")));
		EXPECT_TRUE(eventually((touch(region, first, 4), region_stat(region, "working_set"))));
	}
}

/* Only the search for such a set reads the bits of an idle region's other pages. */
TEST(the_policy_hears_of_a_use_that_no_probe_saw)
{
	const char *settings = text_of("policy=lru sample_rate=0 sampling_share=1 window=%ld", WINDOW);
	struct region *region = resident_region(settings);

	ASSERT_TRUE(eventually(region_is(region, "idle")));
	let_daemon_run(region->pool, 40);
	for (long page = 0; page < PAGES; page += PAGES / 16)
		touch(region, page, 1);
	let_daemon_run(region->pool, 40);
	pool_set(region->pool, "frames=1000");
	for (long page = 0; page < PAGES; page += PAGES / 16)
		EXPECT_EQ(1, resident_pages(region, page, 1));
}

TEST(a_stream_does_not_draw_the_sweep_away_from_the_rest)
{
	struct pool *pool = pool_create(PAGES, THINNED);
	struct region *region = region_map(pool, 4 * PAGES);
	const long hot = 600, step = 384;
	long next, lowest = LONG_MAX;

	for (next = hot; next + step <= region->pages; next += step) {
		touch(region, 0, hot);
		touch(region, next, step);
		if (next > hot)
			advise(region, PAGELAB_ADVISE_DISCARD, next - step, step);
		let_daemon_run(pool, 1);
		if (next > region->pages / 2)
			lowest = MIN(lowest, region_stat(region, "working_set"));
	}
	EXPECT_GE(lowest, hot);
}

/* The pages that were no probes still have the bits of their last use. */
TEST(old_bits_do_not_count_when_the_sample_grows)
{
	struct region *region = resident_region(THINNED);
	long highest = 0, estimate;

	EXPECT_TRUE(settles(region, CONTIGUOUS, 0, PAGES));
	EXPECT_TRUE(settles(region, CONTIGUOUS, 0, HOT));
	pool_set(region->pool, "sampling_share=100");
	EXPECT_TRUE(eventually(({
		long sampled = pool_stat(region->pool, "sampled_estimates");

		for (int i = 0; i < 3; i++) {
			touch(region, 0, HOT);
			let_daemon_run(region->pool, 1);
			estimate = region_stat(region, "working_set");
			highest = MAX(highest, estimate);
		}
		estimate == HOT && sampled == pool_stat(region->pool, "sampled_estimates");
	})));
	EXPECT_LT(highest, 3 * HOT / 2);
}

TEST(a_page_that_is_no_probe_is_cleaned_only_when_idle)
{
	struct region *region = resident_region(THINNED);
	long hot = PAGES - HOT;

	fill(region, 0, PAGES, 1);
	EXPECT_TRUE(settles(region, CONTIGUOUS, 0, hot));
	pool_set(region->pool, "clean_idle=1");
	EXPECT_TRUE(eventually((touch(region, 0, hot), pool_stat(region->pool, "cleaned") >= HOT)));
	/* Cleaning unmaps a page. */
	EXPECT_LT(pool_stat(region->pool, "fault_minor"), hot / 4);
}

TEST(the_estimate_follows_a_change_and_falls_to_zero)
{
	struct region *region = resident_region(SETTINGS);
	long sampled;

	EXPECT_TRUE(settles(region, CONTIGUOUS, 0, 2 * HOT));
	EXPECT_TRUE(settles(region, CONTIGUOUS, 3 * HOT, HOT));
	EXPECT_TRUE(eventually(region_is(region, "idle")));

	/* Idle pages stay watched, so in the end there is nothing left to guess. */
	EXPECT_TRUE(eventually(!mapped_pages(region)));
	EXPECT_TRUE(eventually((sampled = pool_stat(region->pool, "sampled_estimates"),
				let_daemon_run(region->pool, 3),
				sampled == pool_stat(region->pool, "sampled_estimates"))));
	EXPECT_EQ(0, region_stat(region, "working_set"));
}

TEST(each_region_has_its_own_estimate)
{
	struct pool *pool = pool_create(PAGES, SETTINGS);
	struct region *large = region_map(pool, 2 * HOT), *small = region_map(pool, 20);

	WORKER(small, .gentle = true);
	EXPECT_TRUE(settles(large, CONTIGUOUS, 0, 2 * HOT));
	EXPECT_TRUE(eventually(region_stat(small, "working_set") == 20));
	EXPECT_TRUE(region_is(large, "running"));
}

/* Minor faults in twenty ticks of a loop over @nr pages. */
static long faults_of_a_loop(const struct region *region, long nr)
{
	long runs = pool_stat(region->pool, "daemon_runs");
	long faults = pool_stat(region->pool, "fault_minor");

	while (pool_stat(region->pool, "daemon_runs") < runs + 20)
		touch(region, 0, nr);
	return pool_stat(region->pool, "fault_minor") - faults;
}

/* Twenty ticks at 1% pay for no more than a survey or two of the least size. */
TEST(the_share_bounds_the_faults)
{
	struct region *region = resident_region("policy=aging window=3600000 sampling_share=1");
	long bounded;

	pool_set(region->pool, SETTINGS);
	bounded = faults_of_a_loop(region, PAGES);
	EXPECT_GT(bounded, 0);
	EXPECT_LT(bounded, PAGES);

	pool_set(region->pool, "sampling_share=100");
	EXPECT_TRUE(eventually(!mapped_pages(region)));
}

FIXTURE(policy) {};
FIXTURE_SETUP(policy) {}
FIXTURE_TEARDOWN(policy) {}

FIXTURE_VARIANT(policy) {
	const char *settings;
};

FIXTURE_VARIANT_ADD(policy, told_of_uses) { "policy=lru" };
FIXTURE_VARIANT_ADD(policy, with_ticks) { "policy=aging" };

/* There are no ticks, so all sampling is that which faults pay for. */
TEST_F(policy, keeps_a_hot_set_for_a_few_minor_faults_a_fault)
{
	const long frames = 512, hot = 128, stream = 3 * frames;
	struct pool *pool = pool_create(frames, "sampling=software window=3600000 cluster=1 lotsfree=0");
	struct region *region = region_map(pool, hot + stream);
	long page;

	pool_set(pool, variant->settings);
	for (page = hot; page < region->pages; page++) {
		touch(region, 0, hot);
		touch(region, page, 1);
	}
	EXPECT_LT(pool_stat(pool, "fault_minor"), 3 * stream);
	EXPECT_LE(pool_stat(pool, "refaults"), hot / 8);
}

TEST(a_victim_that_nobody_watched_gets_another_chance)
{
	const long frames = 256, hot = 32;
	struct pool *pool = pool_create(frames, "sampling=software window=3600000 cluster=1 lotsfree=0");
	struct region *region = region_map(pool, 4 * frames);
	long page;

	pool_set(pool, "policy=lru sample_rate=0");
	for (page = hot; page < region->pages; page++) {
		touch(region, 0, hot);
		touch(region, page, 1);
	}
	EXPECT_GT(pool_stat(pool, "evicted"), 2 * frames);
	EXPECT_EQ(0, pool_stat(pool, "refaults"));
}

/*
 * The pool is always short of frames, and nothing scans, so only trimming evicts.  A stall
 * of the guest may cost the probes of one survey, but never the pages that nobody watched.
 */
TEST(trimming_takes_idle_pages_and_spares_unwatched_ones)
{
	struct region *region = resident_region("window=3600000 sampling_share=5");
	struct pool *pool = region->pool;
	long hot = PAGES - HOT, lost;

	pool_set(pool, text_of("slowscan=0 fastscan=0 lotsfree=%d", PAGES / 2));
	pool_set(pool, "sampling=software window=500 trim=1");
	EXPECT_TRUE(eventually((touch(region, 0, hot),
				resident_pages(region, hot, HOT) < HOT - HOT / 8)));
	lost = pool_stat(pool, "fault_rescue") + pool_stat(pool, "refaults");
	/* The last batch may be on its way. */
	EXPECT_TRUE(eventually(pool_stat(pool, "trimmed") >= HOT / 8));
	EXPECT_LT(lost, hot / 4);
}

TEST_HARNESS_MAIN
