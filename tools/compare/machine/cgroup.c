// SPDX-License-Identifier: GPL-2.0
/* The cgroup that holds a run. */
#include <errno.h>
#include <fcntl.h>
#include <linux/mount.h>
#include <mntent.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "compare/machine/cgroup.h"
#include "compare/machine/patience.h"
#include "lib/files.h"
#include "lib/message.h"

static const char *const limit_files[NR_CGROUP_LIMITS] = { "memory.high", "memory.max" };
static int root = -1, directory = -1, limit_fds[NR_CGROUP_LIMITS];

static int open_mounted_root(void)
{
	FILE *mounts = setmntent("/proc/self/mounts", "re");
	const struct mntent *mount;
	int fd = -1;

	while (fd < 0 && mounts && (mount = getmntent(mounts)))
		if (!strcmp(mount->mnt_type, "cgroup2"))
			fd = open(mount->mnt_dir, O_PATH | O_CLOEXEC);
	if (mounts)
		endmntent(mounts);
	return fd;
}

/* Only as a last resort: every mount resets options of the hierarchy, such as nsdelegate. */
static int mount_root(void)
{
	int context = syscall(SYS_fsopen, "cgroup2", FSOPEN_CLOEXEC), fd = -1;

	if (context >= 0 && !syscall(SYS_fsconfig, context, FSCONFIG_CMD_CREATE, NULL, NULL, 0))
		fd = syscall(SYS_fsmount, context, FSMOUNT_CLOEXEC, 0);
	if (fd < 0)
		die("cgroup2 is not mounted, and cannot be: %m");
	close(context);
	return fd;
}

int cgroup_root(void)
{
	if (root < 0)
		root = open_mounted_root();
	if (root < 0)
		root = mount_root();
	return root;
}

bool cgroup_root_has_memory(const char *file)
{
	char words[256];

	return read_text(cgroup_root(), file, words, sizeof(words)) && strstr(words, "memory");
}

void cgroup_create(void)
{
	if (!mkdirat(cgroup_root(), CGROUP, 0755))
		directory = openat(root, CGROUP, O_PATH | O_CLOEXEC);
	if (directory < 0)
		die("cannot create the cgroup %s: %m", CGROUP);
	/* Kept open, since a member would be charged for a new file. */
	for (enum cgroup_limit limit = 0; limit < NR_CGROUP_LIMITS; limit++)
		limit_fds[limit] = openat(directory, limit_files[limit], O_WRONLY | O_NONBLOCK | O_CLOEXEC);
}

void cgroup_join(void)
{
	if (!cgroup_write("cgroup.procs", "0"))
		die("cannot join the cgroup %s: %m", CGROUP);
}

void cgroup_set_limit(enum cgroup_limit limit, u64 pages)
{
	char text[32];

	if (write(limit_fds[limit], text, sprintf(text, "%llu", pages * getpagesize())) < 0)
		die("cannot set the cgroup's %s: %m", limit_files[limit]);
}

void cgroup_read(const char *file, char *text, size_t size)
{
	if (!read_text(directory, file, text, size))
		die("cannot read the cgroup's %s: %m", file);
}

bool cgroup_write(const char *file, const char *text)
{
	return write_text(directory, file, text);
}

bool cgroup_is_populated(void)
{
	char events[128];

	return read_text(root, CGROUP "/cgroup.events", events, sizeof(events)) &&
	       strstr(events, "populated 1");
}

void cgroup_kill(void)
{
	with_patience(cgroup_is_populated())
		write_text(root, CGROUP "/cgroup.kill", "1");
}

bool cgroup_remove(void)
{
	for (enum cgroup_limit limit = 0; directory >= 0 && limit < NR_CGROUP_LIMITS; limit++)
		if (limit_fds[limit] >= 0)
			close(limit_fds[limit]);
	if (directory >= 0)
		close(directory);
	directory = -1;
	with_patience(unlinkat(root, CGROUP, AT_REMOVEDIR) && errno == EBUSY)
		write_text(root, CGROUP "/cgroup.kill", "1");
	return faccessat(root, CGROUP, F_OK, 0);
}
