// SPDX-License-Identifier: GPL-2.0
/* Pages that the kernel holds, for a pipe or for direct I/O, stay where they are. */
#include "lib/disk-test.h"

#define FRAMES	64

static int open_direct(const char *device)
{
	int fd = open(device, O_RDWR | O_DIRECT);

	must(fd >= 0);
	return fd;
}

TEST(pinned_pages_are_never_evicted)
{
	struct pool *pool = pool_create(FRAMES, "");
	struct region *region = region_map(pool, 512), *seen = ordinary_memory(16, 0);
	int pipe;

	fill(region, 0, 16, 1);
	pipe = pin(region, 0, 16);
	fill(region, 16, 496, 1);
	page_out(region);
	EXPECT_EQ(16, resident_pages(region, 0, 512));
	EXPECT_GT(pool_stat(pool, "skipped_pinned"), 0);

	/* The pipe has the very frames that are mapped, so it sees later writes. */
	fill(region, 0, 16, 2);
	EXPECT_EQ(16 * PAGE, read(pipe, seen->memory, 16 * PAGE));
	EXPECT_EQ(0, wrong_pages(seen, 0, 16, 2));
	page_out(region);
	EXPECT_EQ(0, resident_pages(region, 0, 512));
}

TEST(a_pinned_page_outlives_its_region_and_is_not_reused)
{
	struct pool *pool = pool_create(FRAMES, "");
	struct region *region = region_map(pool, 16), *seen = ordinary_memory(16, 0);
	int pipe;

	fill(region, 0, 16, 1);
	pipe = pin(region, 0, 16);
	advise(region, PAGELAB_ADVISE_DISCARD, 0, 8);
	region_close(region);
	fill(region_map(pool, 256), 0, 256, 2);
	EXPECT_EQ(16 * PAGE, read(pipe, seen->memory, 16 * PAGE));
	EXPECT_EQ(0, wrong_pages(seen, 0, 16, 1));
}

TEST(after_fork_a_pipe_has_the_parents_pages)
{
	struct region *region = region_map_private(pool_create(FRAMES, ""), 16);
	struct region *seen = ordinary_memory(16, 0);
	volatile bool *go = shared_alloc(sizeof(*go));
	pid_t child;
	int pipe;

	fill(region, 0, 16, 1);
	pipe = pin(region, 0, 16);
	child = child_checks(eventually(*go) && !wrong_pages(region, 0, 16, 1) &&
			     (fill(region, 0, 16, 3), true));
	EXPECT_EQ(16, pool_stat(region->pool, "copied"));
	fill(region, 0, 16, 2);
	*go = true;
	EXPECT_EQ(0, reap(child));
	EXPECT_EQ(16 * PAGE, read(pipe, seen->memory, 16 * PAGE));
	EXPECT_EQ(0, wrong_pages(seen, 0, 16, 2));
}

TEST(shrinking_below_the_pinned_count_gets_ebusy)
{
	struct pool *pool = pool_create(FRAMES, "");
	struct region *region = region_map(pool, 48);
	int pipe;

	fill(region, 0, 48, 1);
	pipe = pin(region, 0, 32);
	EXPECT_EQ(-EBUSY, try_set(pool, 0, "frames=31"));
	EXPECT_NE(NULL, strstr(pool->message, "pinned"));
	EXPECT_EQ(FRAMES, pool_stat(pool, "frames"));
	EXPECT_EQ(0, try_set(pool, 0, "frames=36"));

	close(pipe);
	EXPECT_EQ(0, try_set(pool, 0, "frames=8"));
	EXPECT_EQ(0, wrong_pages(region, 0, 48, 1));
}

TEST(with_every_frame_pinned_a_fault_waits_and_then_fails)
{
	struct pool *pool = pool_create(FRAMES, "fault_timeout=300");
	struct region *region = region_map(pool, 128);
	int pipe = pin(region, 0, FRAMES);
	long start = now_ms();

	EXPECT_EQ(SIGBUS, signal_on_write(region, 100));
	EXPECT_GE(now_ms() - start, 300);
	EXPECT_EQ(1, pool_stat(pool, "failed_faults"));
	EXPECT_EQ(1, pool_stat(pool, "failed_pinned"));
	EXPECT_TRUE(sigbus_says(region, 100, "is pinned"));
	close(pipe);
	EXPECT_EQ(0, signal_on_write(region, 100));
}

TEST(that_wait_is_killable_and_ends_when_a_pin_goes)
{
	struct pool *pool = pool_create(FRAMES, "fault_timeout=3600000");
	struct region *region = region_map(pool, 128);
	int pipe = pin(region, 0, FRAMES);
	pid_t killed = child_checks(!signal_on_read(region, 100));
	pid_t patient = child_checks(!signal_on_read(region, 101));
	char page[PAGE];

	ASSERT_TRUE(eventually(process_state(killed) == 'D' && process_state(patient) == 'D'));
	EXPECT_TRUE(kill_child(killed));
	EXPECT_EQ(PAGE, read(pipe, page, PAGE));
	EXPECT_EQ(0, reap(patient));
}

TEST_F(disk, a_pin_that_outlasts_a_file_region_undoes_no_later_write)
{
	int file = file_create(disk_format(DISK), "data", 16 * PAGE);
	struct pool *pool = pool_create(FRAMES, "");
	struct region *region = region_map_file(pool, file, 16), *data = ordinary_memory(16, 2);
	int first, second;

	fill(region, 0, 16, 1);
	first = pin(region, 0, 8);
	second = pin(region, 8, 8);
	region_close(region);
	must(pwrite(file, data->memory, 16 * PAGE, 0) == 16 * PAGE && !fsync(file));
	close(first);
	fill(region = region_map(pool, 256), 0, 256, 1);
	region_close(region);
	close(second);

	ASSERT_TRUE(eventually(pool_is_empty(pool)));
	EXPECT_EQ(16 * PAGE, pread(file, data->memory, 16 * PAGE, 0));
	EXPECT_EQ(0, wrong_pages(data, 0, 16, 2));
}

TEST_F(disk, direct_io_goes_into_and_out_of_a_region_under_pressure)
{
	struct pool *pool = pool_create(FRAMES, "");
	struct region *from = region_map(pool, 256), *to = region_map(pool, 256);
	struct worker *pressure = WORKER(region_map(pool, 256), .write = true);
	int disk = open_direct(DISK);
	long page;

	fill(from, 0, 256, 1);
	/* Clean copies on the store must not hide what the device writes. */
	fill(to, 0, 256, 2);
	for (page = 0; page < 256; page += 16) {
		EXPECT_EQ(16 * PAGE, pwrite(disk, page_at(from, page), 16 * PAGE, page * PAGE));
		EXPECT_EQ(16 * PAGE, pread(disk, page_at(to, page), 16 * PAGE, page * PAGE));
	}
	worker_stop(pressure);
	EXPECT_EQ(0, wrong_pages(to, 0, 256, 1));
}

TEST_F(disk, a_direct_read_larger_than_the_pool_ends_with_no_wrong_data)
{
	struct pool *pool = pool_create(16, "fault_timeout=200");
	struct region *region = region_map(pool, 128), *data = ordinary_memory(128, 1);
	int disk = open_direct(DISK);
	long result;

	must(pwrite(disk, data->memory, 128 * PAGE, 0) == 128 * PAGE);
	/* How much the block layer pins at once is its own affair. */
	result = or_errno(pread(disk, region->memory, 128 * PAGE, 0));
	TH_LOG("the read returned %ld", result);
	EXPECT_TRUE(result == -EFAULT || result > 0);
	EXPECT_EQ(0, wrong_pages(region, 0, MAX(result, 0) / PAGE, 1));
	EXPECT_LE(pool_frames_held(pool), 16);

	fill(region, 0, 128, 2);
	EXPECT_EQ(0, wrong_pages(region, 0, 128, 2));
}

TEST_HARNESS_MAIN
