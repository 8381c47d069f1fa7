// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <linux/fs.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <unistd.h>

#include "lib/disk.h"
#include "lib/kernel.h"
#include "lib/util.h"
#include "lib/worker.h"

#define NAME		"pagelab-test"
#define SECTORS(pages)	((pages) * PAGE / 512)

static bool is_unclaimed(const char *device)
{
	int fd = open(device, O_RDONLY | O_EXCL);

	return fd >= 0 && !close(fd);
}

static bool faulty_is_closed(void)
{
	return !atol(shell("dmsetup info --columns --noheadings --options open " NAME));
}

void disk_reset(void)
{
	if (!access(FAULTY_DISK, F_OK)) {
		shell("dmsetup resume " NAME);
		must(eventually(faulty_is_closed()));
		shell("dmsetup remove " NAME);
	}
	must(eventually(is_unclaimed(DISK)));
}

int disk_open(const char *device)
{
	int fd = open(device, O_RDWR | O_CLOEXEC);

	must(fd >= 0);
	return fd;
}

int disk_mount(const char *device)
{
	char path[] = "/tmp/pagelab-test-XXXXXX";
	int directory;

	must(mkdtemp(path) && !mount(device, path, "ext4", MS_NOATIME, "noinit_itable"));
	directory = open(path, O_DIRECTORY | O_CLOEXEC);
	must(directory >= 0 && !umount2(path, MNT_DETACH) && !rmdir(path));
	return directory;
}

int disk_format(const char *device)
{
	need("EXT4_FS");
	/* The usual size of block, which may be less than a page. */
	shell("mkfs.ext4 -qF -b 4096 -N 64 -E nodiscard,lazy_journal_init %s %ldk", device,
	      DISK_PAGES * PAGE / 1024);
	return disk_mount(device);
}

void disk_freeze(int directory)
{
	must(!ioctl(directory, FIFREEZE, 0));
}

void disk_thaw(int directory)
{
	must(!ioctl(directory, FITHAW, 0) || errno == EINVAL);
}

int loop_open(int file)
{
	char *path;
	int fd;

	need("BLK_DEV_LOOP");
	path = shell("modprobe loop && losetup --find --show /proc/%d/fd/%d", getpid(), file);
	fd = disk_open(strsep(&path, "\n"));
	shell("losetup --detach $(readlink /proc/%d/fd/%d)", getpid(), fd);
	return fd;
}

int file_create(int directory, const char *name, long bytes)
{
	int fd = openat(directory, name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);

	must(fd >= 0 && !ftruncate(fd, bytes));
	return fd;
}

long cached_pages(int fd, long pages)
{
	void *memory = mmap(NULL, pages * PAGE, PROT_READ, MAP_SHARED, fd, 0);
	unsigned char *vector = malloc(pages);
	long i, cached = 0;

	must(memory != MAP_FAILED && vector && !mincore(memory, pages * PAGE, vector));
	for (i = 0; i < pages; i++)
		cached += vector[i] & 1;
	munmap(memory, pages * PAGE);
	free(vector);
	return cached;
}

static char *whole_disk(const char *target)
{
	return text_of("0 %ld %s", SECTORS(DISK_PAGES), target);
}

static void switch_to(const char *table)
{
	shell("echo '%s' | dmsetup load " NAME " && dmsetup resume --nolockfs " NAME, table);
}

void faulty_create(void)
{
	need("BLK_DEV_DM");
	shell("modprobe dm-mod && dmsetup create " NAME " --table '%s'",
	      whole_disk("linear " DISK " 0"));
}

struct pool *faulty_pool(long frames, const char *settings)
{
	faulty_create();
	return pool_create_on(disk_open(FAULTY_DISK), 0, frames, settings);
}

void faulty_use(const char *target)
{
	switch_to(whole_disk(target));
}

void faulty_heal(void)
{
	faulty_use("linear " DISK " 0");
}

void faulty_fail_all(void)
{
	faulty_use("error");
}

void faulty_fail_writes(void)
{
	need("DM_FLAKEY");
	faulty_use("flakey " DISK " 0 0 3600 1 error_writes");
}

void faulty_fail_page(long page)
{
	long bad = SECTORS(page), rest = SECTORS(page + 1);

	switch_to(text_of("0 %ld linear " DISK " 0\n%ld %ld error\n%ld %ld linear " DISK " %ld",
			  bad, bad, SECTORS(1), rest, SECTORS(DISK_PAGES) - rest, rest));
}

void faulty_stall(void)
{
	shell("dmsetup suspend --nolockfs " NAME);
}

void unmap_behind_stalled_write(const struct region *region, long version)
{
	long cleaned;
	pid_t syncer;

	close(region->fd);
	fill(region, 0, region->pages, version - 1);
	cleaned = pool_stat(region->pool, "cleaned");
	faulty_stall();
	syncer = child_checks(!msync(region->memory, PAGE, MS_SYNC));
	must(eventually(pool_stat(region->pool, "cleaned") > cleaned));
	must(kill_child(syncer));
	fill(region, 0, region->pages, version);
	must(!munmap(region->memory, region->pages * PAGE));
}
