// SPDX-License-Identifier: GPL-2.0
/* What a piece of work costs the whole machine. */
#include <errno.h>
#include <linux/perf_event.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "bench/meter.h"
#include "lib/alloc.h"
#include "lib/clock.h"
#include "lib/message.h"
#include "pool/device.h"

#define NOPS		1000
/* Short, so that some try falls between two interrupts even under a profiler. */
#define NOP_LOOPS	20
#define NOP_TRIES	64
#define STRING(number)	#number
#define RUN_NOPS(nr)	asm volatile(".rept " STRING(nr) "\nnop\n.endr")

#define FLUSH_EVENT_ID	"/sys/kernel/tracing/events/tlb/tlb_flush/id"
/* Of enum tlb_flush_reason: shootdowns, but neither a task switch nor the sending of an IPI. */
#define FLUSH_FILTER	"reason >= 1 && reason <= 3"
#define MODULE_FLUSHES	"sampling_flushes"

/* Other kernels may have the tracepoint, but never reach it, and would seem to make no flush. */
#ifdef __x86_64__
#define FLUSHES_ARE_TRACED	true
#else
#define FLUSHES_ARE_TRACED	false
#endif

/* One for each CPU, while events are counted. */
static int *flush_counters;
static int nr_flush_counters;
static bool without_events;

/* A CPU runs several nops in a nanosecond, and an emulator drops them unless it is counting. */
static bool nops_take_a_nanosecond(void)
{
	double least = INFINITY;

	for (int try = 0; try < NOP_TRIES; try++) {
		double start = monotonic_seconds();

		for (int loop = 0; loop < NOP_LOOPS; loop++)
			RUN_NOPS(NOPS);
		least = fmin(least, monotonic_seconds() - start);
	}
	return fabs(least * 1e9 / (NOPS * NOP_LOOPS) - 1) < 0.03;
}

bool clock_counts_instructions(void)
{
	static bool known, counts;

	if (!known)
		counts = nops_take_a_nanosecond();
	known = true;
	return counts;
}

/* Newer kernels no longer list idle time, so take the time of this CPU's tasks from the clock's. */
static double idle_seconds_by_schedstat(void)
{
	int cpu, own_cpu = sched_getcpu();
	static double naps;
	bool found = false;
	char *line = NULL;
	size_t size = 0;
	double now;
	FILE *file;
	u64 busy;

	/* A task's time is added when it leaves the CPU.  These naps lie outside what is measured. */
	naps -= monotonic_seconds();
	usleep(100);
	now = monotonic_seconds();
	naps += now;
	file = fopen("/proc/schedstat", "re");
	if (!file)
		die("cannot read /proc/schedstat, to leave idle time out of the count: %m");
	while (!found && getline(&line, &size, file) > 0)
		found = sscanf(line, "cpu%d %*u %*u %*u %*u %*u %*u %llu", &cpu, &busy) == 2 &&
			cpu == own_cpu && busy;
	fclose(file);
	free(line);
	if (!found)
		die("this kernel does not tell its idle time, which a count must leave out");
	return now - naps - busy / 1e9;
}

/*
 * A counting clock runs on while every CPU is idle, as when the host is slow to serve a
 * file.  All tasks then share this CPU, and /proc/stat has its idle time only in ticks.
 */
static double uncounted_seconds(void)
{
	int cpu = -1, own_cpu = sched_getcpu();
	u64 nanoseconds, total = 0;
	char *line = NULL;
	size_t size = 0;
	FILE *file;

	if (!clock_counts_instructions())
		return 0;
	file = fopen("/proc/timer_list", "re");
	if (!file)
		die("cannot read /proc/timer_list, to leave idle time out of the count: %m");
	while (getline(&line, &size, file) > 0 && cpu <= own_cpu) {
		if (sscanf(line, "cpu: %d", &cpu) == 1 || cpu != own_cpu)
			continue;
		if (sscanf(line, " .idle_sleeptime : %llu", &nanoseconds) == 1 ||
		    sscanf(line, " .iowait_sleeptime : %llu", &nanoseconds) == 1)
			total += nanoseconds;
	}
	fclose(file);
	free(line);
	return total ? total / 1e9 : idle_seconds_by_schedstat();
}

static void close_flush_counters(void)
{
	while (nr_flush_counters)
		close(flush_counters[--nr_flush_counters]);
	free(flush_counters);
	flush_counters = NULL;
}

static bool open_flush_counters(void)
{
	struct perf_event_attr attr = { .type = PERF_TYPE_TRACEPOINT, .size = sizeof(attr) };
	int nr_cpus = sysconf(_SC_NPROCESSORS_CONF);
	FILE *file = fopen(FLUSH_EVENT_ID, "re");
	bool known = file && fscanf(file, "%llu", &attr.config) == 1;

	if (file)
		fclose(file);
	if (!known)
		return false;

	flush_counters = xcalloc(nr_cpus, sizeof(*flush_counters));
	for (int cpu = 0; cpu < nr_cpus; cpu++) {
		int fd = syscall(SYS_perf_event_open, &attr, -1, cpu, -1, PERF_FLAG_FD_CLOEXEC);

		/* It is offline. */
		if (fd < 0 && errno == ENODEV)
			continue;
		if (fd < 0)
			return false;
		flush_counters[nr_flush_counters++] = fd;
		if (ioctl(fd, PERF_EVENT_IOC_SET_FILTER, FLUSH_FILTER))
			return false;
	}
	return true;
}

void meter_check_module(const struct live_pool *pool)
{
	char *stat = device_read(pool->fd, pool->name, "stat");

	if (!strstr(stat, "\n" MODULE_FLUSHES " ")) {
		report("leaving out flushes and interrupts: the loaded module is too old to count them");
		without_events = true;
	}
	free(stat);
}

bool meter_count_events(bool on)
{
	close_flush_counters();
	if (on && !without_events && !FLUSHES_ARE_TRACED) {
		report("leaving out flushes and interrupts: Linux traces its TLB flushes only on x86");
		without_events = true;
	}
	if (on && !without_events && !open_flush_counters()) {
		report("leaving out flushes and interrupts, as tlb:tlb_flush cannot be counted: %m");
		close_flush_counters();
		without_events = true;
	}
	return nr_flush_counters;
}

/* Linux's tracepoint does not see the flushes that the module makes for itself. */
static u64 flushes_so_far(const struct live_pool *pool)
{
	u64 total = pool ? pool_stat(pool, MODULE_FLUSHES) : 0, count;

	for (int i = 0; i < nr_flush_counters; i++) {
		if (read(flush_counters[i], &count, sizeof(count)) != sizeof(count))
			die("cannot count TLB flushes: %m");
		total += count;
	}
	return total;
}

static u64 interrupts_so_far(void)
{
	FILE *file = fopen("/proc/stat", "re");
	char *line = NULL;
	size_t size = 0;
	u64 total;

	do {
		if (!file || getline(&line, &size, file) < 0)
			die("cannot find the number of interrupts in /proc/stat");
	} while (sscanf(line, "intr %llu", &total) != 1);
	fclose(file);
	free(line);
	return total;
}

/* Reading another CPU's counter interrupts it, so that is done outside the count of those. */
struct meter meter_start(const struct live_pool *pool)
{
	struct meter meter = {
		.pool = pool,
		.start.has_events = nr_flush_counters,
		.uncounted = uncounted_seconds(),
	};

	if (meter.start.has_events) {
		meter.start.flushes = flushes_so_far(pool);
		meter.start.interrupts = interrupts_so_far();
	}
	meter.start.seconds = monotonic_seconds();
	return meter;
}

struct cost meter_stop(const struct meter *meter)
{
	struct cost cost = {
		.seconds = monotonic_seconds() - meter->start.seconds,
		.has_events = meter->start.has_events,
	};

	if (cost.has_events) {
		cost.interrupts = interrupts_so_far() - meter->start.interrupts;
		cost.flushes = flushes_so_far(meter->pool) - meter->start.flushes;
	}
	cost.seconds -= uncounted_seconds() - meter->uncounted;
	return cost;
}
