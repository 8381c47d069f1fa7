// SPDX-License-Identifier: GPL-2.0
/* Holds a run under Linux to a pool's memory, and counts its paging. */
#include <fcntl.h>
#include <math.h>
#include <unistd.h>

#include "compare/allowance.h"
#include "compare/machine/linux.h"
#include "lib/clock.h"
#include "lib/files.h"
#include "lib/message.h"

/* A cgroup's statistics can lag by this much for each CPU. */
#define STAT_LAG	64
/* From memory.high to memory.max, which ends a run that can never get below the former. */
#define THROTTLE_MARGIN(limit)	(256 + (limit) / 32)

static char text[16 << 10];

/* Before Linux 6.13 a cgroup does not count its own swapping, and since then it lags. */
struct paging machine_paging(void)
{
	if (!read_text(AT_FDCWD, "/proc/vmstat", text, sizeof(text)))
		die("cannot read /proc/vmstat: %m");
	return (struct paging){
		.reads = named_number(text, "pswpin"),
		.writes = named_number(text, "pswpout"),
		.zero_pages = named_number(text, "swpout_zero"),
		.evictions = named_number(text, "pgsteal_anon"),
		.refaults = named_number(text, "workingset_refault_anon"),
	};
}

static u64 stat_pages(const char *name)
{
	return named_number(text, name) / getpagesize();
}

void allowance_start(struct allowance *allowance, u64 pages, bool throttle)
{
	*allowance = (struct allowance){ pages, throttle, .before = machine_paging() };
	/* Half a pipeline would run on to no purpose. */
	cgroup_write("memory.oom.group", "1");
	delays_start(&allowance->delays);
	allowance_follow(allowance);
}

/* Mapped or in the swap cache, as a pool's pages are resident or on the cache list. */
static void sample_resident(struct allowance *allowance)
{
	u64 listed = stat_pages("active_anon") + stat_pages("inactive_anon") +
		     stat_pages("unevictable");
	u64 scanned = named_number(text, "pgscan"), shared = stat_pages("shmem");
	/* With no swap left Linux scans nothing, and memory.high lets the run go on. */
	bool above = allowance->throttle && listed > shared + allowance->private_limit;

	if ((scanned != allowance->scanned || above) && listed > shared) {
		allowance->resident_total += listed - shared;
		allowance->missing += allowance->private_limit - (s64)(listed - shared);
		allowance->nr_samples++;
	}
	allowance->scanned = scanned;
}

static void set_limit(struct allowance *allowance, u64 limit)
{
	allowance->limit = limit;
	if (allowance->throttle) {
		cgroup_set_limit(CGROUP_HIGH, limit);
		limit += THROTTLE_MARGIN(limit);
	}
	cgroup_set_limit(CGROUP_MAX, limit);
}

void allowance_follow(struct allowance *allowance)
{
	double now = monotonic_seconds();
	u64 files, limit;

	if (now < allowance->due)
		return;
	allowance->due = now + ALLOWANCE_MILLISECONDS / 1e3;
	delays_collect(&allowance->delays);
	cgroup_read("memory.stat", text, sizeof(text));
	sample_resident(allowance);

	files = stat_pages("file");
	if (files > allowance->files_peak)
		allowance->files_peak = files;
	allowance->private_limit = allowance->pages +
				   linux_shortfall(allowance->missing, allowance->nr_samples);
	limit = allowance->private_limit + files + stat_pages("kernel") + stat_pages("sock");
	if (limit != allowance->limit)
		set_limit(allowance, limit);
}

static bool exceeds(u64 in_machine, const char *name_in_cgroup)
{
	u64 own = named_number(text, name_in_cgroup);

	return in_machine > own + own / 50 + 2 * STAT_LAG * sysconf(_SC_NPROCESSORS_ONLN);
}

void allowance_count(struct allowance *allowance, struct outcome *outcome)
{
	struct paging before = allowance->before, after = machine_paging();

	outcome->figures[FIGURE_READS] = after.reads - before.reads;
	outcome->figures[FIGURE_WRITES] = after.writes - before.writes;
	outcome->figures[FIGURE_RESIDENT] = allowance->nr_samples ?
		(double)allowance->resident_total / allowance->nr_samples : NAN;
	outcome->zero_pages = after.zero_pages - before.zero_pages;
	outcome->throttled = allowance->throttle;
	outcome->files_peak = allowance->files_peak;

	cgroup_read("memory.stat", text, sizeof(text));
	outcome->disturbed = exceeds(after.evictions - before.evictions, "pgsteal") ||
			     exceeds(after.refaults - before.refaults, "workingset_refault_anon");
}

void allowance_finish(struct allowance *allowance, struct outcome *outcome)
{
	double excess = outcome->figures[FIGURE_RESIDENT] - allowance->pages;

	outcome->figures[FIGURE_STALL] = delays_finish(&allowance->delays);
	cgroup_read("memory.events", text, sizeof(text));
	outcome->out_of_memory = named_number(text, "oom_kill") ||
				 (allowance->throttle && excess > THROTTLE_MARGIN(allowance->pages) / 2);
}
