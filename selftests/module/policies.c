// SPDX-License-Identifier: GPL-2.0
/* Every policy on real memory, with both kinds of sampling, and switching among them. */
#include "lib/test.h"

#define FRAMES		128
#define PAGES		(3 * FRAMES)
#define HOT		(FRAMES / 8)
#define MAX_POLICIES	64

/* The module's own list, which ends with NULL. */
static char **policy_names(void)
{
	static char *names[MAX_POLICIES + 1];
	struct pool no_pool = { device_open() };
	char *line, *text = pool_report(&no_pool, "policies");
	int nr = 0;

	while ((line = strsep(&text, "\n")) && *line && nr < MAX_POLICIES)
		names[nr++] = strsep(&line, "\t");
	must(nr >= 19);
	return names;
}

FIXTURE(sampling) {
	char **policies;
};

FIXTURE_VARIANT(sampling) {
	const char *name;
};

FIXTURE_VARIANT_ADD(sampling, hardware) { "hardware" };
FIXTURE_VARIANT_ADD(sampling, software) { "software" };

FIXTURE_SETUP(sampling)
{
	self->policies = policy_names();
}

FIXTURE_TEARDOWN(sampling)
{
}

static struct pool *pool_with(const char *policy, const char *sampling)
{
	return pool_create(FRAMES, text_of("policy=%s sampling=%s", policy, sampling));
}

/* Check pages, most often the low ones, and rewrite some.  Returns how many were wrong. */
static long churn(const struct region *region, long *versions, long steps, uint64_t *seed)
{
	long wrong = 0;

	while (steps--) {
		long page = random_below(seed, 1 + random_below(seed, region->pages));

		wrong += wrong_pages(region, page, 1, versions[page]);
		if (!random_below(seed, 3))
			fill(region, page, 1, ++versions[page]);
	}
	return wrong;
}

TEST_F(sampling, every_policy_keeps_data_intact)
{
	char **policy;

	for (policy = self->policies; *policy; policy++) {
		struct pool *pool = pool_with(*policy, variant->name);
		struct region *region = region_map(pool, PAGES);
		long versions[PAGES] = {};
		uint64_t seed = 1;

		TH_LOG("%s", *policy);
		EXPECT_EQ(0, churn(region, versions, repeats(3 * PAGES / 2), &seed));
		EXPECT_GT(pool_stat(pool, "fault_major"), 0);
		EXPECT_LE(pool_frames_held(pool), FRAMES);
		EXPECT_EQ(0, pool_stat(pool, "policy_fallbacks"));
		region_close(region);
		EXPECT_TRUE(eventually(pool_is_empty(pool)));
	}
}

/* How often hot pages come back from the store, while others stream past them. */
static long hot_refaults(const char *policy, const char *sampling)
{
	struct pool *pool = pool_with(policy, sampling);
	struct region *region = region_map(pool, HOT + 8 * FRAMES);
	long page, warm = 0;

	/* Without a daemon or a cache list, the count does not depend on scheduling. */
	pool_set(pool, "cluster=1 lotsfree=0");
	for (page = HOT; page < region->pages; page += 2) {
		if (page == HOT + 2 * FRAMES)
			warm = pool_stat(pool, "refaults");
		touch(region, 0, HOT);
		touch(region, page, 2);
	}
	region_close(region);
	return pool_stat(pool, "refaults") - warm;
}

/* In so small a pool MGLRU can clear a bit and evict the page in one call, as the real one does. */
static bool ignores_use(const char *policy)
{
	return strstr(" fifo random mru mfu linux-mglru ", text_of(" %s ", policy));
}

TEST_F(sampling, policies_that_heed_use_keep_a_hot_set)
{
	long fifo = hot_refaults("fifo", variant->name);
	char **policy;

	ASSERT_GE(fifo, 5 * HOT);
	for (policy = self->policies; *policy; policy++) {
		long refaults = ignores_use(*policy) ? 0 : hot_refaults(*policy, variant->name);

		EXPECT_LE(refaults, HOT)
			TH_LOG("%s lost its hot set", *policy);
	}
}

TEST_F(sampling, mru_and_lirs_keep_part_of_a_loop)
{
	static const char *const policies[] = { "lru", "mru", "lirs" };
	long refaults[ARRAY_SIZE(policies)];
	int i, pass;

	for (i = 0; i < ARRAY_SIZE(policies); i++) {
		struct pool *pool = pool_with(policies[i], variant->name);
		struct region *region = region_map(pool, FRAMES * 3 / 2);

		pool_set(pool, "cluster=1");
		for (pass = 0; pass < 10; pass++)
			touch(region, 0, region->pages);
		refaults[i] = pool_stat(pool, "refaults");
	}
	EXPECT_LT(refaults[1], refaults[0] * 3 / 4);
	EXPECT_LT(refaults[2], refaults[0] * 3 / 4);
}

/* So many pages that faults, and evictions, come while they are being handed over. */
TEST(a_large_pool_changes_policy_under_load)
{
	static const char *const changes[] = {
		"policy=adaptive", "allocation=global", "sampling=software", "policy=arc",
		"sampling=hardware", "allocation=pff", "policy=aging", "sampling=software",
		"policy=linux-lru", "sampling=hardware", "policy=linux-mglru",
	};
	const long frames = 3072, pages = 4096;
	struct pool *pool = pool_create(frames, "policy=lirs");
	struct region *regions[] = { region_stored(pool, pages / 4), region_stored(pool, pages) };
	struct worker *workers[ARRAY_SIZE(regions)];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(regions); i++) {
		touch(regions[i], 0, regions[i]->pages);
		workers[i] = WORKER(regions[i], .random = true, .write = true);
	}
	for (i = 0; i < 2 * ARRAY_SIZE(changes); i++) {
		pool_set(pool, changes[i % ARRAY_SIZE(changes)]);
		worker_advance(workers[1], repeats(256));
	}
	for (i = 0; i < ARRAY_SIZE(regions); i++) {
		worker_stop(workers[i]);
		EXPECT_EQ(0, wrong_pages(regions[i], 0, regions[i]->pages, 1));
		region_close(regions[i]);
	}
	EXPECT_EQ(0, pool_stat(pool, "policy_fallbacks"));
	EXPECT_TRUE(eventually(pool_is_empty(pool)));
}

TEST(switching_under_load_loses_nothing)
{
	static const char *const allocations[] = { "global", "equal", "working-set" };
	struct pool *pool = pool_create(FRAMES, "");
	struct region *shared = region_map(pool, PAGES), *own = region_map(pool, PAGES);
	char **policies = policy_names(), **policy;
	struct worker *writer, *reader;
	long versions[PAGES] = {};
	uint64_t seed = 1;
	int round, turn = 0;

	fill(shared, 0, PAGES, 1);
	writer = WORKER(shared, .random = true, .write = true);
	reader = WORKER(shared);

	for (round = 0; round < 2; round++) {
		for (policy = policies; *policy; policy++, turn++) {
			pool_set(pool, text_of("policy=%s sampling=%s", *policy,
					       round ? "software" : "hardware"));
			EXPECT_EQ(0, churn(own, versions, repeats(12), &seed));
			pool_set(pool, text_of("allocation=%s frames=%d", allocations[turn % 3],
					       turn % 2 ? FRAMES : FRAMES / 2));
			worker_advance(writer, repeats(12));
			worker_advance(reader, repeats(12));
		}
	}
	worker_stop(writer);
	worker_stop(reader);

	EXPECT_EQ(0, wrong_pages(shared, 0, PAGES, 1));
	EXPECT_EQ(0, pool_stat(pool, "policy_fallbacks"));
	region_close(shared);
	region_close(own);
	EXPECT_TRUE(eventually(pool_is_empty(pool)));
}

TEST_HARNESS_MAIN
