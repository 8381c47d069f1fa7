// SPDX-License-Identifier: GPL-2.0
/* Under "pagelab run", calls on private memory act as they do in Linux. */
#include <liburing.h>
#include <pthread.h>

#include "lib/captured.h"

#ifndef MADV_GUARD_INSTALL
#define MADV_GUARD_INSTALL	102
#define MADV_GUARD_REMOVE	103
#endif

#ifndef SYS_mseal
#define SYS_mseal		462
#endif

/* Counts a page twice if it has both a frame and a slot. */
static long pages_held(void)
{
	return pool_frames_held(&pool) + pool_stat(&pool, "slots_used");
}

TEST(munmap_gives_back_frames_and_slots)
{
	struct region *region = map_filled(NULL, BIG + 2);
	long before = pages_held();

	ASSERT_EQ(0, munmap(page_at(region, 1), BIG * PAGE));
	EXPECT_LT(pages_held(), before - BIG * 9 / 10);
	EXPECT_EQ(0, wrong_pages(region, 0, 1, 1) + wrong_pages(region, BIG + 1, 1, 1));
	EXPECT_EQ(SIGSEGV, signal_on_read(region, 1));
	/* This takes the same offsets. */
	region = view(mmap(NULL, BIG * PAGE, PROT_READ, ANONYMOUS, -1, 0));
	EXPECT_EQ(0, wrong_pages(region, 0, BIG, 0));
}

TEST(dontneed_gives_zeros)
{
	struct region *region = map_filled(NULL, BIG);

	ASSERT_TRUE(is_captured(region->memory));
	ASSERT_EQ(0, madvise(page_at(region, 1), (BIG - 2) * PAGE - 1, MADV_DONTNEED));
	EXPECT_EQ(0, wrong_pages(region, 1, BIG - 2, 0));
	EXPECT_EQ(0, wrong_pages(region, 0, 1, 1) + wrong_pages(region, BIG - 1, 1, 1));
}

TEST(lazy_free_gives_pages_back)
{
	struct region *region = map_filled(NULL, 256);
	long before = footprint();

	ASSERT_EQ(0, madvise(region->memory, 256 * PAGE, MADV_FREE));
	EXPECT_LT(footprint(), before - 200);
}

TEST(process_madvise_and_guards_give_zeros_where_linux_has_them)
{
	struct region *region = map_filled(NULL, 8);
	struct iovec ranges[] = { { page_at(region, 1), PAGE }, { page_at(region, 3), 2 * PAGE } };
	int self = syscall(SYS_pidfd_open, getpid(), 0);

	if (syscall(SYS_process_madvise, self, ranges, 2, MADV_DONTNEED, 0) != 3 * PAGE)
		SKIP(return, "this kernel discards for madvise() alone");
	EXPECT_EQ(0, wrong_pages(region, 1, 1, 0) + wrong_pages(region, 3, 2, 0));
	EXPECT_EQ(0, wrong_pages(region, 2, 1, 1) + wrong_pages(region, 5, 3, 1));
	if (madvise(page_at(region, 6), PAGE, MADV_GUARD_INSTALL))
		return;
	EXPECT_EQ(SIGSEGV, signal_on_read(region, 6));
	ASSERT_EQ(0, madvise(page_at(region, 6), PAGE, MADV_GUARD_REMOVE));
	EXPECT_EQ(0, wrong_pages(region, 6, 1, 0) + wrong_pages(region, 7, 1, 1));
}

/* Run by the next test. */
TEST(io_uring_takes_advice)
{
	struct io_uring_cqe *done;
	struct io_uring ring;

	need("IO_URING");
	must(!io_uring_queue_init(1, &ring, 0));
	io_uring_prep_madvise(io_uring_get_sqe(&ring), map_filled(NULL, 1)->memory, PAGE, MADV_COLD);
	must(io_uring_submit(&ring) == 1 && !io_uring_wait_cqe(&ring, &done));
	EXPECT_EQ(0, done->res);
}

TEST(advice_through_io_uring_is_warned_of)
{
	need("IO_URING");
	EXPECT_EQ(1, count_matches(shell("pagelab run --quiet --frames 256 -- /proc/%d/exe -t io_uring_takes_advice 2>&1",
					 getpid()), "advice through io_uring"));
}

TEST(the_break_grows_and_shrinks)
{
	struct region *heap = view(sbrk(0));
	long before = footprint();

	/* Nothing below calls malloc() until the break is back. */
	must(sbrk(-(long)heap->memory & (PAGE - 1)) != (void *)-1);
	heap->memory = sbrk(BIG * PAGE);
	fill(heap, 0, BIG, 1);
	EXPECT_EQ(0, wrong_pages(heap, 0, BIG, 1));
	must(sbrk(-BIG * PAGE) != (void *)-1 && sbrk(8 * PAGE) == heap->memory);
	EXPECT_EQ(0, wrong_pages(heap, 0, 8, 0));
	EXPECT_TRUE(is_captured(heap->memory));
	EXPECT_LT(footprint(), before + BIG / 10);
}

TEST(failed_calls_lose_nothing)
{
	struct region *region = map_filled(VACANT, 4);
	char *memory = region->memory;

	EXPECT_EQ(-EINVAL, or_errno(munmap(memory + 1, PAGE)));
	EXPECT_EQ(-EINVAL, or_errno(munmap(memory, 1L << 60)));
	EXPECT_EQ(-EINVAL, or_errno(madvise(memory + 1, PAGE, MADV_DONTNEED)));
	EXPECT_EQ(MAP_FAILED, mmap(memory, PAGE, PROT_READ, MAP_PRIVATE | MAP_FIXED, -1, 0));
	EXPECT_EQ(MAP_FAILED, mmap(memory, PAGE, PROT_READ, ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0));
	EXPECT_EQ(MAP_FAILED, mremap(memory, PAGE, 2 * PAGE, 0));
	EXPECT_EQ(MAP_FAILED, mremap(memory, 4 * PAGE, 1L << 60, MREMAP_MAYMOVE));
	EXPECT_EQ(-EINVAL, or_errno((long)mremap(memory, 0, PAGE, MREMAP_MAYMOVE)));
	EXPECT_EQ(-EINVAL, or_errno(remap_file_pages(memory, PAGE, 0, 1, 0)));
	EXPECT_EQ(0, wrong_pages(region, 0, 4, 1));
}

TEST(mremap_grows_moves_and_shrinks)
{
	struct region *region = map_filled(VACANT, BIG);

	ASSERT_EQ(VACANT, mremap(VACANT, BIG * PAGE, (BIG + 8) * PAGE, 0));
	fill(region, BIG, 8, 1);
	map_filled(page_at(region, BIG + 8), 1);
	region = view(mremap(VACANT, (BIG + 8) * PAGE, (BIG + 16) * PAGE, MREMAP_MAYMOVE));
	EXPECT_NE(VACANT, region->memory);
	EXPECT_EQ(0, wrong_pages(region, 0, BIG + 8, 1) + wrong_pages(region, BIG + 8, 8, 0));
	EXPECT_TRUE(is_captured(page_at(region, BIG + 15)));

	ASSERT_EQ(region->memory, mremap(region->memory, (BIG + 16) * PAGE, PAGE, 0));
	ASSERT_EQ(region->memory, mremap(region->memory, PAGE, 8 * PAGE, 0));
	EXPECT_EQ(0, wrong_pages(region, 0, 1, 1) + wrong_pages(region, 1, 7, 0));
}

TEST(mremap_can_leave_zeros_behind)
{
	struct region *old = map_filled(NULL, 4);
	struct region *new = view(mremap(old->memory, 4 * PAGE, 4 * PAGE,
					 MREMAP_MAYMOVE | MREMAP_DONTUNMAP, NULL));

	EXPECT_EQ(0, wrong_pages(new, 0, 4, 1) + wrong_pages(old, 0, 4, 0));
}

TEST(mremap_moves_several_mappings_where_linux_does)
{
	const long move = MREMAP_MAYMOVE | MREMAP_FIXED;
	char *shared = mmap(VACANT + 16 * PAGE, PAGE, PROT_READ, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	struct region *from = map_filled(VACANT, 4), *to = map_filled(VACANT + 8 * PAGE, 4);

	if (mremap(shared, 2 * PAGE, 2 * PAGE, move, shared + 2 * PAGE) == MAP_FAILED)
		SKIP(return, "this kernel moves one mapping at a time");

	must(!munmap(page_at(from, 1), PAGE) && !mprotect(page_at(from, 2), PAGE, PROT_READ));
	fill(to, 0, 4, 2);
	ASSERT_EQ(to->memory, mremap(from->memory, 4 * PAGE, 4 * PAGE, move, to->memory));
	EXPECT_EQ(0, wrong_pages(to, 0, 1, 1) + wrong_pages(to, 2, 2, 1));
	EXPECT_EQ(0, wrong_pages(to, 1, 1, 2));
	EXPECT_EQ(SIGSEGV, signal_on_write(to, 2));
	EXPECT_EQ(SIGSEGV, signal_on_read(from, 3));
}

static long in_core(const struct region *region, long pages)
{
	unsigned char vector[BIG];
	long nr = 0;

	must(!mincore(region->memory, pages * PAGE, vector));
	while (pages--)
		nr += vector[pages] & 1;
	return nr;
}

TEST(mlock_pageout_and_mincore_reach_the_pool)
{
	struct region *region = map_filled(NULL, 16);

	ASSERT_EQ(0, mlock(region->memory + 1, 3 * PAGE));
	EXPECT_EQ(4, pool_stat(&pool, "locked"));
	ASSERT_EQ(0, madvise(page_at(region, 4), 12 * PAGE, MADV_PAGEOUT));
	/* This unmaps every page. */
	ASSERT_TRUE(succeeds(fork() ?: (_exit(0), 0)));
	EXPECT_EQ(4, in_core(region, 16));
	ASSERT_EQ(0, munlock(region->memory, 16 * PAGE));
	EXPECT_EQ(0, pool_stat(&pool, "locked"));
}

TEST(pages_are_locked_as_they_are_touched)
{
	struct region *region = view(mmap(NULL, BIG * PAGE, READ_WRITE, ANONYMOUS, -1, 0));

	fill(region, 0, 3, 1);
	ASSERT_EQ(0, mlock2(region->memory, BIG * PAGE, MLOCK_ONFAULT));
	EXPECT_EQ(3, pool_stat(&pool, "locked"));
	fill(region, 8, 2, 1);
	EXPECT_EQ(5, pool_stat(&pool, "locked"));
}

TEST(a_locked_mapping_grows_without_locking_its_neighbour)
{
	struct region *region = map_filled(VACANT, 4), *neighbour = map_filled(VACANT + 4 * PAGE, 8);

	ASSERT_EQ(0, mlock(region->memory, 4 * PAGE));
	region = view(mremap(region->memory, 4 * PAGE, 12 * PAGE, MREMAP_MAYMOVE));
	EXPECT_EQ(12, pool_stat(&pool, "locked"));
	advise(neighbour, PAGELAB_ADVISE_PAGEOUT, 0, 8);
	EXPECT_EQ(0, resident_pages(neighbour, 0, 8));
	EXPECT_EQ(12, resident_pages(region, 0, 12));
}

TEST(a_mapping_grows_past_one_that_fork_wipes)
{
	struct region *region = map_filled(VACANT, 4), *secret = map_filled(VACANT + 4 * PAGE, 1);

	ASSERT_EQ(0, madvise(secret->memory, PAGE, MADV_WIPEONFORK));
	region = view(mremap(region->memory, 4 * PAGE, 8 * PAGE, MREMAP_MAYMOVE));
	EXPECT_EQ(0, wrong_pages(region, 0, 4, 1) + wrong_pages(region, 4, 4, 0));
	EXPECT_EQ(0, wrong_pages(secret, 0, 1, 1));
}

TEST(sealed_read_only_memory_keeps_its_data)
{
	struct region *region = map_filled(NULL, 1);

	must(!mprotect(region->memory, PAGE, PROT_READ));
	if (syscall(SYS_mseal, region->memory, PAGE, 0))
		SKIP(return, "this kernel has no mseal()");
	EXPECT_EQ(-EPERM, or_errno(madvise(region->memory, PAGE, MADV_DONTNEED)));
	EXPECT_EQ(0, wrong_pages(region, 0, 1, 1));
}

TEST(a_lock_that_the_pool_cannot_hold_changes_nothing)
{
	struct region *small = map_filled(NULL, 4), *big = map_filled(NULL, FRAMES);

	ASSERT_EQ(0, mlock(small->memory, 4 * PAGE));
	EXPECT_EQ(-ENOMEM, or_errno(mlock(big->memory, FRAMES * PAGE)));
	EXPECT_EQ(-ENOMEM, or_errno(mlockall(MCL_CURRENT | MCL_FUTURE)));
	EXPECT_EQ(0, wrong_pages(big, 0, FRAMES, 1));
	EXPECT_EQ(0, madvise(big->memory, PAGE, MADV_DONTNEED));
	EXPECT_TRUE(is_captured(map_filled(NULL, FRAMES)->memory));
	EXPECT_EQ(4, pool_stat(&pool, "locked"));
}

TEST(mlockall_keeps_present_and_future_memory)
{
	struct region *present = view(mmap(NULL, 16 * PAGE, READ_WRITE, ANONYMOUS, -1, 0)), *future;
	struct region *crowd = region_map(&pool, BIG);

	/* The device's own mappings are filled by mlockall(), so this one comes back later. */
	must(!munmap(crowd->memory, BIG * PAGE));
	ASSERT_EQ(0, mlockall(MCL_CURRENT | MCL_FUTURE));
	future = view(mmap(NULL, 16 * PAGE, READ_WRITE, ANONYMOUS, -1, 0));
	EXPECT_TRUE(is_captured(future->memory));
	EXPECT_FALSE(is_captured(mmap(NULL, FRAMES * PAGE, READ_WRITE, ANONYMOUS, -1, 0)));
	crowd->memory = map_pages(crowd->fd, 0, BIG);
	fill(crowd, 0, BIG, 1);
	EXPECT_EQ(32, resident_pages(present, 0, 16) + resident_pages(future, 0, 16));
	ASSERT_EQ(0, munlockall());
	EXPECT_EQ(0, pool_stat(&pool, "locked"));
}

TEST(populated_and_locked_mappings_are_resident)
{
	struct region *locked = view(mmap(NULL, 8 * PAGE, READ_WRITE, ANONYMOUS | MAP_LOCKED, -1, 0));

	EXPECT_EQ(8, resident_pages(locked, 0, 8));
	EXPECT_EQ(8, pool_stat(&pool, "locked"));
	EXPECT_EQ(8, resident_pages(view(mmap(NULL, 8 * PAGE, READ_WRITE, ANONYMOUS | MAP_POPULATE,
					      -1, 0)), 0, 8));
}

#define ARENA_PAGES 48

static bool poke(pid_t pid, char *page, long word)
{
	struct iovec local = { &word, sizeof(word) }, remote = { page, sizeof(word) };

	return process_vm_writev(pid, &local, 1, &remote, 1, 0) > 0;
}

static long call_in_twin(const long *call)
{
	long result;

	must(write(TWIN_FD, call, 7 * sizeof(*call)) > 0 && read(TWIN_FD, &result, sizeof(result)) > 0);
	return result;
}

static long call_here(const long *call)
{
	return or_errno(syscall(call[0], call[1], call[2], call[3], call[4], call[5], call[6]));
}

#define CALL(...)	((const long[7]) { __VA_ARGS__ })
#define SAME(...)	(call_in_twin(CALL(__VA_ARGS__)) == call_here(CALL(__VA_ARGS__)))

/* Linux refuses what it happens not to have merged, and that is no rule to compare with. */
static bool same_remap(long at, long length, long size, long how, long to)
{
	long result = call_in_twin(CALL(SYS_mremap, at, length, size, how, to));

	if (result != -EFAULT)
		return result == call_here(CALL(SYS_mremap, at, length, size, how, to));
	return SAME(SYS_munmap, at, length) && SAME(SYS_munmap, to, size);
}

static bool same_result(uint64_t *seed)
{
	static const long advice[] = { MADV_DONTNEED, MADV_DONTNEED, MADV_REMOVE, MADV_WIPEONFORK,
				       MADV_KEEPONFORK, MADV_PAGEOUT, MADV_DONTNEED_LOCKED };
	long at = (long)VACANT + random_below(seed, ARENA_PAGES - 10) * PAGE;
	long to = (long)VACANT + random_below(seed, ARENA_PAGES - 10) * PAGE;
	long length = (1 + random_below(seed, 8)) * PAGE;
	long size = MAX(PAGE, length + (random_below(seed, 4) - 1) * PAGE);
	long prot = random_below(seed, 6) ? READ_WRITE : PROT_READ;
	long move = MREMAP_MAYMOVE | MREMAP_FIXED;

	switch (random_below(seed, 12)) {
	case 0:
		return SAME(SYS_munmap, at, length);
	case 1:
	case 2:
		to = advice[random_below(seed, ARRAY_SIZE(advice))];
		return SAME(SYS_madvise, at, length - 1, to);
	case 3:
		return SAME(SYS_mprotect, at, length, prot);
	case 4:
		return SAME(SYS_munmap, at + length, PAGE) && same_remap(at, length, size, 0, to);
	case 5:
	case 6:
		return same_remap(at, length, size, move, to);
	case 7:
		return same_remap(at, length, length, move | MREMAP_DONTUNMAP, to);
	case 8:
		to = random_below(seed, 3) ? SYS_munlock : SYS_mlock;
		return SAME(to, at, length);
	default:
		return SAME(SYS_mmap, at, 2 * length > 10 * PAGE ? length : 2 * length, prot,
			    ANONYMOUS | MAP_FIXED, -1);
	}
}

TEST(random_calls_act_as_on_ordinary_memory)
{
	uint64_t seed = 1;

	need("CROSS_MEMORY_ATTACH");
	for (long step = 1; step <= repeats(600); step++) {
		ASSERT_TRUE(same_result(&seed))
			TH_LOG("step %ld", step);
		for (long page = 0; page < ARENA_PAGES; page++) {
			char *at = VACANT + page * PAGE;

			ASSERT_EQ(peek(twin, at), peek(getpid(), at))
				TH_LOG("step %ld, page %ld", step, page);
			if (!random_below(&seed, 4))
				ASSERT_EQ(poke(twin, at, step << 8 | page), poke(getpid(), at, step << 8 | page));
		}
	}
}

/* The kernel hands each address to another thread as soon as it is free. */
static void *churn(void *version)
{
	uint64_t seed = (long)version;
	struct region *region = map_filled(NULL, 1);
	long pages = 1, wrong = 0;

	for (long round = repeats(150); round--;) {
		long next = 1 + random_below(&seed, 12), kept = MIN(pages, next);

		fill(region, 0, pages, (long)version);
		if (random_below(&seed, 3)) {
			region->memory = mremap(region->memory, pages * PAGE, next * PAGE, MREMAP_MAYMOVE);
		} else {
			must(!munmap(region->memory, pages * PAGE));
			region->memory = mmap(NULL, next * PAGE, READ_WRITE, ANONYMOUS, -1, 0);
			kept = 0;
		}
		must(region->memory != MAP_FAILED);
		pages = next;
		wrong += wrong_pages(region, 0, kept, (long)version) + wrong_pages(region, kept, pages - kept, 0);
	}
	return (void *)wrong;
}

TEST(threads_map_move_and_unmap_at_once)
{
	pthread_t threads[4];
	void *wrong;

	for (long t = 0; t < ARRAY_SIZE(threads); t++)
		ASSERT_EQ(0, pthread_create(&threads[t], NULL, churn, (void *)(t + 1)));
	for (long t = 0; t < ARRAY_SIZE(threads); t++) {
		pthread_join(threads[t], &wrong);
		EXPECT_EQ(NULL, wrong);
	}
}

TEST_HARNESS_MAIN
