// SPDX-License-Identifier: GPL-2.0
/* A line of progress on standard error. */
#include <stdatomic.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "experiment/common/progress.h"
#include "lib/clock.h"

#define FIRST_DELAY	0.5
#define INTERVAL	0.2
/* The cursor is left at the margin, so that any message overwrites the line. */
#define ERASE		"\033[K"

struct meter {
	_Atomic double due;
	_Atomic u64 done;
	atomic_bool shown;
	const char *verb;
	u64 total;
};

/* Shared with child processes.  NULL unless there is a terminal. */
static struct meter *meter;

static void __attribute__((__constructor__)) progress_init(void)
{
	if (!isatty(STDERR_FILENO))
		return;
	meter = mmap(NULL, sizeof(*meter), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
		     -1, 0);
	if (meter == MAP_FAILED)
		meter = NULL;
	else
		meter->due = monotonic_seconds() + FIRST_DELAY;
}

/* True for one caller in each interval. */
static bool take_turn(void)
{
	double now = monotonic_seconds(), due = meter->due;

	return now >= due && atomic_compare_exchange_strong(&meter->due, &due, now + INTERVAL);
}

void progress_show(const char *verb, u64 references, double share)
{
	if (!meter || !take_turn())
		return;
	meter->shown = true;
	if (share < 0)
		fprintf(stderr, "%s: %llu references" ERASE "\r", verb, references);
	else
		fprintf(stderr, "%s: %.0f%%" ERASE "\r", verb, 100 * share);
}

void progress_clear(void)
{
	if (meter && atomic_exchange(&meter->shown, false))
		fputs(ERASE, stderr);
}

void progress_expect(const char *verb, u64 references)
{
	if (!meter)
		return;
	meter->verb = verb;
	meter->total = references;
}

void progress_add(u64 references)
{
	u64 done;

	if (!meter || !meter->total)
		return;
	done = meter->done += references;
	progress_show(meter->verb, done, (double)done / meter->total);
}
