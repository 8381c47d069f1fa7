// SPDX-License-Identifier: GPL-2.0
/* Disks whose sectors are larger than a page, which O_DIRECT cannot split. */
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <linux/loop.h>

#include "lib/disk-test.h"

#define SECTOR	(2 * PAGE)
#define FRAMES	64
#define PAGES	256

/* The root of an ext4 on such a disk, or -1 if this kernel can have none. */
static int format_large_sectors(void)
{
	int image = file_create(AT_FDCWD, "/tmp/large-sectors", 4 * PAGES * SECTOR);
	int loop = loop_open(image);
	char *device = text_of("/proc/%d/fd/%d", getpid(), loop);

	must(!unlink("/tmp/large-sectors"));
	if (ioctl(loop, LOOP_SET_BLOCK_SIZE, SECTOR))
		return -1;
	/* The device's cache keeps the size of block that it had when it was opened. */
	must(!ioctl(loop, BLKBSZSET, &(int){ SECTOR }));
	shell("mkfs.ext4 -qF -b %ld -O ^has_journal %s 2>&1", SECTOR, device);
	if (mount(device, "/mnt", "ext4", 0, ""))
		return -1;
	must(!umount("/mnt"));
	return disk_mount(device);
}

TEST(a_file_region_is_read_and_written_a_page_at_a_time)
{
	struct region *region, *copy = ordinary_memory(PAGES, 1);
	int file, directory = format_large_sectors();

	if (directory < 0)
		SKIP(return, "this kernel's ext4 has no blocks larger than a page");
	file = file_create(directory, "data", 0);
	must(write(file, copy->memory, PAGES * PAGE) == PAGES * PAGE && !fsync(file));
	region = region_map_file(pool_create(FRAMES, ""), file, PAGES);

	EXPECT_EQ(0, wrong_pages(region, 1, 1, 1));
	fill(region, 1, 1, 2);
	EXPECT_EQ(0, fsync(region->fd));
	fill(region, 2, PAGES - 2, 3);
	EXPECT_EQ(0, fsync(region->fd));

	must(pread(file, copy->memory, PAGES * PAGE, 0) == PAGES * PAGE);
	EXPECT_EQ(0, wrong_pages(copy, 0, 1, 1));
	EXPECT_EQ(0, wrong_pages(copy, 1, 1, 2));
	EXPECT_EQ(0, wrong_pages(copy, 2, PAGES - 2, 3));
}

TEST_HARNESS_MAIN
