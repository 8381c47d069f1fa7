// SPDX-License-Identifier: GPL-2.0
/* Stores that come and go, crawl or vanish under load, and what that leaves unharmed. */
#include "lib/disk-test.h"

#define FRAMES	32
#define PAGES	96
#define WRITERS	3

/* What a writer has put in each page of its region. */
struct ledger {
	volatile bool stop;
	long versions[PAGES];
};

/* With @lock, a page that cannot be read gives an error, and not SIGBUS half-way through. */
static bool rewrites_until_stopped(const struct region *region, struct ledger *ledger, bool lock)
{
	uint64_t seed = region->id;

	while (!ledger->stop) {
		long page = random_below(&seed, PAGES);

		if (lock && try_advise(region, PAGELAB_ADVISE_LOCK, page, 1))
			continue;
		if (wrong_pages(region, page, 1, ledger->versions[page]))
			return false;
		fill(region, page, 1, ++ledger->versions[page]);
		advise(region, PAGELAB_ADVISE_UNLOCK, page, 1);
	}
	return true;
}

struct writer {
	struct region *region;
	struct ledger *ledger;
	pid_t pid;
};

static void start_writers(struct writer *writers, struct pool *pool, bool lock)
{
	struct writer *writer;

	for (writer = writers; writer < writers + WRITERS; writer++) {
		writer->region = region_map(pool, PAGES);
		writer->ledger = shared_alloc(sizeof(*writer->ledger));
		writer->pid = child_checks(rewrites_until_stopped(writer->region, writer->ledger, lock));
	}
	must(eventually(pool_stat(pool, "written") > PAGES));
}

/* Stop them, and count the pages that are not as they last wrote them. */
static long lost_pages(const struct writer *writers)
{
	const struct writer *writer;
	long page, lost = 0;

	for (writer = writers; writer < writers + WRITERS; writer++)
		writer->ledger->stop = true;
	for (writer = writers; writer < writers + WRITERS; writer++)
		must(!reap(writer->pid));
	for (writer = writers; writer < writers + WRITERS; writer++)
		for (page = 0; page < PAGES; page++)
			lost += wrong_pages(writer->region, page, 1, writer->ledger->versions[page]);
	return lost;
}

static bool grows(const struct pool *pool, const char *counter, long by)
{
	long goal = pool_stat(pool, counter) + by;

	return eventually(pool_stat(pool, counter) >= goal);
}

TEST_F(disk, a_store_that_is_down_every_other_second_loses_no_write)
{
	struct pool *pool = faulty_pool(FRAMES, "");
	struct writer writers[WRITERS];
	int outage;

	need("DM_FLAKEY");
	start_writers(writers, pool, true);
	faulty_use("flakey " DISK " 0 1 1");
	for (outage = 0; outage < 2; outage++) {
		EXPECT_TRUE(grows(pool, "read_errors", 1));
		EXPECT_TRUE(grows(pool, "written", FRAMES));
	}
	faulty_fail_writes();
	EXPECT_TRUE(grows(pool, "write_errors", FRAMES));
	faulty_heal();
	EXPECT_EQ(0, lost_pages(writers));
}

TEST_F(disk, a_store_slower_than_the_fault_timeout_fails_nothing)
{
	struct pool *pool = faulty_pool(FRAMES, "fault_timeout=200");
	struct region *region = region_map(pool, FRAMES + repeats(4));

	need("DM_DELAY");
	faulty_use("delay " DISK " 0 5 " DISK " 0 500");
	fill(region, 0, region->pages, 1);
	EXPECT_EQ(0, wrong_pages(region, 0, region->pages, 1));
	EXPECT_GT(pool_stat(pool, "written"), 0);
}

/* Slow writes leave time for their pages to be rescued, changed and evicted again. */
TEST_F(disk, reads_that_overtake_writes_see_no_old_data)
{
	struct pool *pool = faulty_pool(FRAMES, "io_depth=64");
	struct writer writers[WRITERS];

	need("DM_DELAY");
	start_writers(writers, pool, false);
	faulty_use("delay " DISK " 0 0 " DISK " 0 30");
	EXPECT_TRUE(grows(pool, "fault_rescue", 5));
	EXPECT_TRUE(grows(pool, "written", 2 * PAGES));
	faulty_heal();
	EXPECT_EQ(0, lost_pages(writers));
}

static bool another_pool_works(int store)
{
	struct region *region = region_map(pool_create_on(store, 0, FRAMES, ""), PAGES);

	fill(region, 0, PAGES, 1);
	return !wrong_pages(region, 0, PAGES, 1);
}

static bool other_pools_work(void)
{
	return !reap(child_checks(another_pool_works(-1) &&
				  another_pool_works(memory_file(2 * PAGES))));
}

TEST_F(disk, a_store_that_vanishes_takes_only_its_own_pages)
{
	struct pool *pool = faulty_pool(FRAMES, "fault_timeout=200");
	struct region *stored = region_stored(pool, PAGES), *resident = region_map(pool, 8);
	struct worker *worker = WORKER(region_stored(pool, PAGES), .write = true);

	advise(resident, PAGELAB_ADVISE_LOCK, 0, 8);
	fill(resident, 0, 8, 1);
	shell("dmsetup wipe_table --force --nolockfs " FAULTY_DISK);
	advise(resident, PAGELAB_ADVISE_UNLOCK, 0, 8);

	EXPECT_EQ(-SIGBUS, reap(worker->pid));
	EXPECT_EQ(SIGBUS, signal_on_read(stored, 0));
	try_advise(resident, PAGELAB_ADVISE_PAGEOUT, 0, 8);
	EXPECT_EQ(0, wrong_pages(resident, 0, 8, 1));
	EXPECT_TRUE(other_pools_work());
}

TEST(writing_to_a_truncated_store_does_not_turn_lost_pages_into_zeros)
{
	int store = memory_file(256);
	struct pool *pool = pool_create_on(store, 0, FRAMES, "");
	struct region *lost = region_stored(pool, 16), *later = region_map(pool, 16);

	must(!ftruncate(store, 0));
	fill(later, 0, 16, 1);
	try_advise(later, PAGELAB_ADVISE_PAGEOUT, 0, 16);
	EXPECT_EQ(SIGBUS, signal_on_read(lost, 3));
	EXPECT_EQ(0, wrong_pages(later, 0, 16, 1));
}

static bool is_stuck(const struct worker *worker)
{
	return process_state(worker->pid) == 'D' && pool_stat(worker->region->pool, "in_io");
}

TEST_F(disk, a_stalled_pool_can_go_while_others_go_on)
{
	struct pool *pool = faulty_pool(FRAMES, "");
	struct region *region = region_map(pool, PAGES);
	struct worker *worker;

	faulty_stall();
	worker = WORKER(region, .write = true);
	ASSERT_TRUE(eventually(is_stuck(worker)));
	EXPECT_TRUE(other_pools_work());
	EXPECT_EQ(0, try_set(pool, 0, "policy=arc allocation=global"));

	worker_stop(worker);
	region_close(region);
	close(pool->fd);
	EXPECT_FALSE(pool_exists(pool->name));
	EXPECT_TRUE(other_pools_work());
}

static bool syncs_when_told(struct pool *pool, int file, volatile bool *told)
{
	struct region *region = region_map_file(pool, file, 8);

	fill(region, 0, 8, 1);
	return eventually(*told) && !msync(region->memory, 8 * PAGE, MS_SYNC);
}

/* In a busy pool, where its wait is often woken for nothing. */
TEST_F(disk, a_process_whose_file_has_stalled_is_killable)
{
	struct pool *pool = pool_create(2 * FRAMES, "region_min=8");
	bool *stalled = shared_alloc(sizeof(*stalled));
	struct region *contents = ordinary_memory(8, 0);
	pid_t syncer;
	int file;

	faulty_create();
	file = file_create(disk_format(FAULTY_DISK), "data", 8 * PAGE);
	syncer = child_checks(syncs_when_told(pool, file, stalled));
	ASSERT_TRUE(eventually(pool_faults(pool) >= 8 && process_state(syncer) == 'S'));
	faulty_stall();
	*stalled = true;
	WORKER(region_map(pool, PAGES), .write = true, .gentle = true);
	ASSERT_TRUE(eventually(process_state(syncer) == 'D'));
	EXPECT_TRUE(kill_child(syncer));

	/* Its writes were queued, and outlive it. */
	faulty_heal();
	EXPECT_TRUE(eventually(pread(file, contents->memory, 8 * PAGE, 0) == 8 * PAGE &&
			       !wrong_pages(contents, 0, 8, 1)));
}

TEST_F(disk, a_file_that_stalls_past_the_last_unmap_still_gets_every_change)
{
	struct pool *pool = pool_create(FRAMES, "");
	struct region *contents = ordinary_memory(8, 0);
	int file;

	faulty_create();
	file = file_create(disk_format(FAULTY_DISK), "data", 8 * PAGE);
	unmap_behind_stalled_write(region_map_file(pool, file, 8), 2);
	faulty_heal();
	ASSERT_TRUE(eventually(pool_is_empty(pool)));
	must(pread(file, contents->memory, 8 * PAGE, 0) == 8 * PAGE);
	EXPECT_EQ(0, wrong_pages(contents, 0, 8, 2));
}

TEST_HARNESS_MAIN
