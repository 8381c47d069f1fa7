// SPDX-License-Identifier: GPL-2.0
/* Allocations that fail: each of a call's in turn, and then any of the module's at random. */
#include "lib/disk-test.h"

#define FAILSLAB	"/sys/kernel/debug/failslab"
#define FAIL_PAGE_ALLOC	"/sys/kernel/debug/fail_page_alloc"
#define FRAMES		8
#define PAGES		16

static void set_both(const char *name, const char *value)
{
	must(!try_write_text(text_of(FAILSLAB "/%s", name), value));
	must(!try_write_text(text_of(FAIL_PAGE_ALLOC "/%s", name), value));
}

static void fail_only_between(unsigned long start, unsigned long end)
{
	set_both("require-start", text_of("%#lx", start));
	set_both("require-end", text_of("%#lx", end));
}

/**
 * struct sweep - fails the first allocation of a call, next time its second, and so on
 * @fd: of this task's fail-nth
 * @n: the one that was to fail last
 * @over: the call made fewer than that
 */
static struct sweep {
	int fd;
	long n;
	bool over;
} sweep;

FIXTURE(failing) {};

FIXTURE_SETUP(failing)
{
	need("FAILSLAB");
	need("FAIL_PAGE_ALLOC");
	need("FAULT_INJECTION_DEBUG_FS");
	need("FAULT_INJECTION_STACKTRACE_FILTER");
	set_both("verbose", "0");
	set_both("ignore-gfp-wait", "N");
	must(!try_write_text(FAIL_PAGE_ALLOC "/ignore-gfp-highmem", "N"));
	must(!try_write_text(FAIL_PAGE_ALLOC "/min-order", "0"));
	sweep.fd = open("/proc/thread-self/fail-nth", O_RDWR);
	must(sweep.fd >= 0);
}

FIXTURE_TEARDOWN_PARENT(failing)
{
	set_both("probability", "0");
	fail_only_between(0, ULONG_MAX);
	disk_reset();
}

static void arm(void)
{
	must(dprintf(sweep.fd, "%ld", ++sweep.n) > 0);
}

static long disarm(long result)
{
	char left[32] = "";

	must(pread(sweep.fd, left, sizeof(left) - 1, 0) > 0 && write(sweep.fd, "0", 1) == 1);
	sweep.over = atol(left);
	/* A call that allocates nothing would pass any test. */
	must(!sweep.over || sweep.n > 1);
	return result;
}

#define for_each_failure()	for (sweep.n = 0, sweep.over = false; !sweep.over;)
#define with_failure(call)	(arm(), disarm(call))

static bool is_allowed(long result)
{
	return result >= 0 || (result == -ENOMEM && !sweep.over);
}

static bool works(const struct region *region)
{
	fill(region, 0, PAGES, 2);
	return !wrong_pages(region, 0, PAGES, 2);
}

TEST_F(failing, creating_a_pool)
{
	struct pagelab_create_args args = ARGS(create, PAGELAB_CREATE_TEMPORARY | PAGELAB_CREATE_STORE,
					       "test-failing", FRAMES, .store_fd = memory_file(64));

	for_each_failure() {
		struct pool pool = { device_open(), "test-failing" };
		int err = with_failure(try_ioctl(pool.fd, PAGELAB_CREATE, &args));

		ASSERT_TRUE(is_allowed(err)) TH_LOG("%d: %s", err, args.message);
		if (!err)
			EXPECT_TRUE(pool_is_empty(&pool));
		close(pool.fd);
		ASSERT_FALSE(pool_exists(pool.name));
		/* The rest are debugfs's, and all alike. */
		sweep.n += sweep.n > 40 ? 20 : 0;
	}
}

/* All that comes before a region's first fault. */
static long join(struct region *region, unsigned int flags, int file)
{
	struct pagelab_account_args account = ARGS(account);
	struct pagelab_attach_args attach = ARGS(attach, flags, .file_fd = file);
	int err;

	strcpy(account.pool, region->pool->name);
	strcpy(attach.pool, region->pool->name);
	region->fd = open(PAGELAB_DEVICE, O_RDWR);
	err = region->fd < 0 ? -errno : try_ioctl(region->fd, PAGELAB_ACCOUNT, &account);
	attach.account = account.account;
	err = err ?: try_ioctl(region->fd, PAGELAB_ATTACH, &attach);
	if (err)
		return err;
	region->memory = mmap(NULL, PAGES * PAGE, PROT_READ | PROT_WRITE, MAP_SHARED, region->fd, 0);
	return region->memory == MAP_FAILED ? -errno : 0;
}

TEST_F(failing, joining_a_pool)
{
	static const unsigned int kinds[] = { 0, PAGELAB_ATTACH_PRIVATE, PAGELAB_ATTACH_FILE };
	struct region region = { pool_create(FRAMES, "") };
	int file = memory_file(PAGES);
	size_t i;

	for (i = 0; i < ARRAY_SIZE(kinds); i++) {
		for_each_failure() {
			long err = with_failure(join(&region, kinds[i], file));

			ASSERT_TRUE(is_allowed(err)) TH_LOG("error %ld", err);
			if (!err) {
				EXPECT_TRUE(works(&region));
				munmap(region.memory, PAGES * PAGE);
			}
			close(region.fd);
			ASSERT_TRUE(eventually(pool_is_empty(region.pool)));
		}
	}
}

TEST_F(failing, switching_policy_and_allocation)
{
	struct pool *pool = pool_create(FRAMES, "");
	struct region *one = region_stored(pool, PAGES), *other = region_stored(pool, PAGES);

	for_each_failure() {
		pool_set(pool, "policy=lirs allocation=global");
		EXPECT_EQ(0, wrong_pages(one, 0, PAGES, 1));
		EXPECT_TRUE(is_allowed(with_failure(try_set(pool, 0, "allocation=equal policy=arc"))));
		EXPECT_EQ(0, wrong_pages(other, 0, PAGES, 1));
	}
}

TEST_F(failing, faults_and_advice)
{
	struct pool *pool = pool_create(PAGES, "cluster=4");

	for_each_failure() {
		struct region *region = region_stored(pool, PAGES);

		EXPECT_TRUE(is_allowed(with_failure(try_advise(region, PAGELAB_ADVISE_PREFETCH, 0, 2) ?:
						    try_advise(region, PAGELAB_ADVISE_LOCK, 2, 2) ?:
						    wrong_pages(region, 4, 6, 1) * -EILSEQ ?:
						    signal_on_write(region, 4) * -EILSEQ ?:
						    try_advise(region, PAGELAB_ADVISE_PAGEOUT, 0, PAGES))));
		EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 1));
		region_close(region);
		ASSERT_TRUE(eventually(pool_is_empty(pool)));
	}
}

static void fail_only_in_the_module(void)
{
	unsigned long text = strtoul(read_text("/sys/module/pagelab/sections/.text"), NULL, 0);

	set_both("stacktrace-depth", "32");
	fail_only_between(text, text + atol(read_text("/sys/module/pagelab/coresize")));
}

/* The module cannot fail a fork, so the child gets SIGBUS instead, but never wrong data. */
TEST_F(failing, a_fork_that_gets_no_memory_at_all)
{
	struct region *region = region_map_private(pool_create(FRAMES, ""), PAGES);
	pid_t child;

	fill(region, 0, PAGES, 1);
	fail_only_in_the_module();
	set_both("times", "-1");
	set_both("probability", "100");
	child = child_checks(signal_on_read(region, 0) == SIGBUS);
	set_both("probability", "0");
	EXPECT_EQ(0, reap(child));
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 1));
}

TEST_F(failing, fork_and_the_copies_after_it)
{
	struct pool *pool = pool_create(FRAMES, "");

	fail_only_in_the_module();
	for_each_failure() {
		struct region *region = region_map_private(pool, PAGES);
		int status;
		pid_t pid;

		fill(region, 0, PAGES, 1);
		arm();
		pid = fork_child();
		if (!pid)
			_exit(signal_on_read(region, 0) ?: wrong_pages(region, 0, PAGES, 1) * -1);
		fill(region, PAGES - 2, 2, 2);
		disarm(0);

		status = reap(pid);
		EXPECT_TRUE(!status || status == SIGBUS) TH_LOG("status %d", status);
		EXPECT_EQ(0, wrong_pages(region, 0, PAGES - 2, 1) + wrong_pages(region, PAGES - 2, 2, 2));
		region_close(region);
		ASSERT_TRUE(eventually(pool_is_empty(pool)));
	}
}

static bool rewrites(const struct region *region)
{
	long version;

	for (version = 1; version <= 4; version++) {
		fill(region, 0, region->pages, version);
		if (wrong_pages(region, 0, region->pages, version))
			return false;
	}
	return true;
}

/* This reaches the daemon and the workers too. */
TEST_F(failing, a_fifth_of_the_modules_allocations)
{
	const char *settings = "fault_timeout=60000 clean_idle=1 policy=arc";
	struct pool *ram = pool_create(32, settings);
	struct pool *disk = pool_create_on(disk_open(DISK), 0, 32, settings);
	struct region *regions[] = {
		region_map(ram, 64), region_map_file(ram, memory_file(64), 64),
		region_map(disk, 64), region_map(disk, 64),
	};
	pid_t children[ARRAY_SIZE(regions)];
	size_t i;

	fail_only_in_the_module();
	set_both("times", "-1");
	set_both("probability", "20");
	for (i = 0; i < ARRAY_SIZE(regions); i++)
		children[i] = child_checks(rewrites(regions[i]));
	for (i = 0; i < ARRAY_SIZE(regions); i++)
		EXPECT_EQ(0, reap(children[i]));
	set_both("probability", "0");

	EXPECT_GT(pool_stat(ram, "write_errors"), 0);
	for (i = 0; i < ARRAY_SIZE(regions); i++)
		region_close(regions[i]);
	EXPECT_TRUE(eventually(pool_is_empty(ram) && pool_is_empty(disk)));
}

TEST_HARNESS_MAIN
