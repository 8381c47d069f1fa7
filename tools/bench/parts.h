/* SPDX-License-Identifier: GPL-2.0 */
/* The parts of the benchmark, and which of them are to run. */
#ifndef PAGELAB_BENCH_PARTS_H
#define PAGELAB_BENCH_PARTS_H

#include "bench/bench.h"

enum needs {
	NEEDS_NOTHING,
	NEEDS_MODULE,
	NEEDS_DISK,
};

enum measure {
	MEASURES_WORK,		/* best counted in instructions, but a clock will do */
	MEASURES_TIME,		/* which a count does not show */
	MEASURES_PAGES,		/* or bytes: the clock plays no part */
};

/* When a part runs without being named. */
enum usual {
	USUAL_ALWAYS,
	USUAL_NEVER,
	USUAL_BESIDE_COUNTS,	/* elsewhere, another part shows the same */
};

enum workloads {
	WORKLOADS_NONE,
	WORKLOADS_TRIALS,
	WORKLOADS_PROGRAMS,
};

/* "make bench" boots a VM for each of the last two. */
enum share {
	SHARE_ALL,
	SHARE_COUNT,
	SHARE_CLOCK,
};

struct part {
	const char *name;
	const char *summary;
	void (*run)(struct bench *bench);
	enum needs needs;
	enum measure measure;
	enum usual usual;
	enum workloads workloads;
};

/* Ends with an entry that has no name.  A set of parts is a mask of their indexes. */
extern const struct part parts[];

/* The first in @set from @part on, or NULL. */
const struct part *next_part(const struct part *part, u32 set);
#define for_each_part(part, set) \
	for (const struct part *part = next_part(parts, set); part; part = next_part(part + 1, set))

/* Those of the parts @names, or of the usual ones, that are in @share and have work to do. */
u32 parts_choose(const struct bench *bench, char *const *names, enum share share);
void parts_list(void);

#endif
