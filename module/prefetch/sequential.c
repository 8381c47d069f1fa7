// SPDX-License-Identifier: GPL-2.0
/*
 * Clustering: reading a fault's neighbours along with it.
 *
 * It remembers the last few runs of faults.  A fault that continues one reads twice
 * as much as the run did last time, up to the window.  Any other starts a new run and
 * reads only its own page, so random access pays little.  Once a run is wide, its
 * next stretch is read while the last is being used.
 *
 * A run may also go downward, which is rarer and so takes one more fault to show.
 * It counts pages as negative, and is then like any other.
 */
#include <linux/string.h>
#include <pagelab/prefetch.h>

#define NR_RUNS		4
#define FIRST_STRETCH	4
#define WIDE_STRETCH	8

/* @stretch pages from @start on were read last.  The state is NR_RUNS, most recent first. */
struct run {
	long start;
	u32 stretch;
	bool downward;
};

/* A page's place along @run, and the reverse. */
static long along(const struct run *run, long page)
{
	return run->downward ? -page : page;
}

/* A @hit moves only a wide run on.  A narrow one waits for its next miss. */
static bool continues(const struct run *run, long page, bool hit)
{
	long distance = along(run, page) - run->start;

	if (hit)
		return run->stretch >= WIDE_STRETCH && distance >= 0 && distance < run->stretch;
	/* It may have skipped pages that were resident. */
	return distance > 0 && distance < 2 * run->stretch;
}

static bool turns_downward(const struct run *run, long page)
{
	return !run->downward && run->stretch == 1 && run->start == page + 1;
}

/* Make @run the most recent, in place of the one at @i. */
static void replace(struct run *runs, u32 i, struct run run)
{
	memmove(&runs[1], &runs[0], i * sizeof(run));
	runs[0] = run;
}

static void start_run(struct run *runs, long page)
{
	struct run run = { .stretch = 1 };
	u32 i = 0;

	while (i < NR_RUNS - 1 && !turns_downward(&runs[i], page))
		i++;
	run.downward = turns_downward(&runs[i], page);
	run.start = along(&run, page);
	replace(runs, i, run);
}

static void sequential_fault(struct pagelab_prefetcher *prefetcher, long page, bool hit)
{
	struct run *runs = pagelab_prefetcher_state(prefetcher);
	u32 i;

	for (i = 0; i < NR_RUNS; i++) {
		struct run run = runs[i];

		if (!continues(&run, page, hit))
			continue;
		run.start = hit ? run.start + run.stretch : along(&run, page);
		run.stretch = min(max_t(u32, 2 * run.stretch, FIRST_STRETCH), prefetcher->window);
		replace(runs, i, run);
		pagelab_prefetch(prefetcher, along(&run, run.start + !hit), along(&run, 1),
				 run.stretch - !hit);
		return;
	}
	if (!hit)
		start_run(runs, page);
}

/* Each run may be using one stretch, with the next already read. */
static u32 sequential_expected(struct pagelab_prefetcher *prefetcher)
{
	const struct run *runs = pagelab_prefetcher_state(prefetcher);
	u32 i, pages = 0;

	for (i = 0; i < NR_RUNS; i++)
		pages += 2 * runs[i].stretch;
	return pages;
}

static const struct pagelab_prefetcher_type sequential = {
	.name		= "sequential",
	.description	= "follows four runs of neighbouring pages, and doubles what it reads",
	.state_size	= NR_RUNS * sizeof(struct run),
	.fault		= sequential_fault,
	.expected	= sequential_expected,
};
PAGELAB_PREFETCHER(sequential);
