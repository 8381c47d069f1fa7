// SPDX-License-Identifier: GPL-2.0
/* Frozen file systems, frozen queues and cycles of locks: all end, or can be killed. */
#include <pthread.h>
#include <sys/uio.h>

#include "lib/disk.h"
#include "lib/test.h"

#define FRAMES	64
#define PAGES	256

FIXTURE(ext4) {
	int directory;
};

FIXTURE_SETUP(ext4)
{
	disk_reset();
	self->directory = disk_format(DISK);
}

FIXTURE_TEARDOWN_PARENT(ext4)
{
	int directory = disk_mount(DISK);

	disk_thaw(directory);
	close(directory);
	disk_reset();
}

static bool is_stuck(pid_t pid)
{
	return process_state(pid) == 'D' && (sleep_ms(200), process_state(pid) == 'D');
}

/* The freeze starts in the middle of a write(), which then finds every frame dirty. */
static bool freezes_while_saving(const struct region *region, int directory)
{
	struct region *gate = region_map(pool_create(FRAMES, "fault_timeout=3600000"), FRAMES + 1);
	struct iovec parts[] = { { page_at(gate, FRAMES), PAGE }, { region->memory, PAGES * PAGE } };
	int file = file_create(directory, "saved", 0), pipe = pin(gate, 0, FRAMES);
	struct region *saved = ordinary_memory(PAGES, 0);
	pid_t saver, freezer;

	need("STACKTRACE");
	fill(region, 0, PAGES, 1);
	saver = child_checks(!close(pipe) && writev(file, parts, 2) == (PAGES + 1) * PAGE);
	must(eventually(strstr(read_text(text_of("/proc/%d/stack", saver)), "[pagelab]")));
	freezer = child_checks(!close(pipe) && (disk_freeze(directory), disk_thaw(directory), true));
	must(eventually(is_stuck(freezer)));
	close(pipe);

	if (!eventually(process_state(freezer) == 'Z') || reap(freezer) || reap(saver))
		return false;
	return pread(file, saved->memory, PAGES * PAGE, PAGE) == PAGES * PAGE &&
	       !wrong_pages(saved, 0, PAGES, 1);
}

TEST_F(ext4, freezes_while_a_region_is_saved_beside_its_store)
{
	int file = file_create(self->directory, "store", 4 * PAGES * PAGE);
	struct pool *pool = pool_create_on(file, 0, FRAMES, "lotsfree=0");

	EXPECT_TRUE(freezes_while_saving(region_map(pool, PAGES), self->directory));
}

TEST_F(ext4, freezes_while_a_file_region_is_saved_beside_its_file)
{
	int file = file_create(self->directory, "data", PAGES * PAGE);
	struct pool *pool = pool_create(FRAMES, "lotsfree=0");

	EXPECT_TRUE(freezes_while_saving(region_map_file(pool, file, PAGES), self->directory));
}

/* Start writing a region of dirty pages, in a child, and wait until @requests are under way. */
static pid_t start_writes(const struct region *region, long requests)
{
	pid_t child = child_checks((page_out(region), true));

	must(eventually(pool_stat(region->pool, "in_io") >= requests));
	return child;
}

TEST_F(ext4, a_frozen_store_holds_up_no_other)
{
	struct region *frozen[9], *other;
	size_t i;

	/* Between them they have more requests than a workqueue runs at once. */
	for (i = 0; i < ARRAY_SIZE(frozen); i++) {
		int file = file_create(self->directory, text_of("%zu", i), 2 * PAGES * PAGE);
		struct pool *pool = pool_create(2 * PAGES, "io_depth=256 cluster=1");
		long page;

		frozen[i] = region_map_file(pool, file, 2 * PAGES);
		for (page = 0; page < 2 * PAGES; page += 2)
			fill(frozen[i], page, 1, 1);
	}
	disk_freeze(self->directory);
	for (i = 0; i < ARRAY_SIZE(frozen); i++)
		start_writes(frozen[i], PAGES);

	other = region_map(pool_create_on(memory_file(PAGES), 0, FRAMES, ""), PAGES / 2);
	fill(other, 0, other->pages, 1);
	EXPECT_EQ(0, wrong_pages(other, 0, other->pages, 1));

	disk_thaw(self->directory);
	for (i = 0; i < ARRAY_SIZE(frozen); i++)
		EXPECT_EQ(0, wrong_pages(frozen[i], 0, 1, 1));
}

static char *queue_file(int device, const char *name)
{
	return text_of("/sys/block/%s/queue/%s",
		       basename(realpath(text_of("/proc/self/fd/%d", device), NULL)), name);
}

TEST_F(ext4, a_process_is_killable_when_its_stores_queue_is_full)
{
	int loop = loop_open(file_create(self->directory, "loop", 4 * PAGES * PAGE));
	struct pool *pool = pool_create_on(loop, 0, 2 * PAGES, "io_depth=256");
	struct region *region = region_map(pool, 2 * PAGES);
	pid_t child;

	must(!try_write_text(queue_file(loop, "nr_requests"), "4"));
	must(!try_write_text(queue_file(loop, "nomerges"), "2"));
	fill(region, 0, region->pages, 1);
	disk_freeze(self->directory);
	child = start_writes(region, 1);
	ASSERT_TRUE(eventually(is_stuck(child)));
	EXPECT_TRUE(kill_child(child));

	disk_thaw(self->directory);
	page_out(region);
	EXPECT_EQ(0, wrong_pages(region, 0, region->pages, 1));
	must(!try_write_text(queue_file(loop, "nr_requests"), "128"));
}

TEST_F(ext4, and_when_that_queue_is_frozen)
{
	int loop = loop_open(file_create(self->directory, "loop", 4 * PAGES * PAGE));
	struct pool *pool = pool_create_on(loop, 0, FRAMES, "");
	struct region *stored = region_stored(pool, 8), *dirty = region_map(pool, 8);
	pid_t resizer, reader;

	/* Resizing a queue freezes it until the requests that it has are done. */
	fill(dirty, 0, 8, 1);
	disk_freeze(self->directory);
	start_writes(dirty, 8);
	resizer = child_checks(!try_write_text(queue_file(loop, "nr_requests"), "64"));
	ASSERT_TRUE(eventually(is_stuck(resizer)));
	reader = child_checks(!wrong_pages(stored, 0, 8, 1));
	ASSERT_TRUE(eventually(is_stuck(reader)));
	EXPECT_TRUE(kill_child(reader));

	disk_thaw(self->directory);
	EXPECT_EQ(0, reap(resizer));
	EXPECT_EQ(0, wrong_pages(stored, 0, 8, 1));
	must(!try_write_text(queue_file(loop, "nr_requests"), "128"));
}

static void *read_last_page(void *data)
{
	return (void *)(long)signal_on_read(data, PAGES - 1);
}

/* Else mmap() would wait for the fault, and behind it a write() that has the store's lock. */
TEST(a_fault_releases_the_mmap_lock_on_its_second_try_too)
{
	struct pool *pool = pool_create(FRAMES, "fault_timeout=1000");
	struct region *region = region_map(pool, PAGES);
	int pipe = pin(region, 0, FRAMES);
	pthread_t thread;

	/* The first try runs out of time, and the second does not. */
	must(!pthread_create(&thread, NULL, read_last_page, region));
	sleep_ms(500);
	pool_set(pool, "fault_timeout=3600000");
	sleep_ms(1500);
	EXPECT_EQ(0, mprotect(region->memory, PAGES * PAGE, PROT_READ));
	close(pipe);
	must(!pthread_join(thread, NULL));
}

TEST_HARNESS_MAIN
