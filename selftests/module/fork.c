// SPDX-License-Identifier: GPL-2.0
/* PAGELAB_ATTACH_PRIVATE: fork() gives the child a lazy copy of the region. */
#include <pthread.h>

#include "lib/test.h"

#define FRAMES	64
#define PAGES	256

FIXTURE(private) {
	struct pool *pool;
	struct region *region;
	/* Children wait until this is set. */
	volatile bool *go;
};

/* Its pages are stored, cached, clean and dirty. */
FIXTURE_SETUP(private)
{
	self->pool = pool_create(FRAMES, "");
	self->region = region_map_private(self->pool, PAGES);
	self->go = shared_alloc(sizeof(*self->go));
	fill(self->region, 0, PAGES, 1);
	touch(self->region, 100, 16);
}

FIXTURE_TEARDOWN(private) {}

static bool rewrites(const struct region *region, long old, long new)
{
	long wrong = wrong_pages(region, 0, region->pages, old);

	fill(region, 0, region->pages, new);
	return !wrong && !wrong_pages(region, 0, region->pages, new);
}

TEST_F(private, the_parent_does_not_see_the_childs_writes)
{
	EXPECT_EQ(0, reap(child_checks(rewrites(self->region, 1, 2))));
	EXPECT_EQ(0, wrong_pages(self->region, 0, PAGES, 1));
	region_close(self->region);
	EXPECT_TRUE(eventually(pool_is_empty(self->pool)));
}

TEST_F(private, the_child_does_not_see_the_parents_writes)
{
	pid_t child = child_checks(eventually(*self->go) && rewrites(self->region, 1, 3));

	/* Last first: these are the pages that were mapped and writable at the fork. */
	fill(self->region, PAGES - 16, 16, 2);
	fill(self->region, 0, PAGES, 2);
	EXPECT_EQ(2, pool_stat(self->pool, "regions"));
	*self->go = true;
	EXPECT_EQ(0, reap(child));
	EXPECT_EQ(0, wrong_pages(self->region, 0, PAGES, 2));
}

TEST_F(private, the_copy_outlives_the_original)
{
	pid_t child = child_checks(eventually(*self->go) && rewrites(self->region, 1, 2));

	advise(self->region, PAGELAB_ADVISE_DISCARD, PAGES - 16, 16);
	region_close(self->region);
	fill(region_map(self->pool, PAGES), 0, PAGES, 5);
	*self->go = true;
	EXPECT_EQ(0, reap(child));
}

TEST_F(private, fork_and_exec_read_and_copy_nothing)
{
	long read, slots;

	ASSERT_TRUE(eventually(!pool_stat(self->pool, "in_io")));
	read = pool_stat(self->pool, "read");
	EXPECT_EQ(0, reap(child_checks(!execlp("true", "true", NULL))));
	EXPECT_EQ(read, pool_stat(self->pool, "read"));
	EXPECT_EQ(0, wrong_pages(self->region, 0, PAGES, 1));
	EXPECT_EQ(0, pool_stat(self->pool, "copied"));
	EXPECT_TRUE(eventually(pool_stat(self->pool, "regions") == 1));

	/* Nor does a child that waits take any room on the store. */
	page_out(self->region);
	slots = pool_stat(self->pool, "slots_used");
	child_checks(pause());
	EXPECT_EQ(slots, pool_stat(self->pool, "slots_used"));
}

static bool family_rewrites(const struct region *region, long old, long id, int generations)
{
	pid_t children[2];
	bool right;
	int i;

	if (!generations)
		return rewrites(region, old, id);
	for (i = 0; i < 2; i++)
		children[i] = child_checks(family_rewrites(region, old, 2 * id + i, generations - 1));
	right = rewrites(region, old, id);
	for (i = 0; i < 2; i++)
		right &= !reap(children[i]);
	return right;
}

TEST_F(private, three_generations_each_keep_their_own)
{
	EXPECT_TRUE(family_rewrites(self->region, 1, 2, 2));
	EXPECT_LE(pool_frames_held(self->pool), FRAMES);
	region_close(self->region);
	EXPECT_TRUE(eventually(pool_is_empty(self->pool)));
}

TEST_F(private, a_split_mapping_is_one_region_in_the_child)
{
	struct region *region = self->region;
	pid_t child;

	close(region->fd);
	must(!mprotect(page_at(region, 10), 10 * PAGE, PROT_READ));
	must(!munmap(page_at(region, 50), 10 * PAGE));
	must(!madvise(page_at(region, 240), 8 * PAGE, MADV_DONTFORK));
	child = child_checks(eventually(*self->go) && !wrong_pages(region, 0, 50, 1) &&
			     !wrong_pages(region, 60, 180, 1) && !wrong_pages(region, 248, 8, 1) &&
			     signal_on_read(region, 240) == SIGSEGV);
	EXPECT_EQ(2, pool_stat(self->pool, "regions"));
	fill(region, 60, PAGES - 60, 2);
	*self->go = true;
	EXPECT_EQ(0, reap(child));
}

static bool maps_its_own_copy(const struct region *region)
{
	struct region again = { .memory = map_pages(region->fd, 0, PAGES), .pages = PAGES };

	advise(region, PAGELAB_ADVISE_DISCARD, 0, PAGES);
	return rewrites(&again, 0, 2) && !wrong_pages(region, 0, PAGES, 2);
}

TEST_F(private, mmap_and_advice_in_the_child_reach_only_its_copy)
{
	EXPECT_EQ(0, reap(child_checks(maps_its_own_copy(self->region))));
	EXPECT_EQ(0, wrong_pages(self->region, 0, PAGES, 1));
}

TEST_F(private, locked_and_pinned_pages_are_copied_too)
{
	struct region *region = self->region, *seen = ordinary_memory(8, 0);
	int pipe = pin(region, 0, 8);
	pid_t child;

	advise(region, PAGELAB_ADVISE_LOCK, 8, 8);
	child = child_checks(eventually(*self->go) && rewrites(region, 1, 3));
	fill(region, 0, 16, 2);
	*self->go = true;
	EXPECT_EQ(0, reap(child));
	EXPECT_EQ(8, resident_pages(region, 8, 8));

	/* The pin stays with the process that made it. */
	EXPECT_EQ(8 * PAGE, read(pipe, seen->memory, 8 * PAGE));
	EXPECT_EQ(0, wrong_pages(seen, 0, 8, 2));
}

#ifdef __aarch64__
#define PFN_MASK	((1ULL << 55) - 1)
/* PG_dcache_clean: Linux will not make the instruction cache agree before it maps it as code. */
#define KPF_ARCH	38

static uint64_t read_entry(const char *path, uint64_t index)
{
	int fd = open(path, O_RDONLY);
	uint64_t entry;

	must(pread(fd, &entry, sizeof(entry), index * sizeof(entry)) == sizeof(entry) && !close(fd));
	return entry;
}

static long pages_marked_clean(const struct region *region)
{
	long page, clean = 0;

	for (page = 0; page < region->pages; page++) {
		uint64_t entry;

		touch(region, page, 1);
		entry = read_entry("/proc/self/pagemap", (uintptr_t)page_at(region, page) / PAGE);
		clean += read_entry("/proc/kpageflags", entry & PFN_MASK) >> KPF_ARCH & 1;
	}
	return clean;
}

/* An emulator's caches are never stale, so this looks at the flag, and runs no code. */
TEST(a_frame_that_held_code_is_not_trusted_with_a_copy)
{
	struct pool *pool = pool_create(FRAMES, "allocation=global lotsfree=0");
	struct region *data = region_map_private(pool, 8), *code = region_map(pool, FRAMES - 8);

	need("PROC_PAGE_MONITOR");
	region_set(data, "min=8");
	fill(data, 0, 8, 1);
	must(!mprotect(code->memory, code->pages * PAGE, PROT_READ | PROT_EXEC));
	ASSERT_EQ(code->pages, pages_marked_clean(code));
	EXPECT_EQ(0, reap(child_checks(rewrites(data, 1, 2) && !pages_marked_clean(data))));
	EXPECT_EQ(8, pool_stat(pool, "copied"));
}
#endif

#define WRITERS	2

struct counter {
	const struct region *region;
	long id, pages;
};

static volatile long *count_in(const struct counter *counter, long page)
{
	return (long *)page_at(counter->region, page) + counter->id;
}

static void *count_for_ever(void *counter)
{
	long page, pages = ((struct counter *)counter)->pages;

	for (page = 0; ; page = (page + 1) % pages)
		++*count_in(counter, page);
	return NULL;
}

/* At any instant, the pages up to some point are one ahead of the rest. */
static bool is_from_one_instant(const struct counter *counter)
{
	long page, first = *count_in(counter, 0), previous = first;

	for (page = 1; page < counter->pages; page++) {
		long count = *count_in(counter, page);

		if (count > previous || count < first - 1)
			return false;
		previous = count;
	}
	return *count_in(counter, 0) == first;
}

TEST(the_copy_is_from_one_instant_while_threads_run)
{
	struct region *region = region_map_private(pool_create(FRAMES, ""), 2 * FRAMES);
	/* One thread runs at full speed, and the other keeps faulting. */
	struct counter counters[WRITERS] = { { region, 0, 16 }, { region, 1, 2 * FRAMES } };
	pthread_t thread;
	int i;

	/* The kernel copies one mapping at a time. */
	must(!madvise(page_at(region, 8), 4 * PAGE, MADV_DONTDUMP));
	for (i = 0; i < WRITERS; i++)
		must(!pthread_create(&thread, NULL, count_for_ever, &counters[i]));
	for (i = 0; i < 10; i++) {
		long before = *count_in(&counters[0], 0);

		ASSERT_TRUE(eventually(*count_in(&counters[0], 0) > before + 1));
		ASSERT_EQ(0, reap(child_checks(is_from_one_instant(&counters[0]) &&
					       is_from_one_instant(&counters[1]))));
	}
}

TEST_HARNESS_MAIN
