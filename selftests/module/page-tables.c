// SPDX-License-Identifier: GPL-2.0
/* Reading the hardware's bits, from page tables that other CPUs use and that Linux frees. */
#include <pthread.h>
#include <sys/mman.h>

#include "lib/test.h"

/* The pages that one table maps. */
#define TABLE		(PAGE / 8)
#define TABLE_BYTES	(TABLE * PAGE)
#define FEW		16

/* Room for two tables' worth of pages, from where a table starts. */
static char *aligned_space(void)
{
	char *space = mmap(NULL, 3 * TABLE_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	must(space != MAP_FAILED);
	return (char *)roundup((unsigned long)space, TABLE_BYTES);
}

static void move_region(struct region *region, char *to)
{
	region->memory = mremap(region->memory, TABLE_BYTES, TABLE_BYTES,
				MREMAP_MAYMOVE | MREMAP_FIXED, to);
	must(region->memory == to);
}

TEST(hot_pages_are_seen_without_a_fault)
{
	struct pool *pool = pool_create(1024, "window=300");
	struct region *region = region_map(pool, 512);

	touch(region, 0, 512);
	ASSERT_TRUE(eventually(region_is(region, "idle")));
	EXPECT_TRUE(eventually((touch(region, 0, 300), region_stat(region, "working_set") == 300)));
	EXPECT_EQ(512, pool_faults(pool));
}

/* A thread that never leaves its CPU, and so never loses its TLB's entries. */
static void *spin_on_second_cpu(void *region)
{
	move_to_cpu(1);
	for (;;)
		touch(region, 0, FEW);
	return NULL;
}

/* For several windows on end, which a chance flush of the TLB would not explain. */
static bool stays_in_use(const struct region *region)
{
	for (int i = 0; i < 8; i++) {
		sleep_ms(150);
		if (region_stat(region, "working_set") != FEW)
			return false;
	}
	return true;
}

TEST(so_are_those_in_the_tlb_of_another_cpu)
{
	struct pool *pool = pool_create(64, "window=100");
	struct region *region = region_map(pool, FEW);
	pthread_t thread;

	move_to_cpu(0);
	must(!pthread_create(&thread, NULL, spin_on_second_cpu, region));
	EXPECT_TRUE(eventually(stays_in_use(region)));
}

FIXTURE(tables) {
	struct pool *pool;
	struct region *region;
	char *space;
};

/* Each fault of another region's, and the daemon, have all the pool's pages sampled. */
FIXTURE_SETUP(tables)
{
	self->pool = pool_create(4 * FEW, "policy=lru window=50 sample_rate=1024");
	self->region = region_map(self->pool, TABLE);
	self->space = aligned_space();
	move_region(self->region, self->space);
	fill(self->region, 0, FEW, 1);

	move_to_cpu(1);
	WORKER(region_map(self->pool, 8 * FEW));
	move_to_cpu(0);
}

FIXTURE_TEARDOWN(tables) {}

/* With CONFIG_PT_RECLAIM, each round frees the table. */
TEST_F(tables, can_be_emptied_while_they_are_read)
{
	long sampled = pool_stat(self->pool, "sampled");

	for (long round = repeats(1500); round; round--) {
		touch(self->region, round % FEW, 1);
		must(!madvise(self->region->memory, TABLE_BYTES, MADV_DONTNEED));
	}
	EXPECT_GT(pool_stat(self->pool, "sampled"), sampled);
	EXPECT_EQ(0, wrong_pages(self->region, 0, FEW, 1));
}

TEST_F(tables, can_be_moved_while_they_are_read)
{
	long sampled = pool_stat(self->pool, "sampled");

	for (long round = 1; round <= repeats(500); round++) {
		touch(self->region, round % FEW, 1);
		move_region(self->region, self->space + round % 2 * TABLE_BYTES);
	}
	EXPECT_GT(pool_stat(self->pool, "sampled"), sampled);
	EXPECT_EQ(0, wrong_pages(self->region, 0, FEW, 1));
}

TEST_HARNESS_MAIN
