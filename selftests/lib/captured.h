/* SPDX-License-Identifier: GPL-2.0 */
/* In place of test.h, for a program that runs its tests under "pagelab run". */
#ifndef SELFTESTS_CAPTURED_H
#define SELFTESTS_CAPTURED_H

#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/uio.h>

#include "lib/test.h"

#define FRAMES		1024
#define BIG		(2 * FRAMES)
#define READ_WRITE	(PROT_READ | PROT_WRITE)
#define ANONYMOUS	(MAP_PRIVATE | MAP_ANONYMOUS)
/* Far from where the kernel puts anything by itself. */
#define VACANT		((char *)(1L << 44) + (1L << 40))
#define TWIN_FD		100

static struct pool pool;
/* A process outside the pool, which makes the system calls that it is sent. */
static pid_t twin;

static _Noreturn void serve_as_twin(int socket)
{
	long call[7];

	while (read(socket, call, sizeof(call)) == sizeof(call)) {
		long result = or_errno(syscall(call[0], call[1], call[2], call[3], call[4], call[5],
					       call[6]));

		must(write(socket, &result, sizeof(result)) > 0);
	}
	_exit(0);
}

static void start_twin(void)
{
	int ends[2];

	must(!socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends));
	twin = fork();
	if (!twin) {
		close(ends[0]);
		serve_as_twin(ends[1]);
	}
	must(dup2(ends[0], TWIN_FD) == TWIN_FD && !setenv("TWIN", text_of("%d", twin), 1));
}

static void __attribute__((__constructor__)) enter_pool(int argc, char **argv)
{
	const char *name = getenv("PAGELAB_RUN_POOL");
	char *command[32] = { "pagelab", "run", "--quiet", "--frames", text_of("%d", FRAMES),
			      "--set", "cluster=1", "--" };

	if (!name) {
		start_twin();
		memcpy(command + 8, argv, MIN(argc, 23) * sizeof(*argv));
		execvp(command[0], command);
		die("cannot run pagelab");
	}
	twin = atoi(getenv("TWIN"));
	pool.fd = device_open();
	strcpy(pool.name, name);
}

static inline struct region *view(void *memory)
{
	struct region *region = calloc(1, sizeof(*region));

	must(memory && memory != MAP_FAILED);
	*region = (struct region){ .pool = &pool, .fd = pool.fd, .memory = memory };
	return region;
}

static inline struct region *map_filled(char *address, long pages)
{
	struct region *region = view(mmap(address, pages * PAGE, READ_WRITE, ANONYMOUS, -1, 0));

	fill(region, 0, pages, 1);
	return region;
}

static inline bool is_captured(const void *address)
{
	return !try_advise(view((void *)((long)address & -PAGE)), PAGELAB_ADVISE_PREFETCH, 0, 1);
}

static inline long footprint(void)
{
	return pool_stat(&pool, "footprint");
}

static inline bool succeeds(pid_t child)
{
	int status;

	return child > 0 && waitpid(child, &status, __WALL) == child && !status;
}

/* The first word of a page, or -1 if it cannot be read. */
static inline long peek(pid_t pid, char *page)
{
	long word;
	struct iovec local = { &word, sizeof(word) }, remote = { page, sizeof(word) };

	return process_vm_readv(pid, &local, 1, &remote, 1, 0) < 0 ? -1 : word;
}

#endif /* SELFTESTS_CAPTURED_H */
