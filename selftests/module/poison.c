// SPDX-License-Identifier: GPL-2.0
/* Memory that fails under a frame: the page comes back whole, or gives SIGBUS. */
#include <linux/mman.h>

#include "lib/disk-test.h"

#define FRAMES	32
#define PAGES	128

/*
 * Linux says EBUSY, and leaves the page mapped.  An access through that PTE would be a
 * machine check if the failure were real, and never reach the module.
 */
static void poison(const struct region *region, long page)
{
	need("MEMORY_FAILURE");
	must(!madvise(page_at(region, page), PAGE, MADV_HWPOISON) || errno == EBUSY);
	must(!madvise(page_at(region, page), PAGE, MADV_DONTNEED));
}

TEST(a_clean_page_is_read_again)
{
	struct region *region = region_stored(pool_create(FRAMES, "cluster=1"), PAGES);

	poison(region, 3);
	EXPECT_EQ(0, wrong_pages(region, 3, 1, 1));
	EXPECT_EQ(2, pool_stat(region->pool, "fault_major"));
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 1));
	fill(region, 0, PAGES, 2);
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 2));
	EXPECT_EQ(0, pool_stat(region->pool, "failed_faults"));
}

TEST(a_dirty_page_gives_sigbus_and_never_its_old_contents)
{
	struct pool *pool = pool_create(FRAMES, "policy=wsclock");
	struct region *region = region_stored(pool, PAGES);

	fill(region, 0, 1, 2);
	poison(region, 0);
	EXPECT_EQ(SIGBUS, signal_on_read(region, 0));
	fill(region, 1, PAGES - 1, 2);
	page_out(region);
	EXPECT_TRUE(sigbus_says(region, 0, "memory has failed"));
	EXPECT_EQ(0, wrong_pages(region, 1, PAGES - 1, 2));

	advise(region, PAGELAB_ADVISE_DISCARD, 0, 1);
	EXPECT_EQ(0, wrong_pages(region, 0, 1, 0));
	region_close(region);
	EXPECT_TRUE(eventually(pool_is_empty(pool)));
}

TEST(so_it_does_in_a_child)
{
	struct region *region = region_map_private(pool_create(FRAMES, ""), 2);

	fill(region, 0, 2, 1);
	poison(region, 0);
	EXPECT_EQ(0, reap(child_checks(signal_on_read(region, 0) == SIGBUS &&
				       !wrong_pages(region, 1, 1, 1))));
	EXPECT_EQ(SIGBUS, signal_on_read(region, 0));
}

TEST_F(disk, msync_reports_a_failed_frame_and_saves_the_others)
{
	int file = file_create(disk_format(DISK), "data", 8 * PAGE);
	struct region *region = region_map_file(pool_create(FRAMES, ""), file, 8);
	struct region *seen = ordinary_memory(8, 0);

	fill(region, 0, 8, 1);
	poison(region, 0);
	EXPECT_EQ(-EIO, or_errno(msync(region->memory, 8 * PAGE, MS_SYNC)));
	must(pread(file, seen->memory, 8 * PAGE, 0) == 8 * PAGE);
	EXPECT_EQ(0, wrong_pages(seen, 0, 1, 0));
	EXPECT_EQ(0, wrong_pages(seen, 1, 7, 1));
}

TEST(soft_offlining_is_refused_and_loses_nothing)
{
	struct region *region = region_stored(pool_create(FRAMES, ""), PAGES);

	need("MEMORY_FAILURE");
	fill(region, 0, 1, 2);
	EXPECT_EQ(-1, madvise(page_at(region, 0), PAGE, MADV_SOFT_OFFLINE));
	EXPECT_EQ(-1, madvise(page_at(region, 1), PAGE, MADV_SOFT_OFFLINE));
	page_out(region);
	EXPECT_EQ(0, wrong_pages(region, 0, 1, 2));
	EXPECT_EQ(0, wrong_pages(region, 1, PAGES - 1, 1));
}

TEST_HARNESS_MAIN
