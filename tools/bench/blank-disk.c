// SPDX-License-Identifier: GPL-2.0
/* The blank disk that the benchmark overwrites. */
#include <fcntl.h>
#include <linux/major.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "bench/blank-disk.h"
#include "lib/message.h"

#define WARM_PAGES	256

bool disk_is_in_ram(const char *disk)
{
	struct stat status;

	if (stat(disk, &status))
		die("cannot use %s: %m", disk);
	return S_ISBLK(status.st_mode) && major(status.st_rdev) == RAMDISK_MAJOR;
}

void disk_check(const char *disk, u64 pages)
{
	struct store_options options = { .path = disk };
	struct store_file store;
	struct stat status;

	if (stat(disk, &status))
		die("cannot use %s: %m", disk);
	if (!S_ISBLK(status.st_mode))
		die("%s is not a block device", disk);
	store_open(&store, &options, 1);
	store_abandon(&store);
	if (store.slots < pages)
		die("%s is too small: the benchmark needs %llu MiB", disk,
		    pages * getpagesize() >> 20);
	disk_wait(disk);
}

void disk_warm(const char *disk, u64 pages)
{
	size_t size = WARM_PAGES * getpagesize();
	static u64 warm;
	void *zeros;
	int fd;

	if (warm >= pages)
		return;
	fd = open(disk, O_WRONLY | O_DIRECT | O_CLOEXEC);
	zeros = mmap(NULL, size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	for (; warm < pages; warm += WARM_PAGES)
		if (fd < 0 || pwrite(fd, zeros, size, warm * getpagesize()) != (ssize_t)size)
			die("cannot write to %s: %m", disk);
	munmap(zeros, size);
	close(fd);
}
