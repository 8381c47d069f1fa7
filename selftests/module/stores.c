// SPDX-License-Identifier: GPL-2.0
/* What may be a store, and how files and block devices are used. */
#include <sys/resource.h>

#include "lib/disk-test.h"

#define FRAMES	256
#define PAGES	4096

static int try_store(int fd, uint64_t slots)
{
	int owner = device_open(), err;

	err = try_ioctl(owner, PAGELAB_CREATE,
			&ARGS(create, PAGELAB_CREATE_TEMPORARY | PAGELAB_CREATE_STORE, "test-store",
			      .frames = FRAMES, .slots = slots, .store_fd = fd));
	close(owner);
	must(eventually(!pool_exists("test-store")));
	return err;
}

static int try_claim(const char *device)
{
	int fd = open(device, O_RDONLY | O_EXCL);

	return or_errno(fd < 0 ? fd : close(fd));
}

/* In pages, with those on each CPU's own list. */
static long free_memory(void)
{
	long pages = meminfo_pages("MemFree");
	char *at = read_text("/proc/zoneinfo");

	while ((at = strstr(at + 1, " count:")))
		pages += atol(at + strlen(" count:"));
	return pages;
}

TEST(a_ram_store_is_half_of_memory_by_default)
{
	EXPECT_EQ(meminfo_pages("MemTotal") / 2, pool_stat(pool_create(16, ""), "slots"));
	EXPECT_EQ(100, pool_stat(pool_create_on(-1, 100, 16, ""), "slots"));
}

TEST(a_ram_store_gives_its_memory_back)
{
	struct pool *pool = pool_create(FRAMES, "");
	struct region *region = region_map(pool, PAGES);
	long full;

	fill(region, 0, PAGES, 1);
	full = free_memory();
	region_close(region);
	EXPECT_TRUE(eventually(free_memory() - full > PAGES * 3 / 4));
}

TEST(unfit_stores_are_refused)
{
	int directory = open("/tmp", O_DIRECTORY), file = memfd_create("store", 0);

	EXPECT_EQ(-EBADF, try_store(999, 0));
	EXPECT_EQ(-EINVAL, try_store(open("/dev/null", O_RDWR), 0));
	EXPECT_EQ(-EINVAL, try_store(device_open(), 0));
	EXPECT_NE(0, try_store(directory, 0));
	EXPECT_NE(0, try_store(file, 0));

	must(!ftruncate(file, 100 * PAGE));
	EXPECT_EQ(-EBADF, try_store(open(text_of("/proc/self/fd/%d", file), O_RDONLY), 0));
	EXPECT_NE(0, try_store(open(text_of("/proc/self/fd/%d", file), O_RDWR | O_APPEND), 0));
	EXPECT_NE(0, try_store(file, 101));
	EXPECT_EQ(0, try_store(file, 100));
}

TEST_F(disk, a_block_device_is_held_exclusively)
{
	struct pool *pool = pool_create_on(disk_open(DISK), 0, FRAMES, "");

	EXPECT_EQ(lseek(disk_open(DISK), 0, SEEK_END) / PAGE, pool_stat(pool, "slots"));
	EXPECT_EQ(-EBUSY, try_claim(DISK));
	EXPECT_EQ(-EBUSY, try_store(disk_open(DISK), 0));
	close(pool->fd);
	EXPECT_TRUE(eventually(!try_claim(DISK)));
}

TEST_F(disk, a_mounted_device_is_refused)
{
	disk_format(DISK);
	EXPECT_EQ(-EBUSY, try_store(disk_open(DISK), 0));
}

TEST_F(disk, a_file_is_the_store_of_one_pool_at_a_time)
{
	int directory = disk_format(DISK);

	pool_create_on(file_create(directory, "store", PAGES * PAGE), 0, FRAMES, "");
	EXPECT_EQ(-EBUSY, try_store(openat(directory, "store", O_RDWR), 0));
}

static void check_write_back(struct __test_metadata *_metadata, int store)
{
	struct pool *pool = pool_create_on(store, 2 * PAGES, FRAMES, "");
	struct region *region = region_map(pool, PAGES);
	long before = free_memory();

	fill(region, 0, PAGES, 1);
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 1));
	EXPECT_GE(pool_stat(pool, "written"), PAGES - FRAMES);
	/* On a slow machine the daemon keeps up, and its batches are small. */
	EXPECT_GE(pool_stat(pool, "written"), 3 * pool_stat(pool, "write_requests"));
	EXPECT_EQ(0, cached_pages(store, 2 * PAGES));

	/* KASAN holds on to what the kernel frees. */
	if (!kernel_has("KASAN"))
		EXPECT_LT(before - free_memory(), PAGES / 2);
}

TEST_F(disk, a_device_is_written_in_batches_past_the_page_cache)
{
	check_write_back(_metadata, disk_open(DISK));
}

TEST_F(disk, a_file_is_written_in_batches_past_the_page_cache)
{
	check_write_back(_metadata, file_create(disk_format(DISK), "store", 2 * PAGES * PAGE));
}

static long sleeps_to_read(const struct region *region)
{
	struct rusage before, after;

	getrusage(RUSAGE_SELF, &before);
	must(!wrong_pages(region, 0, region->pages, 1));
	getrusage(RUSAGE_SELF, &after);
	return after.ru_nvcsw - before.ru_nvcsw;
}

TEST_F(disk, a_fault_that_polls_does_not_sleep_for_its_read)
{
	struct pool *pool = pool_create_on(disk_open(DISK), 0, 2 * FRAMES, "cluster=1 poll=10000");

	EXPECT_LT(sleeps_to_read(region_stored(pool, FRAMES)), FRAMES / 2);
	EXPECT_EQ(FRAMES, pool_stat(pool, "fault_major"));
}

TEST_F(disk, populating_counts_each_page_once)
{
	struct pool *pool = pool_create_on(disk_open(DISK), 0, FRAMES, "cluster=1 poll=0");
	struct region *region = region_stored(pool, 64);

	ASSERT_NE(MAP_FAILED, mmap(NULL, 64 * PAGE, PROT_READ, MAP_SHARED | MAP_POPULATE, region->fd, 0));
	EXPECT_EQ(64, pool_stat(pool, "fault_major"));
	EXPECT_EQ(0, pool_stat(pool, "fault_minor"));
}

TEST_F(disk, a_device_that_needs_stable_pages_works)
{
	struct region *region;

	must(!try_write_text("/sys/block/vda/queue/stable_writes", "1"));
	region = region_stored(pool_create_on(disk_open(DISK), 0, FRAMES, ""), 4 * FRAMES);
	must(!try_write_text("/sys/block/vda/queue/stable_writes", "0"));
	EXPECT_EQ(0, wrong_pages(region, 0, 4 * FRAMES, 1));
}

/* Its requests have ended by the time they are started, so their submitters finish them. */
TEST(a_device_in_memory_works)
{
	struct region *region;
	struct worker *other;

	need("BLK_DEV_RAM");
	shell("modprobe brd rd_nr=1 rd_size=%ld", 8 * FRAMES * PAGE / 1024);
	region = region_stored(pool_create_on(disk_open("/dev/ram0"), 0, FRAMES, ""), 4 * FRAMES);
	other = WORKER(region, .random = true, .write = true);
	worker_advance(other, FRAMES);
	EXPECT_EQ(0, wrong_pages(region, 0, 4 * FRAMES, 1));
	worker_stop(other);
	EXPECT_EQ(0, pool_stat(region->pool, "failed_faults"));
}

TEST_F(disk, what_was_on_a_store_is_never_seen)
{
	struct region old = { .memory = shared_alloc(512 * PAGE) }, *region;
	int store = disk_open(DISK);

	fill(&old, 0, 512, 1);
	must(write(store, old.memory, 512 * PAGE) == 512 * PAGE && !fsync(store));
	region = region_map(pool_create_on(store, 512, 32, ""), 256);
	EXPECT_EQ(0, wrong_pages(region, 0, 256, 0));
	fill(region, 0, 256, 0);
	EXPECT_EQ(0, wrong_pages(region, 0, 256, 0));
}

TEST_HARNESS_MAIN
