// SPDX-License-Identifier: GPL-2.0
/* Tracepoints, histograms and accounts all agree with the counters. */
#include <sys/stat.h>

#include "lib/test.h"

#define FAULT_EVENT	"/sys/kernel/tracing/events/pagelab/pagelab_fault"

static const char *const kinds[] = { "minor", "rescue", "zero", "major" };

/* Two processes at once, and at least one fault of each kind. */
static void cause_faults(struct pool *pool)
{
	struct region *region = region_map(pool, 300);
	struct worker *other = WORKER(region, .random = true, .limit = 300);

	fill(region, 0, 300, 1);
	must(!reap(other->pid));
	touch(region, 0, 10);
	must(!madvise(region->memory, 10 * PAGE, MADV_DONTNEED));
	touch(region, 0, 10);
	region_set(region, "max=8");
	touch(region, 100, 12);
	touch(region, 100, 12);
	region_close(region);
	must(eventually(pool_is_empty(pool)));
}

static char *record_with_trace_cmd(struct pool *pool)
{
	char directory[] = "/tmp/pagelab-test-XXXXXX";
	FILE *recorder;
	char *report;
	int fifo;

	need("EVENT_TRACING");
	/* The recording lasts as long as cat does. */
	must(mkdtemp(directory) && !chdir(directory) && !mkfifo("fifo", 0600));
	recorder = popen("trace-cmd record -e pagelab cat fifo >/dev/null 2>&1", "r");
	fifo = open("fifo", O_WRONLY);
	must(recorder && fifo >= 0);
	cause_faults(pool);
	must(!close(fifo) && !pclose(recorder));

	report = shell("trace-cmd report");
	shell("rm -r %s", directory);
	return report;
}

TEST(the_counters_equal_what_trace_cmd_records)
{
	struct pool *pool = pool_create(64, "");
	char *event, *report = record_with_trace_cmd(pool);
	long written = 0, read = 0;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(kinds); i++) {
		long counted = pool_stat(pool, text_of("fault_%s", kinds[i]));

		EXPECT_GT(counted, 0);
		EXPECT_EQ(counted, count_matches(report, text_of(" kind=%s ", kinds[i])));
	}
	EXPECT_EQ(pool_faults(pool), count_matches(report, " pagelab_fault:"));
	EXPECT_EQ(pool_stat(pool, "evicted"), count_matches(report, " pagelab_evict:"));
	for_each_event(event, report, "writeback")
		written += event_field(event, "nr_pages");
	for_each_event(event, report, "read")
		read += event_field(event, "nr_pages");
	EXPECT_EQ(pool_stat(pool, "written"), written);
	EXPECT_EQ(pool_stat(pool, "read"), read);
	EXPECT_EQ(NULL, strstr(report, "FAILED TO PARSE"));
}

TEST(a_fault_event_says_what_happened)
{
	struct pool *pool = pool_create(64, "");
	struct region *region = region_map(pool, 100);
	char *events;

	events_start(pool, "fault evict");
	*page_at(region, 42) = 1;
	page_out(region);
	touch(region, 42, 1);
	events = events_stop();
	EXPECT_NE(NULL, strstr(events, "region=1 page=42 kind=zero write=1 latency_ns="));
	EXPECT_NE(NULL, strstr(events, "region=1 page=42 dirty=1 reason=advice"));
	EXPECT_NE(NULL, strstr(events, "region=1 page=42 kind=major write=0 latency_ns="));
	EXPECT_GT(event_field(strstr(events, " pagelab_fault:"), "latency_ns"), 0);
}

TEST(decisions_have_events)
{
	struct pool *pool = pool_create(64, "allocation=equal window=100 clean_idle=1");
	struct region *region = region_stored(pool, 32);
	char *events;

	events_start(pool, "scan working_set quota prefetch prepage lock discard clean");
	region_map(pool, 1);
	fill(region, 0, 8, 2);
	advise(region, PAGELAB_ADVISE_PREFETCH, 28, 4);
	advise(region, PAGELAB_ADVISE_LOCK, 20, 2);
	advise(region, PAGELAB_ADVISE_DISCARD, 24, 3);
	ASSERT_TRUE(eventually(pool_stat(pool, "cleaned")));
	let_daemon_run(pool, 2);
	events = events_stop();

	EXPECT_EQ(32, event_field(strstr(events, " pagelab_quota:"), "quota"));
	EXPECT_EQ(4, event_field(strstr(events, " pagelab_prepage:"), "nr_pages"));
	EXPECT_EQ(20, event_field(strstr(events, " pagelab_lock:"), "page"));
	EXPECT_EQ(3, event_field(strstr(events, " pagelab_discard:"), "nr_pages"));
	EXPECT_NE(NULL, strstr(events, " pagelab_prefetch:"));
	EXPECT_NE(NULL, strstr(events, " pagelab_clean:"));
	EXPECT_NE(NULL, strstr(events, " pagelab_scan:"));
	EXPECT_NE(NULL, strstr(events, " pagelab_working_set:"));
}

TEST(a_write_to_a_mapped_page_shows_once_and_is_still_written_back)
{
	const char *settings =
		"policy=second-chance-list second-chance-list.mapped=8 second-chance-list.show_writes=1";
	struct pool *pool = pool_create(256, settings);
	struct region *region = region_map(pool, 100);
	char *events;

	events_start(pool, "modified");
	touch(region, 42, 1);
	*page_at(region, 42) = 1;
	touch(region, 0, 100);
	events = events_stop();
	EXPECT_EQ(1, count_matches(events, " pagelab_modified:"));
	EXPECT_NE(NULL, strstr(events, "region=1 page=42 nr_pages=1"));
	page_out(region);
	EXPECT_EQ(1, pool_stat(pool, "written"));
	EXPECT_EQ(1, *page_at(region, 42));
}

TEST(a_histogram_trigger_works_on_latency_ns)
{
	struct pool *pool = pool_create(64, "");
	char *histogram;

	need("HIST_TRIGGERS");
	ASSERT_EQ(0, try_write_text(FAULT_EVENT "/trigger",
				    text_of("hist:keys=latency_ns.log2 if pool == \"%s\"", pool->name)));
	cause_faults(pool);
	histogram = read_text(FAULT_EVENT "/hist");
	EXPECT_EQ(0, try_write_text(FAULT_EVENT "/trigger", "!hist:keys=latency_ns.log2"));
	EXPECT_NE(NULL, strstr(histogram, text_of("Hits: %ld\n", pool_faults(pool))));
}

TEST(the_latency_histograms_hold_every_fault)
{
	struct pool *pool = pool_create(64, "");
	long from, to, count[4], sum[4] = {};
	char *row;
	int i;

	cause_faults(pool);
	row = read_text(pool_debugfs(pool, "latency"));
	while ((row = strchr(row, '\n')) && *++row) {
		must(sscanf(row, "%ld %ld %ld %ld %ld %ld", &from, &to,
			    &count[0], &count[1], &count[2], &count[3]) == 6);
		EXPECT_LT(from, to);
		for (i = 0; i < 4; i++)
			sum[i] += count[i];
	}
	for (i = 0; i < 4; i++)
		EXPECT_EQ(pool_stat(pool, text_of("fault_%s", kinds[i])), sum[i]);
}

TEST(an_account_adds_up_its_own_regions_and_outlives_them)
{
	struct pool *pool = pool_create(64, "");
	struct pagelab_account_args account = ARGS(account);
	struct pagelab_attach_args attach = ARGS(attach, PAGELAB_ATTACH_PRIVATE);
	struct region region = { pool, device_open(), .pages = 20 };
	int holder = device_open();
	char text[PAGE];

	strcpy(account.pool, pool->name);
	ASSERT_EQ(0, try_ioctl(holder, PAGELAB_ACCOUNT, &account));
	strcpy(attach.pool, pool->name);
	attach.account = account.account;
	ASSERT_EQ(0, try_ioctl(region.fd, PAGELAB_ATTACH, &attach));
	region.memory = map_pages(region.fd, 0, 20);

	touch(region_map(pool, 7), 0, 7);
	fill(&region, 0, 10, 1);
	EXPECT_EQ(0, reap(child_checks((fill(&region, 10, 5, 1), true))));
	must(!munmap(region.memory, 20 * PAGE) && !close(region.fd));

	ASSERT_EQ(0, try_ioctl(holder, PAGELAB_READ,
			       &ARGS(read, PAGELAB_READ_ACCOUNT, "", "stat", (uintptr_t)text, PAGE)));
	EXPECT_EQ(15, field(text, "fault_zero"));
	EXPECT_EQ(22, pool_stat(pool, "fault_zero"));
}

TEST_HARNESS_MAIN
