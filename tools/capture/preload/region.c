// SPDX-License-Identifier: GPL-2.0
/*
 * The process's region.
 *
 * The program knows nothing of our fd, and may close it or put another file in its
 * place. Mappings outlive the fd, and later ones then go to a new region.
 */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "capture/preload/region.h"
#include "capture/preload/runner.h"
#include "capture/preload/sys.h"

static int fd = -1;
static dev_t device;

static bool is_still_ours(void)
{
	struct stat status;

	return fd >= 0 && !fstat(fd, &status) && S_ISCHR(status.st_mode) &&
	       status.st_rdev == device;
}

/* Programs count on getting the low numbers, and shells pick their own up to 255. */
static int move_out_of_the_way(int low)
{
	struct rlimit limit;
	int high;

	if (getrlimit(RLIMIT_NOFILE, &limit) || limit.rlim_cur > 1024)
		limit.rlim_cur = 1024;
	high = fcntl(low, F_DUPFD_CLOEXEC, (int)(limit.rlim_cur * 7 / 8));
	if (high < 0)
		return low;
	sys_close(low);
	return high;
}

static int attach(int new_fd, u32 account)
{
	struct pagelab_attach_args args = {
		.size = sizeof(args),
		.flags = PAGELAB_ATTACH_PRIVATE,
		.account = account,
	};

	memcpy(args.pool, runner_get()->pool, sizeof(args.pool));
	return ioctl(new_fd, PAGELAB_ATTACH, &args);
}

static int join_pool(void)
{
	int new_fd = syscall(SYS_openat, AT_FDCWD, PAGELAB_DEVICE, O_RDWR | O_CLOEXEC);
	struct stat status;
	int err;

	if (new_fd < 0)
		return -1;
	err = attach(new_fd, runner_get()->account);
	/* A daemon outlives the run's account, and another user has no right to it. */
	if (err && !attach(new_fd, 0)) {
		runner_warn(program_invocation_short_name, "is in the pool, but is not counted");
		err = 0;
	}
	if (err || fstat(new_fd, &status)) {
		sys_close(new_fd);
		return -1;
	}
	device = status.st_rdev;
	return move_out_of_the_way(new_fd);
}

int region_fd(void)
{
	if (!is_still_ours())
		fd = join_pool();
	return fd;
}

int region_advise(enum pagelab_advice advice, uintptr_t start, uintptr_t end)
{
	struct pagelab_advise_args args = {
		.size = sizeof(args),
		.advice = advice,
		.address = start,
		.length = end - start,
	};

	if (region_fd() < 0) {
		errno = ENODEV;
		return -1;
	}
	return ioctl(fd, PAGELAB_ADVISE, &args);
}
