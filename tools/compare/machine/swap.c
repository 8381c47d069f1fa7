// SPDX-License-Identifier: GPL-2.0
/* A swap area of our own.  Running mkswap would take longer than a short round does. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/swap.h>
#include <unistd.h>

#include "compare/machine/swap.h"
#include "lib/alloc.h"
#include "lib/message.h"

#define MAGIC		"SWAPSPACE2"
#define MAGIC_LENGTH	(sizeof(MAGIC) - 1)
#define LABEL		"pagelab"
#define INFO_OFFSET	1024

/* As in Linux's union swap_header. */
struct swap_info {
	u32 version;
	u32 last_page;
	u32 nr_bad_pages;
	u8 uuid[16];
	char label[16];
};

void swap_check(void)
{
	FILE *areas = fopen("/proc/swaps", "re");
	char line[4 * PATH_MAX];
	int priority;

	if (!areas)
		die("this kernel cannot swap, so Linux's reclaim cannot be compared");
	while (fgets(line, sizeof(line), areas))
		if (sscanf(line, "%*s %*s %*u %*u %d", &priority) == 1 &&
		    priority == SWAP_FLAG_PRIO_MASK)
			die("the swap area %.*s has the highest priority, so Linux would use it beside the store\n"
			    "Turn it off, or give it a priority below %d.",
			    (int)strcspn(line, " \t"), line, priority);
	fclose(areas);
}

void swap_start(const char *disk, u64 slots)
{
	struct swap_info info = { .version = 1, .last_page = slots - 1, .label = LABEL };
	int fd = open(disk, O_WRONLY | O_EXCL | O_CLOEXEC);
	ssize_t size = getpagesize();
	char *header = xcalloc(1, size);

	memcpy(header + INFO_OFFSET, &info, sizeof(info));
	memcpy(header + size - MAGIC_LENGTH, MAGIC, MAGIC_LENGTH);
	if (fd < 0 || pwrite(fd, header, size, 0) != size || fsync(fd))
		die("cannot write to %s: %m", disk);
	close(fd);
	free(header);
	if (swapon(disk, SWAP_FLAG_PREFER | SWAP_FLAG_PRIO_MASK))
		die("cannot swap to %s: %m", disk);
}

static bool erase(int fd, size_t size, off_t offset)
{
	static const char blank[sizeof(struct swap_info)];

	return pwrite(fd, blank, size, offset) == (ssize_t)size;
}

bool swap_stop(const char *disk)
{
	/* Opened first, as a loop device goes with its last user. */
	int fd = open(disk, O_RDWR | O_CLOEXEC);
	struct swap_info info;
	bool stopped = true;

	if (fd < 0)
		return errno == ENOENT || errno == ENXIO;
	if (pread(fd, &info, sizeof(info), INFO_OFFSET) == sizeof(info) &&
	    !memcmp(info.label, LABEL, sizeof(LABEL)))
		stopped = (!swapoff(disk) || errno == EINVAL) &&
			  erase(fd, MAGIC_LENGTH, getpagesize() - MAGIC_LENGTH) &&
			  erase(fd, sizeof(info), INFO_OFFSET) && !fsync(fd);
	close(fd);
	return stopped;
}
