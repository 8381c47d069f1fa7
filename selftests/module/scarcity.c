// SPDX-License-Identifier: GPL-2.0
/* Progress with next to nothing: a few frames for many threads, or no memory for the pool. */
#include <pthread.h>

#include "lib/disk-test.h"

#define THREADS		16
#define THREAD_PAGES	4
#define COPIES		repeats(5)

struct copier {
	pthread_t thread;
	char *memory;
	long wrong;
};

/* One instruction that needs four pages at once. */
static void copy_word(void *to, const void *from)
{
	asm volatile("movsq" : "+D"(to), "+S"(from) : : "memory");
}

static void *copy_across_pages(void *data)
{
	struct copier *copier = data;
	char *from = copier->memory + PAGE - 4, *to = from + 2 * PAGE;
	uint64_t word, i;

	for (i = 1; i <= COPIES; i++) {
		word = (i + (uintptr_t)from) * 0x9e3779b97f4a7c15ULL;
		copy_word(from, &word);
		copy_word(to, from);
		copier->wrong += !!memcmp(to, &word, sizeof(word));
		/* Or it might finish in one time slice, with the pool to itself. */
		sched_yield();
	}
	return NULL;
}

static bool all_threads_finish(const struct region *region)
{
	struct copier copiers[THREADS] = {};
	long i, wrong = 0;

	for (i = 0; i < THREADS; i++) {
		copiers[i].memory = page_at(region, i * THREAD_PAGES);
		must(!pthread_create(&copiers[i].thread, NULL, copy_across_pages, &copiers[i]));
	}
	for (i = 0; i < THREADS; i++) {
		must(!pthread_join(copiers[i].thread, NULL));
		wrong += copiers[i].wrong;
	}
	return !wrong;
}

TEST_F(disk, sixteen_threads_straddle_pages_in_four_frames)
{
	static const char *const settings[] = {
		"policy=two-handed", "policy=mru allocation=global", "policy=lirs sampling=software",
		"preset=vms",
	};
	struct pool *pool = pool_create_on(disk_open(DISK), 0, PAGELAB_MIN_FRAMES, "");
	struct region *region = region_map(pool, THREADS * THREAD_PAGES);
	size_t i;

	for (i = 0; i < ARRAY_SIZE(settings); i++) {
		pool_set(pool, settings[i]);
		EXPECT_TRUE(all_threads_finish(region)) TH_LOG("with %s", settings[i]);
	}
}

TEST(so_do_those_of_a_parent_and_its_child)
{
	struct region *region = region_map_private(pool_create(PAGELAB_MIN_FRAMES, ""),
						   THREADS * THREAD_PAGES);
	pid_t child;

	fill(region, 0, region->pages, 1);
	child = child_checks(all_threads_finish(region));
	EXPECT_TRUE(all_threads_finish(region));
	EXPECT_EQ(0, reap(child));
}

TEST(and_those_of_a_region_whose_maximum_is_four)
{
	struct region *region = region_map(pool_create(256, ""), THREADS * THREAD_PAGES);

	region_set(region, "max=4");
	EXPECT_TRUE(all_threads_finish(region));
}

TEST(and_all_wait_while_every_frame_is_pinned)
{
	struct pool *pool = pool_create(PAGELAB_MIN_FRAMES, "fault_timeout=3600000");
	struct region *region = region_map(pool, THREADS * THREAD_PAGES);
	int pipe = pin(region_map(pool, PAGELAB_MIN_FRAMES), 0, PAGELAB_MIN_FRAMES);
	pid_t child = child_checks(!close(pipe) && all_threads_finish(region));

	ASSERT_TRUE(eventually(pool_stat(pool, "skipped_pinned") > THREADS * PAGELAB_MIN_FRAMES));
	EXPECT_EQ(0, region_stat(region, "resident"));
	close(pipe);
	EXPECT_EQ(0, reap(child));
}

#define SPARE_PAGES	(32 * 256L)
#define HUNGRY_PAGES	(1024 * 256L)
#define MIN_FREE	"/proc/sys/vm/min_free_kbytes"

FIXTURE(guest) {
	long min_free;
};

FIXTURE_SETUP(guest)
{
	disk_reset();
	self->min_free = atol(read_text(MIN_FREE));
	must(!try_write_text("/proc/self/oom_score_adj", "1000"));
}

FIXTURE_TEARDOWN_PARENT(guest)
{
	must(!try_write_text(MIN_FREE, text_of("%ld", self->min_free)));
	disk_reset();
}

/* Raising the watermarks leaves as little as filling memory would, in far less time. */
static void leave_only(long pages)
{
	long more, kib = atol(read_text(MIN_FREE));

	while ((more = meminfo_pages("MemAvailable") - pages) > 256) {
		kib += more * PAGE / 1024 / 3;
		must(!try_write_text(MIN_FREE, text_of("%ld", kib)));
	}
}

static long oom_kills(void)
{
	return field(read_text("/proc/vmstat"), "oom_kill");
}

static long *word_in(const struct region *region, long page)
{
	return (long *)page_at(region, page);
}

/* Number pages until one gets SIGBUS or enough have been evicted, and return how many. */
static long number_pages(const struct region *region, long evictions)
{
	long page;

	for (page = 0; page < region->pages; page++) {
		if (page % 256 == 0 && pool_stat(region->pool, "evicted") >= evictions)
			break;
		if (madvise(page_at(region, page), PAGE, MADV_POPULATE_WRITE))
			break;
		*word_in(region, page) = page + 1;
	}
	return page;
}

TEST_F(guest, being_short_of_memory_kills_nobody)
{
	struct pool *on_disk = pool_create_on(disk_open(DISK), 0, HUNGRY_PAGES, "");
	struct pool *in_ram = pool_create(64, "fault_timeout=200");
	struct region *region = region_map(on_disk, HUNGRY_PAGES);
	long page, numbered, wrong = 0, kills = oom_kills();

	/* A pool that the guest has no room for makes do with less. */
	leave_only(SPARE_PAGES);
	numbered = number_pages(region, 1024);
	EXPECT_GE(pool_stat(on_disk, "evicted"), 1024);
	EXPECT_LT(pool_frames_held(on_disk), HUNGRY_PAGES / 2);
	for (page = 0; page < numbered; page += 16)
		wrong += *word_in(region, page) != page + 1;
	EXPECT_EQ(0, wrong);

	/* A RAM store is then as good as full. */
	EXPECT_LT(number_pages(region_map(in_ram, HUNGRY_PAGES), LONG_MAX), HUNGRY_PAGES);
	EXPECT_GT(pool_stat(in_ram, "write_errors"), 0);
	EXPECT_EQ(kills, oom_kills());
}

TEST_HARNESS_MAIN
