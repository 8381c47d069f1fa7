// SPDX-License-Identifier: GPL-2.0
/* Progress with next to nothing: a few frames for many threads. */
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

TEST_HARNESS_MAIN
