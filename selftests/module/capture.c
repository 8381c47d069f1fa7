// SPDX-License-Identifier: GPL-2.0
/* Under "pagelab run", the heap and anonymous mappings are in the pool, and act as ever. */
#include <pthread.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/uio.h>

#include "lib/test.h"

#define FRAMES		512
#define BIG		(2 * FRAMES)
#define READ_WRITE	(PROT_READ | PROT_WRITE)
#define ANONYMOUS	(MAP_PRIVATE | MAP_ANONYMOUS)
/* Far from where the kernel puts anything by itself. */
#define VACANT		((char *)(1L << 44))

static struct pool pool;

static void __attribute__((__constructor__)) enter_pool(int argc, char **argv)
{
	const char *name = getenv("PAGELAB_RUN_POOL");

	if (!name) {
		execlp("pagelab", "pagelab", "run", "--quiet", "--frames", text_of("%d", FRAMES),
		       "--set", "cluster=1", "--", argv[0], NULL);
		die("cannot run pagelab");
	}
	pool.fd = device_open();
	strcpy(pool.name, name);
}

static struct region *view(void *memory)
{
	struct region *region = calloc(1, sizeof(*region));

	must(memory && memory != MAP_FAILED);
	*region = (struct region){ .pool = &pool, .fd = pool.fd, .memory = memory };
	return region;
}

static struct region *map_filled(char *address, long pages)
{
	struct region *region = view(mmap(address, pages * PAGE, READ_WRITE, ANONYMOUS, -1, 0));

	fill(region, 0, pages, 1);
	return region;
}

static bool is_captured(const struct region *region, long page)
{
	return !try_advise(region, PAGELAB_ADVISE_PREFETCH, page, 1);
}

/* Counts a page twice if it has both a frame and a slot. */
static long pages_held(void)
{
	return pool_frames_held(&pool) + pool_stat(&pool, "slots_used");
}

static bool succeeds(pid_t child)
{
	int status;

	return child > 0 && waitpid(child, &status, 0) == child && !status;
}

TEST(free_gives_back_frames_and_slots)
{
	struct region *heap = view(aligned_alloc(PAGE, BIG * PAGE));
	long before;

	fill(heap, 0, BIG, 1);
	EXPECT_EQ(0, wrong_pages(heap, 0, BIG, 1));
	ASSERT_GE(pool_stat(&pool, "slots_used"), BIG - FRAMES);
	before = pages_held();
	free(heap->memory);
	EXPECT_TRUE(eventually(pages_held() < before - BIG * 9 / 10));
}

TEST(munmap_gives_back_frames_and_slots)
{
	struct region *region = map_filled(NULL, BIG + 2);
	long before = pages_held();

	ASSERT_EQ(0, munmap(page_at(region, 1), BIG * PAGE));
	EXPECT_TRUE(eventually(pages_held() < before - BIG * 9 / 10));
	EXPECT_EQ(0, wrong_pages(region, 0, 1, 1) + wrong_pages(region, BIG + 1, 1, 1));
	EXPECT_EQ(SIGSEGV, signal_on_read(region, 1));
	/* This takes the same offsets. */
	region = view(mmap(NULL, BIG * PAGE, PROT_READ, ANONYMOUS, -1, 0));
	EXPECT_EQ(0, wrong_pages(region, 0, BIG, 0));
}

TEST(dontneed_gives_zeros)
{
	struct region *region = map_filled(NULL, BIG);

	ASSERT_TRUE(is_captured(region, 0));
	ASSERT_EQ(0, madvise(page_at(region, 1), (BIG - 2) * PAGE - 1, MADV_DONTNEED));
	EXPECT_EQ(0, wrong_pages(region, 1, BIG - 2, 0));
	EXPECT_EQ(0, wrong_pages(region, 0, 1, 1) + wrong_pages(region, BIG - 1, 1, 1));
	EXPECT_EQ(0, madvise(region->memory, PAGE, MADV_FREE));
	EXPECT_EQ(-EINVAL, or_errno(madvise(region->memory, PAGE, MADV_REMOVE)));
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
	EXPECT_TRUE(is_captured(region, BIG + 15));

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

/* Captured memory, a gap, shared memory and captured memory again, onto captured memory. */
TEST(mremap_moves_several_mappings_where_linux_does)
{
	const long move = MREMAP_MAYMOVE | MREMAP_FIXED;
	char *plain = VACANT + 16 * PAGE;
	struct region *from = map_filled(VACANT, 4), *to = map_filled(VACANT + 8 * PAGE, 4);

	must(syscall(SYS_mmap, plain, PAGE, (long)READ_WRITE, (long)(ANONYMOUS | MAP_FIXED), -1L, 0L) > 0);
	if (syscall(SYS_mremap, plain, 2 * PAGE, 2 * PAGE, move, plain + 2 * PAGE) < 0)
		SKIP(return, "this kernel moves one mapping at a time");

	must(!munmap(page_at(from, 1), PAGE));
	must(mmap(page_at(from, 2), PAGE, READ_WRITE, MAP_SHARED | MAP_ANONYMOUS | MAP_FIXED, -1, 0) !=
	     MAP_FAILED);
	fill(from, 2, 1, 1);
	fill(to, 0, 4, 2);
	ASSERT_EQ(to->memory, mremap(from->memory, 4 * PAGE, 4 * PAGE, move, to->memory));
	EXPECT_EQ(0, wrong_pages(to, 0, 1, 1) + wrong_pages(to, 2, 2, 1));
	EXPECT_EQ(0, wrong_pages(to, 1, 1, 2));
	EXPECT_TRUE(is_captured(to, 3));
	EXPECT_EQ(SIGSEGV, signal_on_read(from, 3));
}

TEST(stacks_code_and_shared_memory_stay_outside)
{
	EXPECT_TRUE(is_captured(view(mmap(NULL, PAGE, PROT_NONE, ANONYMOUS, -1, 0)), 0));
	EXPECT_FALSE(is_captured(view(mmap(NULL, PAGE, READ_WRITE, ANONYMOUS | MAP_STACK, -1, 0)), 0));
	EXPECT_FALSE(is_captured(view(mmap(NULL, PAGE, PROT_EXEC, ANONYMOUS, -1, 0)), 0));
	EXPECT_FALSE(is_captured(view(shared_alloc(PAGE)), 0));
}

TEST(mlock_and_pageout_reach_the_pool)
{
	struct region *region = map_filled(NULL, 16);

	ASSERT_EQ(0, mlock(region->memory + 1, 3 * PAGE));
	ASSERT_EQ(0, madvise(region->memory, 16 * PAGE, MADV_PAGEOUT));
	EXPECT_EQ(4, resident_pages(region, 0, 16));
	ASSERT_EQ(0, munlock(region->memory, 16 * PAGE));
	EXPECT_EQ(0, pool_stat(&pool, "locked"));
}

#define ARENA_PAGES 48

/* The first word of a page, or -1 if it cannot be read. */
static long peek(char *page)
{
	long word;
	struct iovec local = { &word, sizeof(word) }, remote = { page, sizeof(word) };

	return process_vm_readv(getpid(), &local, 1, &remote, 1, 0) < 0 ? -1 : word;
}

static bool poke(char *page, long word)
{
	struct iovec local = { &word, sizeof(word) }, remote = { page, sizeof(word) };

	return process_vm_writev(getpid(), &local, 1, &remote, 1, 0) > 0;
}

/* Makes one random call on both arenas. Raw system calls keep @plain out of the pool. */
static bool same_result(uint64_t *seed, char *plain, char *ours)
{
	long at = random_below(seed, ARENA_PAGES - 8) * PAGE;
	long to = random_below(seed, ARENA_PAGES - 8) * PAGE;
	long length = (1 + random_below(seed, 8)) * PAGE, grown = length + random_below(seed, 3) * PAGE;
	long prot = random_below(seed, 4) ? READ_WRITE : PROT_READ;
	long move = MREMAP_MAYMOVE | MREMAP_FIXED;

	switch (random_below(seed, 7)) {
	case 0:
		return syscall(SYS_munmap, plain + at, length) == munmap(ours + at, length);
	case 1:
		return syscall(SYS_madvise, plain + at, length, MADV_DONTNEED) ==
		       madvise(ours + at, length, MADV_DONTNEED);
	case 2:
		return syscall(SYS_mprotect, plain + at, length, prot) ==
		       mprotect(ours + at, length, prot);
	/* The kernel refuses to remap what it happens not to have merged. */
	case 3:
		return syscall(SYS_mremap, plain + at, length, grown, 0L) < 0 ||
		       mremap(ours + at, length, grown, 0) == ours + at;
	case 4:
		if (syscall(SYS_mremap, plain + at, length, grown, move, plain + to) >= 0)
			return mremap(ours + at, length, grown, move, ours + to) == ours + to;
		return syscall(SYS_munmap, plain + to, grown) == munmap(ours + to, grown);
	default:
		syscall(SYS_mmap, plain + at, length, prot, (long)(ANONYMOUS | MAP_FIXED), -1L, 0L);
		return mmap(ours + at, length, prot, ANONYMOUS | MAP_FIXED, -1, 0) == ours + at;
	}
}

TEST(random_calls_act_as_on_ordinary_memory)
{
	char *plain = VACANT, *ours = VACANT + 2 * ARENA_PAGES * PAGE;
	uint64_t seed = 1;

	need("CROSS_MEMORY_ATTACH");
	for (long step = 1; step <= 500; step++) {
		ASSERT_TRUE(same_result(&seed, plain, ours))
			TH_LOG("step %ld", step);
		for (long at = 0; at < ARENA_PAGES * PAGE; at += PAGE) {
			ASSERT_EQ(peek(plain + at), peek(ours + at))
				TH_LOG("step %ld, page %ld", step, at / PAGE);
			if (!random_below(&seed, 4))
				ASSERT_EQ(poke(plain + at, step + at), poke(ours + at, step + at));
		}
	}
}

TEST(fork_obeys_wipeonfork_and_dontfork)
{
	struct region *region = map_filled(VACANT, 3);
	pid_t child;

	need("CROSS_MEMORY_ATTACH");
	ASSERT_EQ(0, madvise(page_at(region, 1), PAGE, MADV_WIPEONFORK));
	ASSERT_EQ(0, madvise(page_at(region, 2), PAGE, MADV_DONTFORK));
	child = fork();
	if (!child)
		_exit(wrong_pages(region, 0, 1, 1) || wrong_pages(region, 1, 1, 0) ||
		      peek(page_at(region, 2)) != -1);
	EXPECT_TRUE(succeeds(child));
	EXPECT_EQ(0, wrong_pages(region, 0, 3, 1));
}

TEST(fork_and_exec_leave_the_heap_on_the_store)
{
	struct region *heap = view(aligned_alloc(PAGE, BIG * PAGE));
	long before;
	pid_t child;

	fill(heap, 0, BIG, 1);
	advise(heap, PAGELAB_ADVISE_PAGEOUT, 0, BIG);
	before = pool_stat(&pool, "read");
	child = fork();
	if (!child)
		_exit(execl("/bin/true", "true", NULL));
	ASSERT_TRUE(succeeds(child));
	/* The allocator's fork handlers use a few pages of their own. */
	EXPECT_LT(pool_stat(&pool, "read") - before, BIG / 16);
	EXPECT_EQ(0, resident_pages(heap, 0, BIG));
}

#define COUNTERS 32

static atomic_bool stop;

/* Raises counters in order, so at any instant they fall by at most one along the row. */
static void *count_and_allocate(void *row)
{
	_Atomic long **counters = row;

	while (!stop) {
		for (int i = 0; i < COUNTERS; i++)
			++*counters[i];
		must(!munmap(mmap(NULL, PAGE, READ_WRITE, ANONYMOUS, -1, 0), PAGE));
		free(text_of("%40000s", ""));
	}
	return NULL;
}

static bool is_one_instant(_Atomic long **counters)
{
	for (int i = 1; i < COUNTERS; i++)
		if (*counters[i] > *counters[i - 1])
			return false;
	return *counters[0] - *counters[COUNTERS - 1] <= 1;
}

TEST(fork_copies_one_instant_while_threads_run)
{
	_Atomic long *rows[2][COUNTERS];
	pthread_t threads[2];

	for (int t = 0; t < 2; t++) {
		for (int i = 0; i < COUNTERS; i++)
			rows[t][i] = i % 4 ? calloc(1, PAGE) :
					     mmap(NULL, PAGE, READ_WRITE, ANONYMOUS, -1, 0);
		ASSERT_EQ(0, pthread_create(&threads[t], NULL, count_and_allocate, rows[t]));
	}
	for (int round = 0; round < 20; round++) {
		pid_t child = fork();

		if (!child) {
			bool right = is_one_instant(rows[0]) && is_one_instant(rows[1]);

			*rows[0][1] = -1;
			_exit(!right || wrong_pages(map_filled(NULL, 4), 0, 4, 1));
		}
		ASSERT_TRUE(succeeds(child));
	}
	stop = true;
	for (int t = 0; t < 2; t++) {
		pthread_join(threads[t], NULL);
		EXPECT_TRUE(is_one_instant(rows[t]));
	}
}

TEST(closing_every_fd_does_no_harm)
{
	struct region *old = map_filled(NULL, BIG), *new;

	/* Whichever number the library had, a file of the program's has it now. */
	closefrom(3);
	while (open("/dev/zero", O_RDWR) < 1000)
		;
	new = map_filled(NULL, BIG);
	new->fd = device_open();
	EXPECT_TRUE(is_captured(new, 0));
	ASSERT_EQ(0, madvise(old->memory, PAGE, MADV_DONTNEED));
	EXPECT_EQ(0, wrong_pages(old, 0, 1, 0) + wrong_pages(old, 1, BIG - 1, 1));
	EXPECT_EQ(0, wrong_pages(new, 0, BIG, 1));
}

TEST(memory_works_without_the_right_to_the_device)
{
	struct region *old = map_filled(NULL, 8);

	closefrom(3);
	drop_root();
	ASSERT_EQ(0, madvise(old->memory, 4 * PAGE, MADV_DONTNEED));
	EXPECT_EQ(0, wrong_pages(old, 0, 4, 0) + wrong_pages(old, 4, 4, 1));
	EXPECT_EQ(0, wrong_pages(map_filled(NULL, 8), 0, 8, 1));
}

TEST_HARNESS_MAIN
