// SPDX-License-Identifier: GPL-2.0
/* In a private region a read spends no frame: not after a fork, and not on untouched memory. */
#include <linux/userfaultfd.h>
#include <sys/syscall.h>
#include <sys/uio.h>

#include "lib/ring.h"
#include "lib/test.h"

#define FRAMES	256
#define PAGES	64

FIXTURE(cow) {
	struct pool *pool;
	struct region *region;
	/* A parent and its child take turns by this. */
	volatile int *step;
};

FIXTURE_VARIANT(cow) {
	/* Then fork() copies the PTEs, where otherwise the child has to fault. */
	bool forked_before;
};

FIXTURE_VARIANT_ADD(cow, first_fork) { false };
FIXTURE_VARIANT_ADD(cow, later_fork) { true };

FIXTURE_SETUP(cow)
{
	self->pool = pool_create(FRAMES, "cluster=1 window=200");
	self->region = region_map_private(self->pool, PAGES);
	self->step = shared_alloc(sizeof(*self->step));
	if (variant->forked_before)
		must(!reap(child_checks(true)));
	fill(self->region, 0, PAGES, 1);
}

FIXTURE_TEARDOWN(cow) {}

static bool has(const struct region *region, long version)
{
	return !wrong_pages(region, 0, region->pages, version);
}

static bool gets(const struct region *region, long version)
{
	fill(region, 0, region->pages, version);
	return has(region, version);
}

/* The child checks its pages, and again once the parent has had its turn. */
static pid_t fork_reader(const struct region *region, volatile int *step, long version)
{
	pid_t child = child_checks(has(region, version) && ++*step && eventually(*step == 2) &&
				   has(region, version));

	must(eventually(*step == 1));
	return child;
}

static int finish(pid_t child, volatile int *step)
{
	*step = 2;
	return reap(child);
}

TEST_F(cow, readers_share_frames_and_a_writer_copies_what_it_writes)
{
	pid_t child = fork_reader(self->region, self->step, 1);

	EXPECT_TRUE(has(self->region, 1));
	EXPECT_EQ(0, pool_stat(self->pool, "copied"));
	EXPECT_EQ(PAGES, pool_frames_held(self->pool));

	fill(self->region, 8, 5, 2);
	EXPECT_EQ(5, pool_stat(self->pool, "copied"));
	EXPECT_EQ(PAGES + 5, pool_frames_held(self->pool));
	EXPECT_EQ(0, finish(child, self->step));

	/* Alone again, it takes the frames back. */
	ASSERT_TRUE(eventually(pool_stat(self->pool, "regions") == 1));
	EXPECT_TRUE(gets(self->region, 3));
	EXPECT_EQ(5, pool_stat(self->pool, "copied"));
	page_out(self->region);
	EXPECT_TRUE(has(self->region, 3));
}

TEST_F(cow, a_stored_page_is_read_once_for_all)
{
	pid_t child;

	page_out(self->region);
	child = fork_reader(self->region, self->step, 1);
	EXPECT_TRUE(has(self->region, 1));
	EXPECT_EQ(PAGES, pool_stat(self->pool, "read"));
	EXPECT_TRUE(gets(self->region, 2));
	EXPECT_EQ(0, finish(child, self->step));
}

TEST_F(cow, an_eviction_takes_a_frame_from_every_reader)
{
	pid_t child = fork_reader(self->region, self->step, 1);

	page_out(self->region);
	EXPECT_EQ(0, pool_frames_held(self->pool));
	fill(region_map(self->pool, FRAMES), 0, FRAMES, 7);
	EXPECT_EQ(0, finish(child, self->step));
	EXPECT_TRUE(has(self->region, 1));
}

/* A second mapping takes a copy even for a read. */
static bool copy_survives_eviction(const struct region *region)
{
	struct region again = *region;

	again.memory = map_pages(region->fd, 0, PAGES);
	touch(&again, 0, PAGES);
	page_out(&again);
	return has(&again, 2) && has(region, 2);
}

TEST_F(cow, a_write_that_only_the_parents_pte_knows_of_is_not_lost)
{
	page_out(self->region);
	touch(self->region, 0, PAGES);
	fill(self->region, 0, PAGES, 2);
	EXPECT_EQ(0, reap(child_checks(copy_survives_eviction(self->region))));
}

TEST_F(cow, a_childs_reads_keep_a_page_in_the_working_set)
{
	struct region *region = self->region;
	pid_t child = fork_child();

	while (!child)
		touch(region, 0, PAGES / 2);
	EXPECT_TRUE(eventually(pool_stat(self->pool, "working_set") == PAGES / 2));
	let_daemon_run(self->pool, 30);
	EXPECT_TRUE(eventually(pool_stat(self->pool, "working_set") == PAGES / 2));
	EXPECT_EQ(0, pool_stat(self->pool, "copied"));
}

TEST_F(cow, mprotect_does_not_open_a_shared_frame)
{
	pid_t child = fork_reader(self->region, self->step, 1);
	int memory = open("/proc/self/mem", O_RDWR);

	must(!mprotect(self->region->memory, PAGES * PAGE, PROT_READ));
	EXPECT_EQ(SIGSEGV, signal_on_write(self->region, 0));
	EXPECT_EQ(-1, pwrite(memory, "x", 1, (off_t)self->region->memory));
	must(!mprotect(self->region->memory, PAGES * PAGE, PROT_READ | PROT_WRITE));
	EXPECT_TRUE(gets(self->region, 2));
	EXPECT_EQ(0, finish(child, self->step));
}

static bool pin_reaches(const struct region *region, long version)
{
	struct ring *ring = ring_pin(region->memory, PAGES * PAGE);

	if (!ring)
		return false;
	ring_put(ring, ordinary_memory(PAGES, version)->memory);
	ring_unpin(ring);
	return has(region, version);
}

TEST_F(cow, either_side_can_take_a_long_term_pin)
{
	struct region *zeros = region_map_private(self->pool, PAGES);
	pid_t child;

	if (!pin_reaches(region_map(pool_create(FRAMES, ""), PAGES), 1))
		SKIP(return, "this kernel's io_uring takes no such buffer");
	EXPECT_TRUE(has(zeros, 0));
	EXPECT_EQ(0, reap(child_checks(pin_reaches(self->region, 2) && pin_reaches(zeros, 3))));
	EXPECT_TRUE(has(self->region, 1) && has(zeros, 0));

	child = fork_reader(self->region, self->step, 1);
	EXPECT_TRUE(pin_reaches(self->region, 4) && pin_reaches(zeros, 5));
	EXPECT_EQ(0, finish(child, self->step));
}

static bool splices(const struct region *region, int pipe)
{
	return vmsplice(pipe, &(struct iovec){ region->memory, 8 * PAGE }, 1, 0) == 8 * PAGE;
}

TEST_F(cow, what_a_child_left_in_a_pipe_stays_as_it_was)
{
	struct region *seen = ordinary_memory(8, 0);
	int ends[2];

	must(!pipe(ends));
	ASSERT_EQ(0, reap(child_checks(splices(self->region, ends[1]))));
	ASSERT_TRUE(eventually(pool_stat(self->pool, "regions") == 1));
	EXPECT_TRUE(gets(self->region, 2));
	EXPECT_EQ(8 * PAGE, read(ends[0], seen->memory, 8 * PAGE));
	EXPECT_TRUE(has(seen, 1));
}

TEST_F(cow, reading_untouched_memory_evicts_nothing)
{
	struct region *zeros = region_map_private(self->pool, 4 * FRAMES);

	EXPECT_TRUE(has(zeros, 0));
	EXPECT_EQ(4 * FRAMES, pool_stat(self->pool, "zero_reads"));
	EXPECT_EQ(PAGES, pool_stat(self->pool, "footprint"));
	EXPECT_EQ(PAGES, pool_frames_held(self->pool));

	EXPECT_EQ(0, reap(child_checks(has(zeros, 0) && gets(zeros, 2))));
	EXPECT_TRUE(has(zeros, 0) && gets(zeros, 3) && has(self->region, 1));
}

/* UFFD_FEATURE_WP_UNPOPULATED and UFFD_FEATURE_WP_ASYNC, which older headers lack. */
#define TRACK_WRITES	(1 << 13 | 1 << 15)

TEST_F(cow, userfaultfds_marks_do_not_stop_a_fault)
{
	struct region *zeros = region_map_private(self->pool, PAGES);
	struct uffdio_range range = { (uintptr_t)zeros->memory, PAGES * PAGE };
	int fd = syscall(SYS_userfaultfd, 0);

	touch(zeros, 0, 1);
	if (ioctl(fd, UFFDIO_API, &(struct uffdio_api){ UFFD_API, TRACK_WRITES }) ||
	    ioctl(fd, UFFDIO_REGISTER, &(struct uffdio_register){ range, UFFDIO_REGISTER_MODE_WP }))
		SKIP(return, "this kernel's userfaultfd takes no such mapping");
	must(!ioctl(fd, UFFDIO_WRITEPROTECT,
		    &(struct uffdio_writeprotect){ range, UFFDIO_WRITEPROTECT_MODE_WP }));
	EXPECT_EQ(0, wrong_pages(zeros, 0, PAGES / 2, 0));
	EXPECT_TRUE(gets(zeros, 2));
}

TEST(a_write_replaces_the_zeros_in_every_mapping)
{
	struct region *region = region_map_private(pool_create(FRAMES, ""), PAGES), again = *region;

	again.memory = map_pages(region->fd, 0, PAGES);
	EXPECT_TRUE(has(region, 0));
	fill(&again, 0, PAGES, 1);
	EXPECT_TRUE(has(region, 1));
}

TEST(an_exact_pool_spends_a_frame_on_a_read)
{
	struct pool pool = { device_open(), "cow-exact" };

	must(!try_ioctl(pool.fd, PAGELAB_CREATE, &ARGS(create, .pool = "cow-exact", .frames = FRAMES,
			.flags = PAGELAB_CREATE_EXACT | PAGELAB_CREATE_TEMPORARY)));
	EXPECT_TRUE(has(region_map_private(&pool, PAGES), 0));
	EXPECT_EQ(PAGES, pool_stat(&pool, "fault_zero"));
}

TEST_HARNESS_MAIN
