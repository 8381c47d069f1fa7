// SPDX-License-Identifier: GPL-2.0
/* File regions: their pages are a user's file. */
#include <sys/stat.h>

#include "lib/disk-test.h"

#define FRAMES	64
#define PAGES	256

/* A file of PAGES pages in version 1, safely on the disk. */
static int make_file(int directory)
{
	int file = file_create(directory, "data", 0);

	must(write(file, ordinary_memory(PAGES, 1)->memory, PAGES * PAGE) == PAGES * PAGE);
	must(!fsync(file) && !fsync(directory));
	return file;
}

static struct region *map_file(int file)
{
	return region_map_file(pool_create(FRAMES, ""), file, PAGES);
}

/* As another reader of the file sees them. */
static long wrong_in_file(int file, long first, long nr, long version)
{
	struct region *copy = ordinary_memory(PAGES, 0);

	must(pread(file, copy->memory, PAGES * PAGE, 0) == PAGES * PAGE);
	return wrong_pages(copy, first, nr, version);
}

static int try_msync(const struct region *region, long first, long nr)
{
	return or_errno(msync(page_at(region, first), nr * PAGE, MS_SYNC));
}

TEST_F(disk, a_file_larger_than_the_pool_is_read_and_written_in_place)
{
	int file = make_file(disk_format(DISK));
	struct region *region = map_file(file);

	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 1));
	EXPECT_EQ(0, try_msync(region, 0, PAGES));
	EXPECT_EQ(0, pool_stat(region->pool, "written"));

	fill(region, 0, PAGES, 2);
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 2));
	EXPECT_EQ(0, try_msync(region, 0, PAGES));
	EXPECT_EQ(0, wrong_in_file(file, 0, PAGES, 2));
	EXPECT_EQ(0, pool_stat(region->pool, "slots_used"));
	EXPECT_LE(mapped_pages(region), FRAMES);
}

TEST_F(disk, another_reader_sees_a_change_once_it_is_synced)
{
	int file = make_file(disk_format(DISK));
	struct region *region = map_file(file);

	fill(region, 0, 20, 2);
	EXPECT_EQ(0, wrong_in_file(file, 0, 20, 1));
	EXPECT_EQ(0, try_msync(region, 5, 10));
	EXPECT_EQ(10, pool_stat(region->pool, "written"));
	EXPECT_EQ(0, wrong_in_file(file, 5, 10, 2));
	EXPECT_EQ(20, resident_pages(region, 0, 20));

	/* A page that was cleaned has to be seen to get dirty again. */
	fill(region, 0, 20, 3);
	EXPECT_EQ(0, fsync(region->fd));
	EXPECT_EQ(0, wrong_in_file(file, 0, 20, 3));
	EXPECT_EQ(0, wrong_in_file(file, 20, PAGES - 20, 1));
}

static bool writes_and_is_killed(int file)
{
	fill(map_file(file), 20, 10, 4);
	return raise(SIGKILL);
}

TEST_F(disk, close_munmap_and_death_write_back)
{
	int file = make_file(disk_format(DISK));
	struct region *region = map_file(file);

	fill(region, 0, 10, 2);
	EXPECT_EQ(0, close(region->fd));
	EXPECT_EQ(0, wrong_in_file(file, 0, 10, 2));

	fill(region, 10, 10, 3);
	must(!munmap(region->memory, PAGES * PAGE));
	EXPECT_TRUE(eventually(pool_is_empty(region->pool)));
	EXPECT_EQ(0, wrong_in_file(file, 10, 10, 3));

	EXPECT_EQ(-SIGKILL, reap(child_checks(writes_and_is_killed(file))));
	EXPECT_TRUE(eventually(!wrong_in_file(file, 20, 10, 4)));
}

TEST_F(disk, the_end_of_the_file_stays_where_it_is)
{
	int file = make_file(disk_format(DISK));
	struct region *region;
	char tail[PAGE];

	must(!ftruncate(file, 3 * PAGE + 100));
	region = map_file(file);
	EXPECT_EQ(0, page_at(region, 3)[100]);
	EXPECT_EQ(SIGBUS, signal_on_read(region, 4));
	memset(page_at(region, 3), 'x', PAGE);
	EXPECT_EQ(0, try_msync(region, 0, PAGES));

	EXPECT_EQ(100, pread(file, tail, PAGE, 3 * PAGE));
	EXPECT_EQ(0, memcmp(tail, page_at(region, 3), 100));
	EXPECT_EQ(-EINVAL, try_advise(region, PAGELAB_ADVISE_DISCARD, 0, 1));
}

TEST_F(disk, msync_and_close_report_errors)
{
	struct region *region;
	int file;

	faulty_create();
	file = make_file(disk_format(FAULTY_DISK));
	region = map_file(file);
	fill(region, 0, 10, 2);
	faulty_fail_writes();
	EXPECT_EQ(-EIO, try_msync(region, 0, PAGES));
	EXPECT_EQ(0, wrong_pages(region, 0, 10, 2));
	fill(region, 0, 10, 3);
	EXPECT_EQ(-1, close(region->fd));
}

TEST_F(disk, msync_fails_on_a_full_file_system_and_works_once_there_is_room)
{
	int directory = disk_format(DISK), ballast = file_create(directory, "ballast", 0);
	int file = file_create(directory, "sparse", PAGES * PAGE);
	struct region *region = map_file(file);

	EXPECT_EQ(-ENOSPC, or_errno(fallocate(ballast, 0, 0, DISK_PAGES * PAGE)));
	fill(region, 0, 32, 2);
	EXPECT_EQ(-ENOSPC, try_msync(region, 0, PAGES));

	must(!ftruncate(ballast, 0) && !fsync(ballast));
	EXPECT_EQ(0, try_msync(region, 0, PAGES));
	EXPECT_EQ(0, wrong_in_file(file, 0, 32, 2));
}

/* The file is sparse, so the data is lost unless the file system's journal was synced too. */
static bool syncs_and_loses_power(void)
{
	int directory = disk_format(FAULTY_DISK), file = file_create(directory, "data", PAGES * PAGE);
	struct region *region = map_file(file);

	must(!fsync(file) && !fsync(directory));
	fill(region, 0, PAGES, 2);
	must(!try_msync(region, 0, PAGES));
	faulty_fail_all();
	return true;
}

TEST_F(disk, synced_data_survives_a_power_cut)
{
	need("EXT4_FS");
	faulty_create();
	ASSERT_EQ(0, reap(child_checks(syncs_and_loses_power())));
	disk_reset();
	EXPECT_EQ(0, wrong_in_file(openat(disk_mount(DISK), "data", O_RDONLY), 0, PAGES, 2));
}

TEST_F(disk, write_from_a_region_into_its_own_file_does_not_deadlock)
{
	int file = make_file(disk_format(DISK));
	struct region *region = map_file(file), *copy = ordinary_memory(16, 0);

	pool_set(region->pool, "fault_timeout=200");
	fill(region, 0, PAGES / 2, 2);

	/* write() holds the file's lock while its faults read the file, and evict to it. */
	EXPECT_EQ(-EFAULT, or_errno(pwrite(file, region->memory, 16 * PAGE, PAGES / 2 * PAGE)));
	advise(region, PAGELAB_ADVISE_LOCK, 0, 16);
	EXPECT_EQ(16 * PAGE, pwrite(file, region->memory, 16 * PAGE, PAGES / 2 * PAGE));
	EXPECT_EQ(16 * PAGE, pread(file, copy->memory, 16 * PAGE, PAGES / 2 * PAGE));
	EXPECT_EQ(0, wrong_pages(copy, 0, 16, 2));
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES / 2, 2));
}

TEST_F(disk, nor_does_a_direct_read_that_evicts_into_a_hole)
{
	int directory = disk_format(DISK), file = file_create(directory, "data", PAGES * PAGE);
	struct pool *pool = pool_create(FRAMES, "fault_timeout=200 lotsfree=0 cluster=1");
	struct region *region = region_map_file(pool, file, PAGES);

	fill(region, 0, FRAMES, 1);
	EXPECT_EQ(-EFAULT, or_errno(pread(openat(directory, "data", O_RDONLY | O_DIRECT),
					  page_at(region, FRAMES), PAGE, 0)));
	EXPECT_EQ(0, wrong_pages(region, 0, FRAMES, 1));
}

TEST(unfit_files_are_refused)
{
	struct pool *pool = pool_create(FRAMES, "");
	int fd = device_open(), file = memfd_create("data", 0);
	char *path = text_of("/proc/self/fd/%d", file);

	must(!ftruncate(file, PAGE));
	EXPECT_EQ(-EBADF, try_attach(fd, pool, PAGELAB_ATTACH_FILE, 999));
	EXPECT_EQ(-EBADF, try_attach(fd, pool, PAGELAB_ATTACH_FILE, open(path, O_RDONLY)));
	EXPECT_EQ(-EBADF, try_attach(fd, pool, PAGELAB_ATTACH_FILE, open(path, O_WRONLY)));
	EXPECT_LT(try_attach(fd, pool, PAGELAB_ATTACH_FILE, open(path, O_RDWR | O_APPEND)), 0);
	EXPECT_EQ(-EINVAL, try_attach(fd, pool, PAGELAB_ATTACH_FILE, fd));
	EXPECT_EQ(-EINVAL, try_attach(fd, pool, PAGELAB_ATTACH_FILE,
				      open("/sys/block/vda/queue/read_ahead_kb", O_RDWR)));
	EXPECT_EQ(-EINVAL, try_attach(fd, pool, PAGELAB_ATTACH_FILE | PAGELAB_ATTACH_PRIVATE, file));
	EXPECT_GT(try_attach(fd, pool, PAGELAB_ATTACH_FILE, file), 0);
}

TEST_HARNESS_MAIN
