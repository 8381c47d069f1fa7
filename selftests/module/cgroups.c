// SPDX-License-Identifier: GPL-2.0
/* Frames count against the cgroup that brings them in, and the pool evicts for it. */
#include "lib/cgroup.h"
#include "lib/disk-test.h"

/* Linux charges and reclaims in batches of pages, so it is as many as the machine has room for. */
#define LIMIT	MIN(2048L, 32 * MIB_PAGES)
#define PAGES	(2 * LIMIT)
#define FRAMES	(4 * LIMIT)

FIXTURE(cgroup) {};

FIXTURE_SETUP(cgroup)
{
	disk_reset();
	cgroups_reset();
	cgroup_create("small");
}

FIXTURE_TEARDOWN_PARENT(cgroup)
{
	cgroups_reset();
	disk_reset();
}

static long kills(void)
{
	return cgroup_field(".", "memory.events", "oom_kill");
}

static void enter_with_limit(void)
{
	cgroup_set("small", "memory.max", LIMIT);
	cgroup_enter("small");
}

static bool use_ordinary_memory(long pages)
{
	return !wrong_pages(ordinary_memory(pages, 1), 0, pages, 1);
}

TEST_F(cgroup, pays_for_its_frames_until_they_are_evicted)
{
	struct region *region = region_map(pool_create(FRAMES, ""), PAGES);

	cgroup_enter("small");
	touch(region, 0, PAGES);
	EXPECT_GE(cgroup_pages("small"), PAGES);
	page_out(region);
	EXPECT_LT(cgroup_pages("small"), PAGES / 4);
}

/* A node of the region's table, of 576 bytes, covers this many pages. */
#define STRIDE	64L
#define NODES	2048L

TEST_F(cgroup, pays_for_the_records_of_its_pages)
{
	struct region *region = region_map(pool_create(16, ""), NODES * STRIDE);
	long node;

	cgroup_enter("small");
	for (node = 0; node < NODES; node++)
		touch(region, node * STRIDE, 1);
	EXPECT_TRUE(eventually(cgroup_field("small", "memory.stat", "slab") > NODES * 512));
}

TEST_F(cgroup, lives_within_its_limit_and_costs_its_neighbour_nothing)
{
	struct pool *pool = pool_create_on(disk_open(DISK), 0, FRAMES, "");
	struct region *neighbour = region_map(pool, LIMIT), *region = region_map(pool, PAGES);

	fill(neighbour, 0, LIMIT, 1);
	enter_with_limit();
	fill(region, 0, PAGES, 2);
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 2));
	EXPECT_LT(resident_pages(region, 0, PAGES), LIMIT);
	EXPECT_GT(pool_stat(pool, "evicted_pressure"), PAGES - LIMIT);
	EXPECT_EQ(LIMIT, resident_pages(neighbour, 0, LIMIT));
	EXPECT_EQ(0, kills());
}

TEST_F(cgroup, loses_only_its_own_frames_of_a_region_that_it_shares)
{
	struct region *region = region_map(pool_create(FRAMES, ""), LIMIT + PAGES);

	fill(region, 0, LIMIT, 1);
	enter_with_limit();
	fill(region, LIMIT, PAGES, 1);
	EXPECT_EQ(LIMIT, resident_pages(region, 0, LIMIT));
	EXPECT_EQ(0, wrong_pages(region, 0, LIMIT + PAGES, 1));
}

TEST_F(cgroup, gets_frames_back_for_its_ordinary_memory)
{
	struct region *region = region_map(pool_create_on(disk_open(DISK), 0, FRAMES, ""), LIMIT);

	enter_with_limit();
	fill(region, 0, LIMIT, 1);
	EXPECT_TRUE(use_ordinary_memory(LIMIT / 2));
	EXPECT_EQ(0, wrong_pages(region, 0, LIMIT, 1));
	EXPECT_EQ(0, kills());
}

TEST_F(cgroup, can_have_its_limit_lowered)
{
	struct region *region = region_map(pool_create(FRAMES, ""), PAGES);

	cgroup_enter("small");
	fill(region, 0, PAGES, 1);
	cgroup_set("small", "memory.max", LIMIT);
	EXPECT_LE(cgroup_pages("small"), LIMIT);
	EXPECT_GT(resident_pages(region, 0, PAGES), LIMIT / 4);
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 1));
	EXPECT_EQ(0, kills());
}

TEST_F(cgroup, however_far)
{
	struct region *region = region_map(pool_create(32 * LIMIT, ""), 24 * LIMIT);

	cgroup_enter("small");
	touch(region, 0, region->pages);
	cgroup_set("small", "memory.max", LIMIT);
	EXPECT_LE(cgroup_pages("small"), LIMIT);
	EXPECT_EQ(0, kills());
}

TEST_F(cgroup, gets_frames_back_while_a_neighbours_file_is_frozen)
{
	int directory = disk_format(DISK);
	struct pool *pool = pool_create(FRAMES, "");
	struct region *stuck = region_map_file(pool, file_create(directory, "data", PAGE), 1);
	struct region *region = region_map(pool, PAGES);
	int status;

	fill(stuck, 0, 1, 1);
	disk_freeze(directory);
	child_checks((page_out(stuck), true));
	must(eventually(pool_stat(pool, "in_io")));
	status = reap(child_checks((enter_with_limit(), fill(region, 0, PAGES, 1),
				    use_ordinary_memory(LIMIT / 2))));
	disk_thaw(directory);
	EXPECT_EQ(0, status);
}

TEST_F(cgroup, inherits_the_frames_of_a_child_that_was_removed)
{
	struct region *region = region_map(pool_create(FRAMES, ""), PAGES);

	cgroup_create("small/child");
	cgroup_enter("small/child");
	fill(region, 0, PAGES, 1);
	cgroup_enter(NULL);
	cgroup_remove("small/child");
	cgroup_set("small", "memory.max", LIMIT);
	EXPECT_LT(resident_pages(region, 0, PAGES), LIMIT);
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 1));
}

TEST_F(cgroup, keeps_its_frames_while_it_has_page_cache_to_give)
{
	int file = file_create(disk_format(DISK), "data", 2 * FRAMES * PAGE);
	struct region *region = region_map(pool_create(2 * FRAMES, ""), FRAMES);
	char page[PAGE];

	cgroup_set("small", "memory.max", FRAMES + PAGES);
	cgroup_enter("small");
	touch(region, 0, region->pages);
	while (read(file, page, PAGE) > 0)
		;
	EXPECT_GT(cgroup_field("small", "memory.events", "max"), 0);
	EXPECT_LT(pool_stat(region->pool, "evicted_pressure"), FRAMES / 16);
}

TEST_F(cgroup, but_not_at_the_expense_of_files_that_are_in_use)
{
	struct region file = { .fd = file_create(disk_format(DISK), "data", LIMIT * PAGE), .pages = LIMIT };
	struct region *region = region_map(pool_create(2 * FRAMES, ""), 2 * FRAMES);
	long page;

	file.memory = map_pages(file.fd, 0, file.pages);
	cgroup_set("small", "memory.max", FRAMES);
	cgroup_enter("small");
	/* The file stands for a program's code, which it runs through as it grows. */
	for (page = 0; page < region->pages; page++) {
		touch(region, page, 1);
		touch(&file, page * 8 % file.pages, 8);
	}
	EXPECT_LT(cgroup_field("small", "memory.stat", "workingset_refault_file"), 2 * region->pages);
}

TEST_F(cgroup, that_is_full_of_locked_frames_is_named_as_the_cause)
{
	struct pool *pool = pool_create(FRAMES, "fault_timeout=200");
	struct region *region = region_map(pool, PAGES);
	long page = LIMIT;
	int limit = open(cgroup_path("small", "memory.max"), O_WRONLY), refusal, result;

	/* For anything but a frame, such as a page table, Linux would kill it. */
	touch(region, 0, PAGES);
	page_out(region);
	cgroup_enter("small");
	advise(region, PAGELAB_ADVISE_LOCK, 0, LIMIT);
	cgroup_set("small", "memory.max", cgroup_pages("small") + 64);
	/* Linux charges ahead on each CPU, so a full cgroup can get a page back at any time. */
	do {
		while (!(refusal = try_advise(region, PAGELAB_ADVISE_LOCK, page, 1)))
			page++;
		result = or_errno(madvise(page_at(region, page), PAGE, MADV_POPULATE_READ));
	} while (refusal == -EDQUOT && !result);
	must(write(limit, "max", 3) == 3);

	EXPECT_EQ(-EDQUOT, refusal);
	EXPECT_EQ(-EFAULT, result);
	EXPECT_EQ(1, pool_stat(pool, "failed_cgroup"));
	EXPECT_EQ(1, pool_stat(pool, "failed_faults"));
}

/* Which of its sleeps it is in, if that is Linux's penalty for memory.high, else 0. */
static long penalty(pid_t pid)
{
	long sleeps = field(read_text(text_of("/proc/%d/status", pid)), "voluntary_ctxt_switches");

	return strstr(read_text(text_of("/proc/%d/stack", pid)), "handle_over_high") ? sleeps : 0;
}

TEST_F(cgroup, that_is_throttled_holds_nobody_else_up)
{
	struct pool *pool = pool_create(FRAMES, "");
	struct region *neighbour = region_map(pool, PAGES), *region = region_map(pool, 64 * PAGES);
	long page = 0, sleep, seen;
	pid_t child = fork_child();

	need("STACKTRACE");
	if (!child) {
		cgroup_enter("small");
		use_ordinary_memory(LIMIT / 4);
		cgroup_set("small", "memory.high", LIMIT / 8);
		/* In one call, so that the penalty cannot wait for the return to user mode. */
		_exit(madvise(region->memory, region->pages * PAGE, MADV_POPULATE_READ));
	}
	ASSERT_TRUE(eventually(region_stat(region, "resident") || pool_stat(pool, "evicted")));
	for (seen = 0; seen < 2; seen++) {
		EXPECT_TRUE(eventually((sleep = penalty(child)) &&
				       (touch(neighbour, page++ % PAGES, 1), penalty(child) == sleep)));
		ASSERT_TRUE(eventually(penalty(child) != sleep));
	}
	EXPECT_TRUE(kill_child(child));
}

TEST_HARNESS_MAIN
