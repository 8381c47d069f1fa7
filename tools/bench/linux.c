// SPDX-License-Identifier: GPL-2.0
/* Linux's own reclaim: a swap area and a memory cgroup. */
#include <errno.h>
#include <fcntl.h>
#include <linux/major.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/swap.h>
#include <sys/sysmacros.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/linux.h"
#include "lib/alloc.h"
#include "lib/message.h"
#include "pool/fields.h"
#include "pool/store.h"

#define MGLRU		"/sys/kernel/mm/lru_gen/enabled"
#define PAGE_CLUSTER	"/proc/sys/vm/page-cluster"

#define SWAP_MAGIC	"SWAPSPACE2"
#define SWAP_INFO	1024	/* where the header has its version and its last page */

#define WARM_PAGES	256

#define POLL_MICROSECONDS	10000
#define POLLS			3000

struct saved_setting {
	const char *path;
	char value[32];
};

/* What has to be undone, in a form that a signal handler can use. */
static struct {
	pid_t owner;
	pid_t child;
	const char *swap;
	bool cgroup;
	struct saved_setting mglru, page_cluster;
} undo;

static int limit_fd = -1;

static bool try_write(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	bool written = fd >= 0 && write(fd, text, strlen(text)) > 0;

	if (fd >= 0)
		close(fd);
	return written;
}

static void write_setting(const char *path, const char *text)
{
	if (!try_write(path, text))
		die("cannot write %s to %s: %m", text, path);
}

static void change_setting(struct saved_setting *saved, const char *path, const char *text)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	memset(saved, 0, sizeof(*saved));
	if (fd < 0 || read(fd, saved->value, sizeof(saved->value) - 1) <= 0)
		die("cannot read %s: %m", path);
	close(fd);
	saved->path = path;
	write_setting(path, text);
}

static void restore_setting(struct saved_setting *saved)
{
	if (saved->path)
		try_write(saved->path, saved->value);
	saved->path = NULL;
}

static bool write_at(const char *disk, const void *data, size_t size, off_t offset)
{
	int fd = open(disk, O_WRONLY | O_CLOEXEC);
	bool written = fd >= 0 && pwrite(fd, data, size, offset) == (ssize_t)size && !fsync(fd);

	if (fd >= 0)
		close(fd);
	return written;
}

void linux_stop(void)
{
	static const char blank[sizeof(SWAP_MAGIC) - 1];

	if (undo.swap) {
		swapoff(undo.swap);
		write_at(undo.swap, blank, sizeof(blank), getpagesize() - sizeof(blank));
	}
	undo.swap = NULL;

	/* It stays busy until the last of its processes has exited. */
	for (int polls = POLLS; undo.cgroup && polls && rmdir(CGROUP) && errno == EBUSY; polls--)
		usleep(POLL_MICROSECONDS);
	undo.cgroup = false;
	if (limit_fd >= 0)
		close(limit_fd);
	limit_fd = -1;
	restore_setting(&undo.mglru);
	restore_setting(&undo.page_cluster);
}

static void undo_all(void)
{
	if (getpid() != undo.owner)
		return;
	if (undo.child && !kill(-undo.child, SIGKILL))
		waitpid(undo.child, NULL, 0);
	linux_stop();
}

static void undo_and_die(int number)
{
	undo_all();
	signal(number, SIG_DFL);
	raise(number);
}

static void arm_undo(void)
{
	static const int fatal[] = { SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM };

	if (undo.owner)
		return;
	undo.owner = getpid();
	atexit(undo_all);
	for (size_t i = 0; i < ARRAY_SIZE(fatal); i++)
		if (signal(fatal[i], undo_and_die) == SIG_IGN)
			signal(fatal[i], SIG_IGN);
}

pid_t child_start(void)
{
	sigset_t all, old;
	pid_t child;

	arm_undo();
	flush_stdout();
	/* The handler must know of the child, or it would live on without its swap. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &old);
	child = fork();
	if (child < 0)
		die("cannot fork: %m");
	setpgid(child, child);
	if (!child)
		prctl(PR_SET_PDEATHSIG, SIGKILL);
	undo.child = child;
	sigprocmask(SIG_SETMASK, &old, NULL);
	return child;
}

int child_wait(pid_t child)
{
	int status;

	if (waitpid(child, &status, 0) != child)
		die("cannot wait for a run: %m");
	undo.child = 0;
	return status;
}

bool linux_has_mglru(void)
{
	return !access(MGLRU, F_OK);
}

void disk_wait(const char *disk)
{
	for (int polls = POLLS; polls; polls--) {
		int fd = open(disk, O_RDWR | O_EXCL | O_CLOEXEC);

		if (fd >= 0) {
			close(fd);
			return;
		}
		if (errno != EBUSY)
			break;
		usleep(POLL_MICROSECONDS);
	}
	die("cannot have %s to itself: %m", disk);
}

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

/* Running mkswap would take longer than a short round does. */
static void start_swap(const char *disk, u64 slots)
{
	size_t size = getpagesize();
	char *header = xcalloc(1, size);
	u32 info[] = { 1, slots - 1 };

	memcpy(header + SWAP_INFO, info, sizeof(info));
	memcpy(header + size - strlen(SWAP_MAGIC), SWAP_MAGIC, strlen(SWAP_MAGIC));
	undo.swap = disk;
	if (!write_at(disk, header, size, 0))
		die("cannot write to %s: %m", disk);
	free(header);
	/* Ahead of any swap area that the machine already has. */
	if (swapon(disk, SWAP_FLAG_PREFER | SWAP_FLAG_PRIO_MASK))
		die("cannot swap to %s: %m", disk);
}

void linux_start(const char *disk, u64 slots, bool mglru, bool read_ahead)
{
	arm_undo();
	if (linux_has_mglru())
		change_setting(&undo.mglru, MGLRU, mglru ? "y" : "n");
	if (!read_ahead)
		change_setting(&undo.page_cluster, PAGE_CLUSTER, "0");
	if (disk)
		start_swap(disk, slots);

	write_setting(CGROUPS "/cgroup.subtree_control", "+memory");
	/* A benchmark that was killed may have left its own. */
	rmdir(CGROUP);
	undo.cgroup = true;
	if (mkdir(CGROUP, 0755))
		die("cannot create %s: %m", CGROUP);
	/* Kept open, since a new file would be charged to the cgroup. */
	limit_fd = open(CGROUP "/memory.max", O_WRONLY | O_CLOEXEC);
	/* Compressed pages would never reach the disk.  Not every kernel has this. */
	try_write(CGROUP "/memory.zswap.max", "0");
}

void without_huge_pages(void)
{
	prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
}

void linux_join(void)
{
	/* MGLRU is quick to give up on a slow disk.  This makes it try the fault again. */
	write_setting("/proc/self/oom_score_adj", "-1000");
	write_setting(CGROUP "/cgroup.procs", "0");
}

u64 linux_stat(const char *name)
{
	int fd = open(CGROUP "/memory.stat", O_RDONLY | O_CLOEXEC);
	char text[8192] = "";

	if (fd < 0 || read(fd, text, sizeof(text) - 1) < 0)
		die("cannot read the cgroup's memory.stat: %m");
	close(fd);
	return field_u64(text, name) / getpagesize();
}

void linux_set_limit(u64 frames)
{
	char text[32];

	if (write(limit_fd, text, sprintf(text, "%llu", frames * getpagesize())) < 0)
		die("cannot set the cgroup's memory.max: %m");
}
