// SPDX-License-Identifier: GPL-2.0
/* The block device that pools and Linux's swap use in turn. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/loop.h>
#include <linux/magic.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <sys/wait.h>

#include "compare/machine/disk.h"
#include "compare/machine/patience.h"
#include "lib/message.h"

#define LOOP_CONTROL	"/dev/loop-control"
#define SPARE_BYTES	(32 << 20)

static int open_loop_control(void)
{
	static char *const modprobe[] = { "modprobe", "-q", "loop", NULL };
	pid_t child;
	int fd;

	/* Without udev, nothing loads it on demand. */
	if (access(LOOP_CONTROL, F_OK) &&
	    !posix_spawnp(&child, modprobe[0], NULL, NULL, modprobe, environ))
		waitpid(child, NULL, 0);
	fd = open(LOOP_CONTROL, O_RDWR | O_CLOEXEC);
	if (fd < 0)
		die("a file as the store takes a loop device (%s: %m); give a disk with --store",
		    LOOP_CONTROL);
	return fd;
}

/* The device goes with the fd that this leaves open. */
static const char *attach_loop(int file, u64 bytes)
{
	struct loop_config config = {
		.fd = file,
		.block_size = 4096,
		.info = { .lo_sizelimit = bytes, .lo_flags = LO_FLAGS_AUTOCLEAR | LO_FLAGS_DIRECT_IO },
	};
	int control = open_loop_control(), loop;
	static char path[32];

	/* Someone else may take the free one first. */
	with_patience(true) {
		sprintf(path, "/dev/loop%d", ioctl(control, LOOP_CTL_GET_FREE));
		loop = open(path, O_RDWR | O_CLOEXEC);
		if (loop >= 0 && !ioctl(loop, LOOP_CONFIGURE, &config)) {
			close(control);
			return path;
		}
		if (errno != EBUSY)
			break;
		close(loop);
	}
	die("cannot put the store behind %s: %m", path);
}

/* Or Linux could swap the file to itself. */
static void lock_if_in_memory(int file, u64 bytes)
{
	struct statfs fs;
	void *pages;

	if (fstatfs(file, &fs) || fs.f_type != TMPFS_MAGIC)
		return;
	pages = mmap(NULL, bytes, PROT_READ, MAP_SHARED, file, 0);
	if (pages == MAP_FAILED || mlock(pages, bytes))
		die("cannot keep the store in memory: %m");
}

static bool is_free(const char *device)
{
	int fd = open(device, O_RDWR | O_EXCL | O_CLOEXEC);

	return fd >= 0 && !close(fd);
}

void disk_wait(const char *device)
{
	with_patience(!is_free(device) && errno == EBUSY)
		;
	if (!is_free(device))
		die("cannot have %s to itself: %m", device);
}

static void claim_device(struct disk *disk)
{
	int fd = open(disk->store.path, O_RDWR | O_EXCL | O_CLOEXEC);
	struct store_file store;

	if (fd < 0)
		die("cannot have %s to itself: %m", disk->store.path);
	store_open(&store, &disk->store, 0);
	store_commit(&store, true);
	close(fd);
	disk->device = store.path;
	disk->slots = store.slots;
}

static void open_file(struct store_file *store, struct store_options options, u64 pages)
{
	struct stat status;

	/* Linux gives slots back early, and so writes more, once half of them are in use. */
	if (!options.bytes && (stat(options.path, &status) || status.st_size < getpagesize()))
		options.bytes = 2 * pages * getpagesize() + SPARE_BYTES;
	store_open(store, &options, 0);
}

void disk_claim(struct disk *disk, u64 pages)
{
	struct store_file store;
	int file;

	if (disk->device)
		return;
	open_file(&store, disk->store, pages);
	file = fcntl(store.fd, F_DUPFD_CLOEXEC, 0);
	store_commit(&store, true);
	disk->slots = store.slots;
	lock_if_in_memory(file, store.slots * getpagesize());
	disk->device = attach_loop(file, store.slots * getpagesize());
	close(file);
}

static void find_default(struct disk *disk)
{
	static char path[PATH_MAX];

	if (getenv(VM_VARIABLE) && is_free(VM_DISK) && store_is_blank(VM_DISK)) {
		disk->store.path = VM_DISK;
		return;
	}
	snprintf(path, sizeof(path), "%s/pagelab-store.%d", getenv("TMPDIR") ?: "/var/tmp", getpid());
	disk->store.path = path;
	disk->name = "a temporary file";
	/* Nobody named this path, so nothing that is there may be used. */
	if (!faccessat(AT_FDCWD, path, F_OK, AT_SYMLINK_NOFOLLOW))
		die("%s is in the way of a temporary store", path);
}

void disk_choose(struct disk *disk)
{
	struct store_file store;
	struct stat status;

	if (!disk->store.path) {
		disk->store.force = false;
		find_default(disk);
	}
	disk->name = disk->name ?: disk->store.path;
	if (!stat(disk->store.path, &status) && S_ISBLK(status.st_mode)) {
		claim_device(disk);
		return;
	}
	open_file(&store, disk->store, 0);
	store_abandon(&store);
	close(open_loop_control());
}
