// SPDX-License-Identifier: GPL-2.0
/* The life of a page: each kind of fault, what is written, and what it all costs. */
#include "lib/test.h"

/* At least a tebibyte. */
#define TIB_PAGES	(1L << 28)

TEST(each_kind_of_fault_is_counted_once)
{
	struct pool *pool = pool_create(256, "cluster=1");
	struct region *region = region_map(pool, 100);

	fill(region, 0, 100, 1);
	EXPECT_EQ(100, pool_stat(pool, "fault_zero"));

	must(!madvise(region->memory, 30 * PAGE, MADV_DONTNEED));
	touch(region, 0, 100);
	EXPECT_EQ(30, pool_stat(pool, "fault_minor"));

	advise(region, PAGELAB_ADVISE_PAGEOUT, 0, 20);
	EXPECT_EQ(0, wrong_pages(region, 0, 100, 1));
	EXPECT_EQ(20, pool_stat(pool, "fault_major"));
	EXPECT_EQ(20, pool_stat(pool, "read"));
	EXPECT_EQ(150, pool_faults(pool));
}

TEST(only_dirty_pages_are_written)
{
	struct pool *pool = pool_create(256, "");
	struct region *region = region_map(pool, 100);

	touch(region, 0, 100);
	page_out(region);
	EXPECT_EQ(100, pool_stat(pool, "evicted"));
	EXPECT_EQ(0, pool_stat(pool, "written"));
	EXPECT_EQ(0, pool_stat(pool, "slots_used"));

	fill(region, 0, 100, 1);
	page_out(region);
	EXPECT_EQ(100, pool_stat(pool, "written"));

	/* These writes take no fault, so only the page table knows of them. */
	touch(region, 0, 100);
	fill(region, 40, 7, 2);
	page_out(region);
	EXPECT_EQ(107, pool_stat(pool, "written"));
	EXPECT_EQ(0, wrong_pages(region, 40, 7, 2));
	EXPECT_EQ(0, wrong_pages(region, 0, 40, 1));
}

TEST(reading_under_pressure_writes_each_page_once)
{
	struct pool *pool = pool_create(64, "");
	struct region *region = region_map(pool, 512);
	int pass;

	fill(region, 0, 512, 1);
	for (pass = 0; pass < 3; pass++)
		EXPECT_EQ(0, wrong_pages(region, 0, 512, 1));
	page_out(region);
	EXPECT_EQ(512, pool_stat(pool, "written"));
}

TEST(a_fault_rescues_a_page_from_the_cache_list)
{
	struct pool *pool = pool_create(256, "allocation=global");
	struct region *region = region_map(pool, 200);
	long cached;

	fill(region, 0, 200, 1);
	pool_set(pool, "lotsfree=128");
	ASSERT_TRUE(eventually(pool_stat(pool, "cached") >= 72));
	pool_set(pool, "lotsfree=0");
	ASSERT_TRUE(eventually(!pool_stat(pool, "in_io")));
	cached = pool_stat(pool, "cached");
	EXPECT_EQ(200 - cached, mapped_pages(region));

	EXPECT_EQ(0, wrong_pages(region, 0, 200, 1));
	EXPECT_EQ(cached, pool_stat(pool, "fault_rescue"));
	EXPECT_EQ(0, pool_stat(pool, "fault_major"));
	EXPECT_EQ(0, pool_stat(pool, "read"));
}

static long kernel_pages(void)
{
	return meminfo_pages("Slab") + meminfo_pages("PageTables") + meminfo_pages("VmallocUsed");
}

TEST(a_sparse_tebibyte_is_cheap)
{
	struct pool *pool = pool_create(64, "");
	long i, before = kernel_pages(), stride = TIB_PAGES / 100;
	struct region *region = region_map(pool, TIB_PAGES);

	for (i = 0; i < 100; i++)
		fill(region, i * stride, 1, 1);
	for (i = 0; i < 100; i++)
		EXPECT_EQ(0, wrong_pages(region, i * stride, 1, 1));
	EXPECT_EQ(0, wrong_pages(region, TIB_PAGES - 1, 1, 0));

	/* Even one bit for each page would take 32 MiB. */
	EXPECT_LT(kernel_pages() - before, MIN(1024, 24 * MIB_PAGES));
	region_close(region);
	EXPECT_TRUE(eventually(pool_is_empty(pool)));
}

/* The first frame above the DMA zone, or 0 if there is no such zone or it is all that there is. */
static long end_of_dma_zone(void)
{
	char *zone = strstr(read_text("/proc/zoneinfo"), " DMA\n");
	long managed = zone ? atol(strstr(zone, "managed") + strlen("managed")) : 0;

	if (!managed || managed > meminfo_pages("MemTotal") / 2)
		return 0;
	return atol(strstr(zone, "start_pfn:") + strlen("start_pfn:")) +
	       atol(strstr(zone, "spanned") + strlen("spanned"));
}

TEST(frames_do_not_come_from_the_dma_zone)
{
	struct region *region = region_map(pool_create(2048, ""), 1024);
	int pagemap = open("/proc/self/pagemap", O_RDONLY);
	uint64_t entries[1024];
	long i, low = 0, end = end_of_dma_zone();

	need("PROC_PAGE_MONITOR");
	if (!end)
		SKIP(return, "this machine has no small DMA zone");
	fill(region, 0, 1024, 1);
	ASSERT_EQ(sizeof(entries), pread(pagemap, entries, sizeof(entries),
					 (uintptr_t)region->memory / PAGE * sizeof(*entries)));
	for (i = 0; i < 1024; i++)
		low += (entries[i] & ((1ULL << 55) - 1)) < end;
	EXPECT_EQ(0, low);
}

TEST(no_region_sees_old_data)
{
	struct pool *pool = pool_create_on(-1, 300, 32, "");
	struct region *secret = region_map(pool, 256), *fresh = region_map(pool, 256);

	/* First in frames that are taken from a live region, then in slots of a dead one. */
	fill(secret, 0, 256, 1);
	EXPECT_EQ(0, wrong_pages(fresh, 0, 256, 0));
	touch(secret, 0, 256);
	region_close(secret);
	EXPECT_EQ(0, wrong_pages(fresh, 0, 256, 0));

	fresh = region_map(pool, 256);
	EXPECT_EQ(0, wrong_pages(fresh, 0, 256, 0));
	fill(fresh, 0, 256, 0);
	EXPECT_EQ(0, wrong_pages(fresh, 0, 256, 0));
}

static bool copies_go_through(const struct region *region, long first)
{
	long i;

	for (i = first; i < first + 64; i += 4) {
		memcpy(page_at(region, i + 1) - 4, "straddle", 8);
		copy_word(page_at(region, i + 3) - 4, page_at(region, i + 1) - 4);
		if (memcmp(page_at(region, i + 3) - 4, "straddle", 8))
			return false;
	}
	return true;
}

TEST(the_smallest_pool_completes_every_instruction)
{
	struct region *region = region_map(pool_create(PAGELAB_MIN_FRAMES, ""), 3 * 64);
	pid_t children[3];
	int i;

	for (i = 0; i < 3; i++)
		children[i] = child_checks(copies_go_through(region, i * 64));
	for (i = 0; i < 3; i++)
		EXPECT_EQ(0, reap(children[i]));
}

TEST_HARNESS_MAIN
