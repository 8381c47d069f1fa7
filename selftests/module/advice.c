// SPDX-License-Identifier: GPL-2.0
/* PAGELAB_ADVISE, and what mlock() and madvise() do to a region. */
#include "lib/test.h"

#define FRAMES	64
#define PAGES	256

FIXTURE(advice) {
	struct pool *pool;
	struct region *region;
};

FIXTURE_SETUP(advice)
{
	self->pool = pool_create(FRAMES, "cluster=1");
	self->region = region_stored(self->pool, PAGES);
}

FIXTURE_TEARDOWN(advice) {}

#ifdef __aarch64__
/* As madvise() does. */
TEST_F(advice, ignores_the_tag_in_a_pointer)
{
	struct region tagged = *self->region;

	tagged.memory += 5UL << 56;
	EXPECT_EQ(0, try_advise(&tagged, PAGELAB_ADVISE_LOCK, 10, 20));
	EXPECT_EQ(20, resident_pages(self->region, 10, 20));
}
#endif

TEST_F(advice, locked_pages_come_in_and_stay_until_unlocked)
{
	struct region *region = self->region;

	advise(region, PAGELAB_ADVISE_LOCK, 10, 20);
	EXPECT_EQ(20, resident_pages(region, 10, 20));
	EXPECT_EQ(20, pool_stat(self->pool, "locked"));
	touch(region, 30, PAGES - 30);
	page_out(region);
	EXPECT_EQ(20, resident_pages(region, 0, PAGES));
	EXPECT_EQ(-EBUSY, try_set(self->pool, 0, "frames=16"));

	fill(region, 10, 20, 2);
	advise(region, PAGELAB_ADVISE_UNLOCK, 0, 25);
	touch(region, 30, PAGES - 30);
	EXPECT_EQ(5, resident_pages(region, 10, 20));
	EXPECT_EQ(5, pool_stat(self->pool, "locked"));
	EXPECT_EQ(0, wrong_pages(region, 10, 20, 2));
}

TEST_F(advice, locking_stops_at_half_of_the_pool)
{
	struct region *region = self->region, *other = region_map(self->pool, PAGES);

	EXPECT_EQ(-ENOMEM, try_advise(region, PAGELAB_ADVISE_LOCK, 0, FRAMES / 2 + 1));
	EXPECT_EQ(0, pool_stat(self->pool, "locked"));
	EXPECT_EQ(0, try_advise(region, PAGELAB_ADVISE_LOCK, 0, FRAMES / 2));
	EXPECT_EQ(0, try_advise(region, PAGELAB_ADVISE_LOCK, 0, FRAMES / 2));
	EXPECT_EQ(-ENOMEM, try_advise(other, PAGELAB_ADVISE_LOCK, 0, 1));

	fill(other, 0, PAGES, 2);
	EXPECT_EQ(0, wrong_pages(other, 0, PAGES, 2));
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 1));
}

TEST_F(advice, discard_frees_frames_and_slots_and_gives_zeros)
{
	struct region *region = self->region;

	fill(region, 90, 20, 1);
	advise(region, PAGELAB_ADVISE_LOCK, 104, 4);
	advise(region, PAGELAB_ADVISE_DISCARD, 100, 100);
	EXPECT_EQ(10, pool_frames_held(self->pool));
	EXPECT_EQ(PAGES - 100, pool_stat(self->pool, "slots_used"));
	EXPECT_EQ(100, pool_stat(self->pool, "discarded"));
	EXPECT_EQ(0, pool_stat(self->pool, "locked"));

	EXPECT_EQ(0, wrong_pages(region, 100, 100, 0));
	EXPECT_EQ(0, wrong_pages(region, 0, 100, 1));
	EXPECT_EQ(0, wrong_pages(region, 200, PAGES - 200, 1));
}

static int try_copy(const struct region *region, long to, const char *source)
{
	return try_ioctl(region->fd, PAGELAB_ADVISE,
			 &ARGS(advise, .advice = PAGELAB_ADVISE_COPY, .length = PAGE,
			       .address = (uintptr_t)page_at(region, to), .vector = (uintptr_t)source));
}

TEST_F(advice, a_copy_reads_nothing_and_outlives_its_source)
{
	struct region *region = self->region;
	char stored[PAGE], changed[PAGE];
	long reads;

	memcpy(stored, page_at(region, 0), PAGE);
	page_out(region);
	fill(region, 1, 1, 2);
	memcpy(changed, page_at(region, 1), PAGE);
	advise(region, PAGELAB_ADVISE_DISCARD, 10, 2);

	reads = pool_stat(self->pool, "read");
	EXPECT_EQ(0, try_copy(region, 10, page_at(region, 0)));
	EXPECT_EQ(0, try_copy(region, 11, page_at(region, 1)));
	EXPECT_EQ(reads, pool_stat(self->pool, "read"));

	fill(region, 0, 2, 3);
	page_out(region);
	EXPECT_EQ(0, memcmp(stored, page_at(region, 10), PAGE));
	EXPECT_EQ(0, memcmp(changed, page_at(region, 11), PAGE));
	EXPECT_EQ(0, wrong_pages(region, 0, 2, 3));
}

TEST_F(advice, a_copy_needs_an_untouched_page_of_the_same_shared_region)
{
	struct region *region = self->region, *private = region_map_private(self->pool, 2);

	EXPECT_EQ(-EBUSY, try_copy(region, 1, page_at(region, 0)));
	EXPECT_EQ(0, wrong_pages(region, 0, 2, 1));
	advise(region, PAGELAB_ADVISE_DISCARD, 1, 1);
	EXPECT_EQ(-EINVAL, try_copy(region, 1, page_at(region, 0) + 1));
	EXPECT_EQ(-EINVAL, try_copy(region, 1, region_map(self->pool, 1)->memory));
	EXPECT_EQ(-EFAULT, try_copy(region, 1, NULL));
	EXPECT_EQ(-EINVAL, try_copy(private, 1, private->memory));
}

TEST(copies_that_take_no_slot_are_bounded)
{
	const long frames = 64, most = 65536 + 16 * frames;
	struct region *region = region_map(pool_create(frames, "cluster=1"), 2 * most);
	long made = 0;

	fill(region, 0, 2, 1);
	advise(region, PAGELAB_ADVISE_PAGEOUT, 0, 2);
	while (made <= most && !try_copy(region, 2 + made, page_at(region, made % 2)))
		made++;
	EXPECT_EQ(most, made);
	advise(region, PAGELAB_ADVISE_DISCARD, 2, 1);
	EXPECT_EQ(0, try_copy(region, 2, page_at(region, 0)));
}

TEST_F(advice, prefetch_spares_the_major_faults)
{
	struct region *region = self->region;

	advise(region, PAGELAB_ADVISE_PREFETCH, 100, 40);
	EXPECT_TRUE(eventually(resident_pages(region, 100, 40) == 40));
	EXPECT_EQ(0, wrong_pages(region, 100, 40, 1));
	EXPECT_EQ(0, pool_stat(self->pool, "fault_major"));
	EXPECT_EQ(40, pool_stat(self->pool, "read"));

	/* More than fits is no error, and does not push its own start out. */
	page_out(region);
	advise(region, PAGELAB_ADVISE_PREFETCH, 0, PAGES);
	EXPECT_LE(pool_frames_held(self->pool), FRAMES);
	EXPECT_LE(pool_stat(self->pool, "prepaged"), 40 + FRAMES);
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 1));
}

TEST_F(advice, page_out_frees_exactly_its_range)
{
	struct region *region = self->region;
	long page;

	fill(region, 0, 40, 2);
	advise(region, PAGELAB_ADVISE_PAGEOUT, 10, 20);
	EXPECT_EQ(20, pool_frames_held(self->pool));
	EXPECT_EQ(20, mapped_pages(region));
	for (page = 0; page < 50; page++)
		EXPECT_EQ(page < 10 || (page >= 30 && page < 40), resident_pages(region, page, 1));
	EXPECT_EQ(0, wrong_pages(region, 0, 40, 2));
}

TEST_F(advice, it_follows_offsets_and_crosses_mappings)
{
	struct region *region = self->region;
	struct region window = { .fd = device_open(), .memory = map_pages(region->fd, 100, 20) };

	must(!mprotect(page_at(&window, 5), 5 * PAGE, PROT_READ));
	touch(region, 103, 10);
	EXPECT_EQ(10, resident_pages(&window, 3, 10));
	EXPECT_EQ(10, resident_pages(&window, 0, 20));
	advise(&window, PAGELAB_ADVISE_PAGEOUT, 0, 12);
	EXPECT_EQ(1, resident_pages(region, 112, 1));
	EXPECT_EQ(1, resident_pages(region, 0, PAGES));
}

TEST_F(advice, the_vector_may_be_in_the_region_itself)
{
	struct region *region = self->region;

	touch(region, 0, 3);
	EXPECT_EQ(0, try_ioctl(region->fd, PAGELAB_ADVISE,
			       &ARGS(advise, .advice = PAGELAB_ADVISE_RESIDENT, .length = 4 * PAGE,
				     .address = (uintptr_t)region->memory,
				     .vector = (uintptr_t)page_at(region, 200))));
	EXPECT_EQ(0, memcmp(page_at(region, 200), "\1\1\1\0", 4));
}

TEST_F(advice, bad_ranges_are_refused_and_change_nothing)
{
	struct region *region = self->region, *ordinary = ordinary_memory(4, 1), odd = *region;

	ordinary->fd = region->fd;
	odd.memory++;
	EXPECT_EQ(-EINVAL, try_advise(region, 0, 0, 1));
	EXPECT_EQ(-EINVAL, try_advise(region, PAGELAB_ADVISE_COPY + 1, 0, 1));
	EXPECT_EQ(-EINVAL, try_advise(&odd, PAGELAB_ADVISE_DISCARD, 0, 1));
	EXPECT_EQ(-EFAULT, try_advise(region, PAGELAB_ADVISE_RESIDENT, 0, 1));
	EXPECT_NE(0, try_advise(region, PAGELAB_ADVISE_DISCARD, 0, -1));
	EXPECT_NE(0, try_advise(ordinary, PAGELAB_ADVISE_DISCARD, 0, 4));
	EXPECT_EQ(0, try_advise(region, PAGELAB_ADVISE_DISCARD, 0, 0));
	EXPECT_EQ(0, wrong_pages(ordinary, 0, 4, 1));
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 1));

	must(!munmap(page_at(region, 8), PAGE));
	EXPECT_NE(0, try_advise(region, PAGELAB_ADVISE_PAGEOUT, 0, 16));
}

TEST_F(advice, madvise_never_loses_data)
{
	static const int harmless[] = {
		MADV_DONTNEED, MADV_WILLNEED, MADV_COLD, MADV_PAGEOUT, MADV_SEQUENTIAL, MADV_NORMAL,
	};
	struct region *region = self->region;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(harmless); i++) {
		fill(region, 0, 32, 2 + i);
		madvise(region->memory, PAGES * PAGE, harmless[i]);
		page_out(region);
		EXPECT_EQ(0, wrong_pages(region, 0, 32, 2 + i)) TH_LOG("advice %d", harmless[i]);
	}
	EXPECT_EQ(-1, madvise(region->memory, PAGE, MADV_FREE));
	EXPECT_EQ(-1, madvise(region->memory, PAGE, MADV_REMOVE));
	EXPECT_EQ(-1, madvise(region->memory, PAGE, MADV_WIPEONFORK));
}

TEST_F(advice, madvise_prefetches_and_unmaps_but_never_evicts)
{
	struct region *region = self->region;
	unsigned char mapped[3];

	EXPECT_EQ(0, madvise(region->memory, 3 * PAGE, MADV_WILLNEED));
	EXPECT_EQ(3, resident_pages(region, 0, PAGES));

	touch(region, 0, 2);
	EXPECT_EQ(0, madvise(region->memory, PAGE, MADV_DONTNEED));
	EXPECT_EQ(0, madvise(region->memory, 3 * PAGE, MADV_COLD));
	EXPECT_EQ(0, madvise(region->memory, 3 * PAGE, MADV_PAGEOUT));
	EXPECT_EQ(3, resident_pages(region, 0, PAGES));
	EXPECT_EQ(0, mincore(region->memory, 3 * PAGE, mapped));
	EXPECT_EQ(0, memcmp(mapped, "\0\1\0", 3));
}

TEST_F(advice, mlock_does_not_keep_pages_from_the_pool)
{
	struct region *region = self->region;

	EXPECT_EQ(0, mlock(region->memory, PAGES * PAGE));
	EXPECT_EQ(0, wrong_pages(region, 0, PAGES, 1));
	EXPECT_LE(mapped_pages(region), FRAMES);
	page_out(region);
	EXPECT_EQ(0, pool_frames_held(self->pool));
}

/* Each CPU holds on to the last few pages that it mapped into a locked VMA. */
TEST_F(advice, page_out_frees_what_was_mlocked_on_another_cpu)
{
	struct region *region = self->region;
	int round;

	EXPECT_EQ(0, mlock2(region->memory, PAGES * PAGE, MLOCK_ONFAULT));
	for (round = 0; round < 8; round++) {
		move_to_cpu(round % 2);
		EXPECT_EQ(0, wrong_pages(region, 0, 5, 1));
		move_to_cpu(!(round % 2));
		page_out(region);
		EXPECT_EQ(0, pool_frames_held(self->pool));
	}
}

TEST_HARNESS_MAIN
