// SPDX-License-Identifier: GPL-2.0
/* Thrashing, its cure, and how the time that it costs is shown. */
#include <sys/stat.h>

#include "lib/test.h"

#define PROCESSES	4
#define REFERENCES	200000

static bool have_finished(struct worker **workers)
{
	int i;

	for (i = 0; i < PROCESSES; i++)
		if (workers[i]->references < REFERENCES)
			return false;
	return true;
}

/* The faults that it takes for all to finish, or as many as were seen past @enough. */
static long faults_to_finish(const char *settings, long enough)
{
	struct pool *pool = pool_create(1000, settings);
	struct worker *workers[PROCESSES];
	int i;

	pool_set(pool, text_of("window=%ld", stretched_ms(1000)));
	for (i = 0; i < PROCESSES; i++)
		workers[i] = WORKER(region_map(pool, 450), .random = true, .write = true,
				    .polite = true, .limit = REFERENCES);
	for (i = 0; i < PROCESSES; i++)
		kill(workers[i]->pid, SIGCONT);
	while (!have_finished(workers) && pool_faults(pool) <= enough)
		sleep_ms(20);

	/* Its region lives on here, but should not look as if it were in use. */
	for (i = 0; i < PROCESSES; i++)
		kill_child(workers[i]->pid);
	return pool_faults(pool);
}

TEST(it_cures_the_thrashing_cliff)
{
	long cured = faults_to_finish("load_control=1", LONG_MAX);
	long thrashing = faults_to_finish("load_control=0", 5 * cured);

	TH_LOG("%ld faults with load control, and at least %ld without", cured, thrashing);
	EXPECT_LE(5 * cured, thrashing);
}

#define FRAMES	256
/* Any two of these are too much for the pool. */
#define PAGES	200

static struct worker *start_hungry(struct pool *pool)
{
	struct region *region = region_map(pool, PAGES);

	fill(region, 0, PAGES, 1);
	return WORKER(region, .random = true, .write = true, .gentle = true);
}

static bool is_swapped_out(const struct worker *worker)
{
	return region_is(worker->region, "waiting") && !region_stat(worker->region, "resident");
}

static bool some_region_runs(const struct pool *pool)
{
	char *table = pool_report(pool, "regions");

	return count_matches(table, " waiting ") < pool_stat(pool, "regions");
}

TEST(regions_take_turns_and_are_prepaged_in_large_reads)
{
	struct pool *pool = pool_create(FRAMES, text_of("window=%ld cluster=1", stretched_ms(400)));
	char *quantum = text_of("quantum=%ld", stretched_ms(600));
	long requests = 0, pages = 0;
	struct worker *workers[3];
	char *event, *events;
	int i;

	pool_set(pool, quantum);
	for (i = 0; i < 3; i++)
		workers[i] = start_hungry(pool);
	events_start(pool, "suspend resume prepage");
	pool_set(pool, "load_control=1");
	for (i = 0; i < 3; i++) {
		ASSERT_TRUE(eventually(is_swapped_out(workers[i])));
		EXPECT_TRUE(some_region_runs(pool));
		worker_advance(workers[i], 2 * PAGES);
	}
	pool_set(pool, "quantum=3600000 load_control=0");
	EXPECT_TRUE(eventually(pool_stat(pool, "resumptions") == pool_stat(pool, "suspensions")));
	events = events_stop();
	EXPECT_EQ(pool_stat(pool, "suspensions"), count_matches(events, " pagelab_suspend:"));
	EXPECT_EQ(pool_stat(pool, "resumptions"), count_matches(events, " pagelab_resume:"));

	/* Now watch one region come back, with nobody else reading. */
	pool_set(pool, "load_control=1");
	ASSERT_TRUE(eventually(is_swapped_out(workers[0]) + is_swapped_out(workers[1]) +
			       is_swapped_out(workers[2]) == 2));
	events_start(pool, "read");
	pool_set(pool, quantum);
	for (i = 0; i < 3; i++)
		worker_advance(workers[i], 2 * PAGES);
	events = events_stop();
	for_each_event(event, events, "read") {
		requests += !event_field(event, "urgent");
		pages += event_field(event, "urgent") ? 0 : event_field(event, "nr_pages");
	}
	EXPECT_GE(pages, PAGES);
	EXPECT_GE(pages, 8 * requests);
	EXPECT_GE(pool_stat(pool, "prepaged"), PAGES);

	for (i = 0; i < 3; i++)
		worker_stop(workers[i]);
	for (i = 0; i < 3; i++)
		EXPECT_EQ(0, wrong_pages(workers[i]->region, 0, PAGES, 1));
}

TEST(the_last_runnable_region_is_never_suspended)
{
	struct pool *pool = pool_create(PAGES / 4, "load_control=1 window=100");
	struct worker *worker = start_hungry(pool);
	long start = now_ms();

	while (now_ms() - start < 5 * 100)
		worker_advance(worker, PAGES);
	EXPECT_GT(pool_stat(pool, "refaults"), PAGES / 2);
	EXPECT_EQ(0, pool_stat(pool, "suspensions"));
}

static long first_to_be_suspended(struct pool *pool)
{
	events_start(pool, "suspend");
	pool_set(pool, "load_control=1");
	must(eventually(pool_stat(pool, "suspensions")));
	return event_field(strstr(events_stop(), " pagelab_suspend:"), "region");
}

TEST(idle_regions_go_first)
{
	struct pool *pool = pool_create(FRAMES, "window=500");
	struct region *idle;

	start_hungry(pool);
	idle = region_map(pool, 32);
	region_set(idle, "min=32 priority=1000");
	fill(idle, 0, 32, 1);
	start_hungry(pool);
	ASSERT_TRUE(eventually(region_is(idle, "idle")));

	EXPECT_EQ(idle->id, first_to_be_suspended(pool));
	EXPECT_TRUE(eventually(!region_stat(idle, "resident")));
	EXPECT_EQ(0, wrong_pages(idle, 0, 32, 1));
}

TEST(a_long_shortage_swaps_out_idle_regions)
{
	struct pool *pool = pool_create(FRAMES, "load_control=1 window=200 swap_after=100");
	struct region *idle = region_map(pool, 32), *stream = region_map(pool, 1 << 24);

	region_set(idle, "min=32");
	fill(idle, 0, 32, 1);
	ASSERT_TRUE(eventually(region_is(idle, "idle")));

	/* No page comes back, so this is a shortage but not thrashing. */
	WORKER(stream);
	EXPECT_TRUE(eventually(region_is(idle, "suspended") && !region_stat(idle, "resident")));
	EXPECT_EQ(0, pool_stat(pool, "refaults"));
}

static void exit_with_7(int number)
{
	_exit(7);
}

/* Two workers, of which the first is suspended for good. */
static void suspend_one(struct pool *pool, struct worker *workers[2])
{
	workers[0] = start_hungry(pool);
	workers[1] = start_hungry(pool);
	region_set(workers[0]->region, "priority=1");
	pool_set(pool, "window=2000 quantum=3600000 load_control=1");
	must(eventually(is_swapped_out(workers[0])));
}

TEST(a_suspended_process_can_be_inspected_signalled_and_killed)
{
	struct pool *pool = pool_create(FRAMES, "");
	struct worker *workers[2], *second;

	need("PROC_PAGE_MONITOR");
	signal(SIGTERM, exit_with_7);
	suspend_one(pool, workers);
	second = WORKER(workers[0]->region);
	EXPECT_NE(NULL, strstr(read_text(text_of("/proc/%d/smaps", second->pid)), "pagelab"));
	EXPECT_TRUE(kill_child(workers[0]->pid));

	kill(second->pid, SIGTERM);
	ASSERT_TRUE(eventually(process_state(second->pid) == 'Z'));
	EXPECT_EQ(7, reap(second->pid));
}

TEST(a_region_resumes_when_there_is_room)
{
	struct pool *pool = pool_create(FRAMES, "");
	struct worker *workers[2];

	suspend_one(pool, workers);
	pool_set(pool, "frames=512");
	worker_advance(workers[0], PAGES);
	EXPECT_TRUE(region_is(workers[0]->region, "running"));
	EXPECT_EQ(0, wrong_pages(workers[0]->region, 0, PAGES, 1));
}

#define CGROUP	"/sys/fs/cgroup/pagelab-test"

static long stalled_us(void)
{
	return event_field(read_text(CGROUP "/memory.pressure"), "total");
}

static bool touches_in_cgroup(const struct region *region, long nr)
{
	must(!try_write_text(CGROUP "/cgroup.procs", "0"));
	touch(region, 0, nr);
	return true;
}

TEST(time_lost_to_faults_shows_as_memory_pressure)
{
	struct pool *pool = pool_create(FRAMES, "cluster=1");
	struct region *region = region_stored(pool, 4 * FRAMES);
	long lost_us = -pool_stat(pool, "stall_ns") / 1000;

	need("PSI");
	rmdir(CGROUP);
	must(!mkdir(CGROUP, 0700));
	EXPECT_EQ(0, reap(child_checks(touches_in_cgroup(region_map(pool_create(FRAMES, ""), 64), 64))));
	EXPECT_EQ(0, stalled_us());

	EXPECT_EQ(0, reap(child_checks(touches_in_cgroup(region, 4 * FRAMES))));
	lost_us += pool_stat(pool, "stall_ns") / 1000;
	TH_LOG("the pool lost %ld us, and the cgroup %ld", lost_us, stalled_us());
	EXPECT_GT(lost_us, 0);
	EXPECT_GT(stalled_us(), 0);
	EXPECT_TRUE(eventually(!rmdir(CGROUP)));
}

TEST_HARNESS_MAIN
