// SPDX-License-Identifier: GPL-2.0
/* The cost of a major fault, with the eviction that it causes, against Linux's swap. */
#include <fcntl.h>
#include <sys/mman.h>

#include "bench/arena.h"
#include "experiment/gen/random.h"
#include "lib/message.h"

#define ROUNDS		5
#define FRAMES		512
#define OVERCOMMIT	8
#define REFERENCES	1024
/* A counted round has to last for several ticks, whose sampling is part of the cost. */
#define COUNTED_REFERENCES	32768

struct plan {
	u64 references;
	bool write;
};

/* At random, which no policy and no read-ahead can help. */
static void touch_at_random(struct arena *arena, struct rng *rng, u64 references, bool write)
{
	while (references--)
		touch(arena->base, rng_below(rng, arena->pages), write);
}

static struct finding take_faults(struct arena *arena, const void *data)
{
	const struct plan *plan = data;
	struct finding finding = {};
	struct rng rng = {};
	struct meter meter;

	/* Then replace what that left in memory, all of which is dirty. */
	fill(arena->base, arena->pages);
	touch_at_random(arena, &rng, arena->frames, plan->write);

	finding.major_faults = -arena_major_faults(arena);
	meter = meter_start(arena->side == SIDE_PAGELAB ? &arena->pool : NULL);
	touch_at_random(arena, &rng, plan->references, plan->write);
	finding.cost = meter_stop(&meter);
	finding.major_faults += arena_major_faults(arena);
	return finding;
}

static struct cost read_directly(const char *disk, u64 pages, u64 reads)
{
	int fd = open(disk, O_RDONLY | O_DIRECT | O_CLOEXEC);
	char *buffer = map_anonymous(1, MAP_PRIVATE);
	struct meter meter = meter_start(NULL);
	struct rng rng = {};
	struct cost cost;

	for (u64 i = 0; i < reads; i++)
		if (pread(fd, buffer, getpagesize(), rng_below(&rng, pages) * getpagesize()) < 0)
			die("cannot read %s: %m", disk);
	cost = meter_stop(&meter);
	unmap_pages(buffer, 1);
	close(fd);
	return cost;
}

static void compare(struct bench *bench, const char *name, bool write)
{
	struct row *row = cost_row(bench, name, COST_OF_ONE, 0.8);
	struct plan plan = {
		.references = bench_size(bench, bench->counted ? COUNTED_REFERENCES : REFERENCES),
		.write = write,
	};
	unsigned int nr_sides = row_add_sides(row, bench);
	u64 reads = bench_size(bench, REFERENCES / 2);

	row_add_series(row, "direct-read", ROLE_CONTEXT);
	row->frames = bench->quick ? FRAMES / 4 : FRAMES;
	for_each_round(bench, ROUNDS) {
		struct arena arena = {
			.frames = row->frames,
			.pages = OVERCOMMIT * row->frames,
			.read_ahead = true,
		};

		for (arena.side = 0; arena.side < nr_sides; arena.side++) {
			struct finding finding = arena_run(bench, &arena, take_faults, &plan);

			row_add_cost(row, arena.side, finding.cost, finding.major_faults);
		}
		row_add_cost(row, nr_sides, read_directly(bench->disk, arena.pages, reads), reads);
	}
	row_show(&bench->results, row);
}

void bench_major_fault(struct bench *bench)
{
	compare(bench, "reading", false);
	compare(bench, "writing", true);
}
