// SPDX-License-Identifier: GPL-2.0
/* A region's mappings split, merge, grow and lock as Linux's own do. */
#include "lib/test.h"

#define FRAMES	32
#define PAGES	128

FIXTURE(mapping) {
	struct region *region;
};

FIXTURE_VARIANT(mapping) {
	struct region *(*map)(struct pool *pool, long pages);
};

FIXTURE_VARIANT_ADD(mapping, shared) { region_map };
FIXTURE_VARIANT_ADD(mapping, private) { region_map_private };

FIXTURE_SETUP(mapping)
{
	self->region = variant->map(pool_create(FRAMES, ""), PAGES);
	fill(self->region, 0, PAGES, 1);
}

FIXTURE_TEARDOWN(mapping) {}

static long pieces(void)
{
	return count_matches(read_text("/proc/self/maps"), PAGELAB_DEVICE);
}

static bool merges_after_mprotect(const struct region *region)
{
	long page;

	for (page = 0; page < PAGES; page++)
		must(!mprotect(page_at(region, page), PAGE, PROT_READ) &&
		     !mprotect(page_at(region, page), PAGE, PROT_READ | PROT_WRITE));
	return pieces() == 1 && !wrong_pages(region, 0, PAGES, 1);
}

TEST_F(mapping, merges_after_mprotect_in_parent_and_child)
{
	EXPECT_TRUE(merges_after_mprotect(self->region));
	must(!mprotect(page_at(self->region, 7), PAGE, PROT_READ));
	EXPECT_EQ(3, pieces());
	EXPECT_EQ(0, reap(child_checks(merges_after_mprotect(self->region))));
}

/* Linux 6.13 stopped merging what a driver has mapped, and 6.16 gave it another way. */
static bool mmap_can_merge(void)
{
	const char *release = read_text("/proc/sys/kernel/osrelease");

	return strverscmp(release, "6.13") < 0 || strverscmp(release, "6.16") > 0;
}

TEST_F(mapping, merges_after_madvise_mlock_and_mmap)
{
	char *middle = page_at(self->region, 8);

	must(!madvise(middle, PAGE, MADV_DONTFORK) && !madvise(middle, PAGE, MADV_DOFORK));
	EXPECT_EQ(1, pieces());
	must(!mlock(middle, PAGE) && !munlock(middle, PAGE));
	EXPECT_EQ(1, pieces());
	must(mmap(middle, PAGE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, self->region->fd,
		  8 * PAGE) == middle);
	EXPECT_EQ(mmap_can_merge() ? 1 : 3, pieces());
	EXPECT_EQ(0, wrong_pages(self->region, 0, PAGES, 1));
}

TEST_F(mapping, does_not_merge_with_another_region)
{
	struct region *region = self->region, *other = variant->map(region->pool, PAGES);

	must(mmap(page_at(region, PAGES - 1), PAGE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED,
		  other->fd, (PAGES - 1) * PAGE) != MAP_FAILED);
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES - 1, 1));
	EXPECT_EQ(0, wrong_pages(region, PAGES - 1, 1, 0));
}

TEST_F(mapping, grows_with_mremap)
{
	struct region *region = self->region;

	region->memory = mremap(region->memory, PAGES * PAGE, 2 * PAGES * PAGE, MREMAP_MAYMOVE);
	ASSERT_NE(MAP_FAILED, region->memory);
	EXPECT_EQ(0, wrong_pages(region, PAGES, PAGES, 0));
	fill(region, PAGES, PAGES, 1);
	EXPECT_EQ(0, reap(child_checks(!wrong_pages(region, 0, 2 * PAGES, 1))));
}

TEST_F(mapping, is_paged_through_four_frames_while_it_is_mlocked)
{
	pool_set(self->region->pool, "frames=4");
	ASSERT_EQ(0, mlock(self->region->memory, PAGES * PAGE));
	fill(self->region, 0, PAGES, 2);
	EXPECT_EQ(0, wrong_pages(self->region, 0, PAGES, 2));
	EXPECT_EQ(0, pool_stat(self->region->pool, "failed_faults"));
}

TEST(a_private_region_ends_with_its_last_mapping)
{
	struct pool *pool = pool_create(FRAMES, "");
	struct region *region = region_map_private(pool, PAGES);

	fill(region, 0, PAGES, 1);
	must(!munmap(region->memory, PAGES * PAGE));
	region->memory = map_pages(region->fd, 0, PAGES);
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 0));
	must(!munmap(region->memory, PAGES * PAGE));
	EXPECT_TRUE(pool_is_empty(pool));
}

TEST_HARNESS_MAIN
