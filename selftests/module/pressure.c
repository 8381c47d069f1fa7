// SPDX-License-Identifier: GPL-2.0
/* A machine that is short of memory: pools make do with less, and nobody is killed. */
#include <sys/swap.h>

#include "lib/disk-test.h"

#define SPARE_PAGES	(32 * MIB_PAGES)
#define HUNGRY_PAGES	(1024 * MIB_PAGES)
#define MIN_FREE	"/proc/sys/vm/min_free_kbytes"
#define CPU_LIST_SHARE	"/proc/sys/vm/percpu_pagelist_high_fraction"

FIXTURE(guest) {
	long min_free;
};

FIXTURE_SETUP(guest)
{
	disk_reset();
	self->min_free = atol(read_text(MIN_FREE));
	/* Each CPU's list of free pages would grow with the watermarks, and hide all that is freed. */
	must(!try_write_text(CPU_LIST_SHARE, "256"));
	must(!try_write_text("/proc/self/oom_score_adj", "1000"));
}

FIXTURE_TEARDOWN_PARENT(guest)
{
	must(!try_write_text(MIN_FREE, text_of("%ld", self->min_free)));
	must(!try_write_text(CPU_LIST_SHARE, "0"));
	swapoff(DISK);
	disk_reset();
}

/* Linux counts CMA's pages as free, but only memory that can move may have them. */
static long without_cma(const char *name)
{
	return meminfo_pages(name) - (kernel_has("CMA") ? meminfo_pages("CmaFree") : 0);
}

/* Raising the watermarks leaves as little as filling memory would, in far less time. */
static void leave_only(long pages)
{
	long more, kib = atol(read_text(MIN_FREE));

	while ((more = without_cma("MemAvailable") - pages) > MIB_PAGES) {
		kib += more * PAGE / 1024 / 3;
		must(!try_write_text(MIN_FREE, text_of("%ld", kib)));
	}
}

static long oom_kills(void)
{
	return field(read_text("/proc/vmstat"), "oom_kill");
}

static long *word_in(const struct region *region, long page)
{
	return (long *)page_at(region, page);
}

/* Number pages until one gets SIGBUS or enough have been evicted, and return how many. */
static long number_pages(const struct region *region, long evictions)
{
	long page;

	for (page = 0; page < region->pages; page++) {
		if (page % 256 == 0 && pool_stat(region->pool, "evicted") >= evictions)
			break;
		if (madvise(page_at(region, page), PAGE, MADV_POPULATE_WRITE))
			break;
		*word_in(region, page) = page + 1;
	}
	return page;
}

static long misnumbered(const struct region *region, long numbered)
{
	long page, wrong = 0;

	for (page = 0; page < numbered; page += 16)
		wrong += *word_in(region, page) != page + 1;
	return wrong;
}

TEST_F(guest, being_short_of_memory_kills_nobody)
{
	struct pool *on_disk = pool_create_on(disk_open(DISK), 0, HUNGRY_PAGES, "");
	struct pool *in_ram = pool_create(64, "fault_timeout=200");
	struct region *region = region_map(on_disk, HUNGRY_PAGES);
	long numbered, kills = oom_kills();

	/* A pool that the guest has no room for makes do with less. */
	leave_only(SPARE_PAGES);
	numbered = number_pages(region, 1024);
	EXPECT_GE(pool_stat(on_disk, "evicted"), 1024);
	EXPECT_LT(pool_frames_held(on_disk), HUNGRY_PAGES / 2);
	EXPECT_EQ(0, misnumbered(region, numbered));

	/* A RAM store is then as good as full. */
	region = region_map(in_ram, HUNGRY_PAGES);
	EXPECT_LT(number_pages(region, LONG_MAX), HUNGRY_PAGES);
	EXPECT_GT(pool_stat(in_ram, "write_errors"), 0);
	EXPECT_GT(pool_stat(in_ram, "failed_machine"), 0);
	EXPECT_EQ(pool_stat(in_ram, "failed_machine"), pool_stat(in_ram, "failed_faults"));
	EXPECT_EQ(kills, oom_kills());
}

TEST_F(guest, free_swap_is_no_room_for_frames)
{
	struct pool *pool = pool_create(HUNGRY_PAGES, "");
	struct region *region = region_map(pool, 4 * SPARE_PAGES);
	long kills = oom_kills();

	need("SWAP");
	need("MEMCG");
	shell("mkswap -q " DISK " %ld && swapon " DISK, HUNGRY_PAGES * PAGE / 1024);
	/* Swap is room for what others have, such as the files of the root, so put that there. */
	try_write_text("/sys/fs/cgroup/memory.reclaim", "1G");
	leave_only(SPARE_PAGES);
	touch(region, 0, region->pages);
	EXPECT_GT(pool_stat(pool, "evicted"), SPARE_PAGES);
	EXPECT_EQ(kills, oom_kills());
}

TEST_F(guest, a_pool_gives_frames_back_to_whoever_needs_them)
{
	struct pool *pool = pool_create_on(disk_open(DISK), 0, HUNGRY_PAGES, "");
	struct region *region = region_map(pool, 6 * SPARE_PAGES);
	long kills = oom_kills(), wanted;

	ASSERT_EQ(region->pages, number_pages(region, 1));
	leave_only(SPARE_PAGES);
	/* More than Linux could find without the pool's help. */
	must(!try_write_text("/proc/sys/vm/drop_caches", "3"));
	wanted = without_cma("MemFree") - atol(read_text(MIN_FREE)) * 1024 / PAGE + 3 * SPARE_PAGES;
	EXPECT_EQ(0, reap(child_checks(mmap(NULL, wanted * PAGE, PROT_READ | PROT_WRITE,
					    MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0) != MAP_FAILED)));
	EXPECT_GT(pool_stat(pool, "evicted_pressure"), SPARE_PAGES);
	EXPECT_EQ(0, misnumbered(region, region->pages));
	EXPECT_EQ(kills, oom_kills());
}

TEST_HARNESS_MAIN
