/* SPDX-License-Identifier: GPL-2.0 */
/* Memory with a limit on its frames, paged by pagelab or by Linux. */
#ifndef PAGELAB_BENCH_ARENA_H
#define PAGELAB_BENCH_ARENA_H

#include <unistd.h>

#include "bench/rounds.h"
#include "pool/pool.h"

/* In the order of a row's series. */
enum side {
	SIDE_PAGELAB,
	SIDE_LRU,
	SIDE_MGLRU,
};

/**
 * struct arena - the caller sets the first four
 * @side: who pages it
 * @frames: its limit
 * @pages: its size
 * @read_ahead: leave read-ahead at its default, and not off
 * @base: where it is mapped
 * @pool: pagelab's
 * @in_core: Linux's: a byte for each page
 * @missing: the sum of what Linux held below its limit, over @nr_samples
 * @limit: the cgroup's
 * @resident_total: the sum of the pages in memory, over @nr_samples
 * @nr_samples: calls of arena_sample()
 */
struct arena {
	enum side side;
	u64 frames;
	u64 pages;
	bool read_ahead;

	char *base;
	struct live_pool pool;
	unsigned char *in_core;
	s64 missing;
	u64 limit;
	u64 resident_total;
	u64 nr_samples;
};

/* What a run found. */
struct finding {
	struct cost cost;
	u64 major_faults;
	u64 written;
	double resident;
};

typedef struct finding (*arena_work)(struct arena *arena, const void *data);

/* Adds a series for each side that this kernel has, and returns how many. */
unsigned int row_add_sides(struct row *row, const struct bench *bench);

/* Does @work in a process of its own, with the benchmark's disk behind @arena. */
struct finding arena_run(const struct bench *bench, struct arena *arena, arena_work work,
			 const void *data);
u64 arena_major_faults(const struct arena *arena);
/* Turns a page back into an untouched one. */
void arena_discard(const struct arena *arena, u64 page);
/* Call this now and then once memory is full.  It keeps Linux's residency at @frames. */
void arena_sample(struct arena *arena);

/* Dies unless the machine has room to fill a pool of @frames. */
void bench_need_memory(u64 frames);
/* A temporary pool with the user's settings.  It evicts to RAM, or @slots pages of the disk. */
void bench_pool_open(const struct bench *bench, struct live_pool *pool, u64 frames, u64 slots);
/* Returns once the pool has gone, so unmap its regions first. */
void bench_pool_close(const struct bench *bench, struct live_pool *pool, bool on_disk);

char *map_region(const struct live_pool *pool, u64 pages);
char *map_private_region(const struct live_pool *pool, u64 pages);
/* Without huge pages.  @flags is MAP_SHARED or MAP_PRIVATE. */
char *map_anonymous(u64 pages, int flags);
void unmap_pages(char *base, u64 pages);

/* Linux does not write a page of zeros to swap, so a write never leaves one. */
static inline void touch(char *base, u64 page, bool write)
{
	u64 *word = (u64 *)(base + page * getpagesize());

	if (write)
		__atomic_store_n(word, page + 1, __ATOMIC_RELAXED);
	else if (__atomic_load_n(word, __ATOMIC_RELAXED) != page + 1)
		__builtin_trap();
}

static inline void fill(char *base, u64 pages)
{
	for (u64 page = 0; page < pages; page++)
		touch(base, page, true);
}

#endif
