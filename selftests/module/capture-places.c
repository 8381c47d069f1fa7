// SPDX-License-Identifier: GPL-2.0
/* Under "pagelab run", each mapping gets indices of its own in the region, and gives them back. */
#include "lib/captured.h"

/* Its pages keep their indices, which a new mapping at the old address must not share. */
TEST(moved_memory_is_given_back_and_never_shared)
{
	char *to = VACANT + 2 * BIG * PAGE;
	struct region *old = map_filled(VACANT, 256);
	struct region *moved = view(mremap(VACANT, 256 * PAGE, 256 * PAGE,
					   MREMAP_MAYMOVE | MREMAP_FIXED, to));
	long before;
	pid_t child;

	ASSERT_EQ(VACANT, mmap(VACANT, 256 * PAGE, READ_WRITE, ANONYMOUS, -1, 0));
	EXPECT_EQ(0, wrong_pages(old, 0, 256, 0));
	fill(old, 0, 256, 2);
	EXPECT_EQ(0, wrong_pages(moved, 0, 256, 1));

	child = fork();
	if (!child) {
		fill(moved, 0, 256, 3);
		before = footprint();
		_exit(munmap(to, 256 * PAGE) || footprint() > before - 200 || wrong_pages(old, 0, 256, 2));
	}
	EXPECT_TRUE(succeeds(child));
	before = footprint();
	must(!munmap(to, 256 * PAGE) && !munmap(VACANT, 256 * PAGE));
	EXPECT_LT(footprint(), before - 450);
}

/* With more relatives than VMAs, the module finds what is mapped in another way. */
TEST(moved_memory_is_never_shared_in_a_large_family)
{
	char *from = VACANT + 16 * PAGE, *to = VACANT + BIG * PAGE;
	struct region *moved, *again;
	pid_t children[100];
	long before;

	must(mmap(VACANT, 80 * PAGE, READ_WRITE, ANONYMOUS, -1, 0) == VACANT);
	for (size_t i = 0; i < ARRAY_SIZE(children); i++) {
		children[i] = fork();
		if (!children[i])
			_exit(pause());
	}
	must(!munmap(VACANT, 16 * PAGE));
	moved = view(mremap(from, 64 * PAGE, 64 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, to));
	fill(moved, 0, 64, 2);
	again = map_filled(VACANT, 80);
	EXPECT_EQ(0, wrong_pages(moved, 0, 64, 2));

	before = footprint();
	must(!munmap(again->memory, 80 * PAGE));
	EXPECT_LT(footprint(), before - 60);
	EXPECT_EQ(0, wrong_pages(moved, 0, 64, 2));
	for (size_t i = 0; i < ARRAY_SIZE(children); i++)
		must(children[i] > 0 && !kill(children[i], SIGKILL) && !succeeds(children[i]));
}

/* Half way from the heap to the libraries, indices start to be chosen by another rule. */
TEST(memory_between_the_heap_and_the_libraries_is_given_back)
{
	const long half = 1L << 30;
	char *middle = (char *)(((long)sbrk(0) / 2 + (long)stdout / 2) & -PAGE);
	char *top = middle + half - 256 * PAGE;
	long before;

	if (mmap(middle - half, 2 * half, READ_WRITE, ANONYMOUS | MAP_NORESERVE, -1, 0) != middle - half)
		SKIP(return, "the address space is laid out in another way");
	fill(view(top), 0, 256, 1);
	before = footprint();
	must(!munmap(top, 256 * PAGE));
	EXPECT_LT(footprint(), before - 200);
}

/* A read of untouched memory changes its VMA, which must not keep thousands from merging. */
TEST(small_mappings_that_are_read_first_still_merge)
{
	const char *release = read_text("/proc/sys/kernel/osrelease");

	if (strverscmp(release, "6.13") > 0 && strverscmp(release, "6.16") < 0)
		SKIP(return, "this kernel merges nothing that a driver has mapped");
	for (long page = 0; page < 2000; page++) {
		volatile char *at = mmap(VACANT + page * PAGE, PAGE, READ_WRITE, ANONYMOUS, -1, 0);

		ASSERT_EQ(0, *at);
	}
	EXPECT_LT(count_matches(read_text("/proc/self/maps"), "\n"), 1200);
}

/* A region has 2^31 pages, so these are at the same index until they are told apart. */
TEST(addresses_that_fold_together_keep_their_own_data)
{
	const long fold = PAGE << 31;
	char *vast = mmap(NULL, 2 * fold + 4 * PAGE, PROT_NONE, ANONYMOUS | MAP_NORESERVE, -1, 0);

	if (vast == MAP_FAILED)
		SKIP(return, "the address space is too small");
	for (int i = 0; i < 3; i++) {
		must(!mprotect(vast + i * fold, 4 * PAGE, READ_WRITE));
		fill(view(vast + i * fold), 0, 4, i + 1);
	}
	for (int i = 0; i < 3; i++) {
		EXPECT_TRUE(is_captured(vast + i * fold));
		EXPECT_EQ(0, wrong_pages(view(vast + i * fold), 0, 4, i + 1));
	}
}

TEST_HARNESS_MAIN
