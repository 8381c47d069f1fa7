// SPDX-License-Identifier: GPL-2.0
/* What a user who has the device still cannot reach, or take. */
#include "lib/test.h"

TEST(a_user_cannot_reach_anothers_region_or_account)
{
	struct pool *pool = pool_create(16, "public=1"), *closed = pool_create(16, "");
	struct pagelab_account_args account = ARGS(account);
	struct pagelab_attach_args attach = ARGS(attach);
	struct pagelab_read_args read = ARGS(read, .report = "regions", .length = PAGE,
					     .buffer = (uintptr_t)malloc(PAGE));
	struct region *roots = region_stored(pool, 32), *own;
	int fd = device_open(), spare = device_open();
	pid_t user;

	strcpy(account.pool, pool->name);
	must(!try_ioctl(roots->fd, PAGELAB_ACCOUNT, &account));
	must(!madvise(roots->memory, 32 * PAGE, MADV_DONTFORK));
	strcpy(attach.pool, pool->name);
	attach.account = account.account;
	strcpy(read.pool, closed->name);

	user = fork_child();
	if (!user) {
		close(roots->fd);
		roots->fd = fd;
		drop_root();
		must(try_advise(roots, PAGELAB_ADVISE_DISCARD, 0, 32) == -EFAULT);
		must(try_set(pool, roots->id, "max=4") == -EPERM);
		must(try_ioctl(spare, PAGELAB_ATTACH, &attach) == -EACCES);
		must(try_ioctl(spare, PAGELAB_READ, &read) == -EACCES);

		/* Its own pages get the frames and slots that root's had. */
		must(try_attach(fd, pool, 0, 0) > 0);
		own = &(struct region){ .memory = map_pages(fd, 0, 32) };
		_exit(wrong_pages(own, 0, 32, 0) != 0);
	}
	EXPECT_EQ(0, reap(user));
	EXPECT_EQ(0, wrong_pages(roots, 0, 32, 1));
}

TEST(a_user_cannot_write_through_a_file_or_a_device_that_is_open_for_reading)
{
	struct pool *pool = pool_create(16, "public=1");
	char *path = text_of("/proc/self/fd/%d", memory_file(4));
	int readable = open(path, O_RDONLY), named = open(path, O_PATH), fd = device_open();
	struct region view = { .fd = open(PAGELAB_DEVICE, O_RDONLY) };

	drop_root();
	EXPECT_EQ(-EBADF, try_attach(fd, pool, PAGELAB_ATTACH_FILE, readable));
	EXPECT_EQ(-EBADF, try_attach(fd, pool, PAGELAB_ATTACH_FILE, named));

	view.memory = mmap(NULL, PAGE, PROT_READ, MAP_SHARED, view.fd, 0);
	ASSERT_NE(MAP_FAILED, view.memory);
	EXPECT_EQ(-EACCES, or_errno(mprotect(view.memory, PAGE, PROT_WRITE)));
	EXPECT_EQ(-EACCES, try_advise(&view, PAGELAB_ADVISE_DISCARD, 0, 1));
}

/* Pages of zeros take no slot, so the store's size is no bound on their records. */
#define REMEMBERED	(16 * 64 + 65536)

TEST(a_pool_remembers_only_so_many_pages_of_zeros)
{
	struct pool *pool = pool_create(64, "public=1 policy=fifo lotsfree=0");
	struct region *region = region_map(pool, REMEMBERED + 2048);

	drop_root();
	touch(region, 0, region->pages);
	touch(region, REMEMBERED + 1024, 512);
	EXPECT_EQ(0, pool_stat(pool, "refaults"));
	touch(region, 0, 512);
	EXPECT_EQ(512, pool_stat(pool, "refaults"));
}

TEST_HARNESS_MAIN
