// SPDX-License-Identifier: GPL-2.0
/* The kernel writes to a pinned page when it likes, and tells nobody.  None of that is lost. */
#include "lib/disk.h"
#include "lib/ring.h"
#include "lib/test.h"

#define FRAMES	64
#define PAGES	16

FIXTURE(ring) {};

FIXTURE_SETUP(ring)
{
	struct ring *ring = ring_pin(region_map(pool_create(FRAMES, ""), 1)->memory, PAGE);

	if (!ring)
		SKIP(return, "this kernel's io_uring takes no such buffer");
	ring_unpin(ring);
	disk_reset();
}

FIXTURE_TEARDOWN_PARENT(ring)
{
	disk_reset();
}

static void put_version(struct ring *ring, long version)
{
	ring_put(ring, ordinary_memory(PAGES, version)->memory);
}

static long wrong_in_ring(struct ring *ring, long version)
{
	struct region *seen = ordinary_memory(PAGES, 0);

	ring_get(ring, seen->memory);
	return wrong_pages(seen, 0, PAGES, version);
}

static long wrong_in_file(int file, long version)
{
	struct region *seen = ordinary_memory(PAGES, 0);

	must(pread(file, seen->memory, PAGES * PAGE, 0) == PAGES * PAGE);
	return wrong_pages(seen, 0, PAGES, version);
}

/* Give the policy and the daemon every chance to clean what is idle. */
static void press(const struct region *region)
{
	int round;

	for (round = 0; round < 3; round++) {
		fill(region, PAGES, region->pages - PAGES, 1);
		let_daemon_run(region->pool, 4);
	}
}

TEST_F(ring, a_write_through_a_pin_survives_every_policy_and_preset)
{
	char *policies = pool_report(&(struct pool){ device_open() }, "policies");
	char *settings = strdup("preset=solaris\npreset=windows\npreset=vms"), *line;

	while ((line = strsep(&policies, "\n")) && *line)
		settings = text_of("%s\npolicy=%s", settings, strsep(&line, "\t "));

	while ((line = strsep(&settings, "\n"))) {
		struct pool *pool = pool_create(FRAMES, text_of("%s window=50", line));
		struct region *region = region_stored(pool, 2 * FRAMES);
		struct ring *ring;

		/* Half are clean when they are pinned, and half dirty. */
		touch(region, 0, PAGES);
		fill(region, 0, PAGES / 2, 1);
		ring = ring_pin(region->memory, PAGES * PAGE);
		press(region);
		put_version(ring, 2);
		ring_unpin(ring);
		page_out(region);
		EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 2)) TH_LOG("with %s", line);
		region_close(region);
		close(pool->fd);
	}
}

TEST_F(ring, each_msync_writes_what_came_through_a_pin)
{
	int file = file_create(disk_format(DISK), "data", PAGES * PAGE);
	struct region *region = region_map_file(pool_create(FRAMES, ""), file, PAGES);
	struct ring *ring = ring_pin(region->memory, PAGES * PAGE);
	long version, written;

	for (version = 1; version <= 3; version++) {
		put_version(ring, version);
		if (version == 3)
			ring_unpin(ring);
		EXPECT_EQ(0, msync(region->memory, PAGES * PAGE, MS_SYNC));
		EXPECT_EQ(0, wrong_in_file(file, version));
	}

	/* With the pin gone, clean is clean again. */
	written = pool_stat(region->pool, "written");
	EXPECT_EQ(0, msync(region->memory, PAGES * PAGE, MS_SYNC));
	EXPECT_EQ(written, pool_stat(region->pool, "written"));
}

TEST_F(ring, a_file_gets_what_comes_through_a_pin_after_its_region_is_closed)
{
	int file = file_create(disk_format(DISK), "data", PAGES * PAGE);
	struct pool *pool = pool_create(FRAMES, "");
	struct region *region = region_map_file(pool, file, PAGES);
	struct ring *ring = ring_pin(region->memory, PAGES * PAGE);

	put_version(ring, 1);
	region_close(region);
	EXPECT_EQ(0, wrong_in_file(file, 1));
	put_version(ring, 2);
	ring_unpin(ring);
	EXPECT_TRUE(eventually(pool_is_empty(pool)));
	EXPECT_EQ(0, wrong_in_file(file, 2));
}

TEST_F(ring, a_pin_neither_delays_nor_repeats_the_last_writes_to_a_stalled_file)
{
	struct pool *pool = pool_create(FRAMES, "");
	struct region *region;
	struct ring *ring;
	int file;

	faulty_create();
	file = file_create(disk_format(FAULTY_DISK), "data", PAGES * PAGE);
	region = region_map_file(pool, file, PAGES);
	ring = ring_pin(page_at(region, PAGES - 1), PAGE);
	unmap_behind_stalled_write(region, 2);
	faulty_heal();
	ASSERT_TRUE(eventually(pool_stat(pool, "cleaned") > PAGES &&
			       pool_stat(pool, "written") == pool_stat(pool, "cleaned")));
	EXPECT_EQ(0, wrong_in_file(file, 2));

	must(pwrite(file, ordinary_memory(PAGES, 3)->memory, PAGES * PAGE, 0) == PAGES * PAGE);
	ring_unpin(ring);
	EXPECT_TRUE(eventually(pool_is_empty(pool)));
	EXPECT_EQ(0, wrong_in_file(file, 3));
}

/* A child that waits for *@go, and then finds version 1 and writes version 3. */
static pid_t fork_witness(const struct region *region, volatile bool *go)
{
	return child_checks(eventually(*go) && !wrong_pages(region, 0, PAGES, 1) &&
			    (fill(region, 0, PAGES, 3), true));
}

TEST_F(ring, fork_leaves_a_pin_with_the_parent)
{
	struct region *region = region_map_private(pool_create(FRAMES, ""), 2 * FRAMES);
	bool *go = shared_alloc(sizeof(*go));
	struct ring *ring = ring_pin(region->memory, PAGES * PAGE);
	pid_t child;

	/* The copies have to be made in a pool that is full. */
	fill(region, 0, region->pages, 1);
	child = fork_witness(region, go);
	put_version(ring, 2);
	*go = true;
	EXPECT_EQ(0, reap(child));
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 2));

	fill(region, 0, PAGES, 4);
	EXPECT_EQ(0, wrong_in_ring(ring, 4));
	EXPECT_TRUE(eventually(pool_frames_held(region->pool) <= FRAMES));
}

TEST_F(ring, also_when_every_frame_is_pinned)
{
	struct region *region = region_map_private(pool_create(PAGES, ""), PAGES);
	bool *go = shared_alloc(sizeof(*go));
	struct ring *ring = ring_pin(region->memory, PAGES * PAGE);
	pid_t child;

	put_version(ring, 1);
	child = fork_witness(region, go);
	put_version(ring, 2);
	ring_unpin(ring);
	*go = true;
	EXPECT_EQ(0, reap(child));
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 2));
	EXPECT_TRUE(eventually(pool_frames_held(region->pool) <= PAGES));
}

TEST_F(ring, a_pin_that_is_taken_after_fork_does_not_reach_the_child)
{
	struct region *region = region_map_private(pool_create(FRAMES, ""), PAGES);
	bool *go = shared_alloc(sizeof(*go));
	struct ring *ring;
	pid_t child;

	fill(region, 0, PAGES, 1);
	child = fork_witness(region, go);
	ring = ring_pin(region->memory, PAGES * PAGE);
	put_version(ring, 2);
	*go = true;
	EXPECT_EQ(0, reap(child));
	EXPECT_EQ(0, wrong_in_ring(ring, 2));
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 2));
}

TEST_HARNESS_MAIN
