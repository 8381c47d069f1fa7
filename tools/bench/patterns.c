// SPDX-License-Identifier: GPL-2.0
/* Workloads that are patterns: those of "pagelab gen", and ones that recency or change favours. */
#include <string.h>

#include "bench/script.h"
#include "experiment/gen/gen.h"
#include "lib/alloc.h"

/* The memory that the defaults of "pagelab gen" are made for. */
#define GEN_FRAMES	2048

static void generate(struct script *script, const char *name, u64 frames)
{
	const struct gen_shape *shape = gen_find_shape(name);
	struct gen_params params = shape->defaults;
	struct trace_ref ref;
	struct gen gen;

	params.seed += script->rng.state;
	params.writes = 0.25;
	params.pages = params.pages * frames / GEN_FRAMES;
	params.hot_pages = params.hot_pages * frames / GEN_FRAMES;
	params.references = params.references * frames / GEN_FRAMES;
	params.phase_length = params.phase_length * frames / GEN_FRAMES;
	gen_start(&gen, shape, &params);
	while (gen_read(&gen, &ref, 1))
		script_add(script, ref.page, ref.write);
}

static void loop(struct script *script, u64 frames)
{
	generate(script, "loop", frames);
}

static void zipf(struct script *script, u64 frames)
{
	generate(script, "zipf", frames);
}

static void scan(struct script *script, u64 frames)
{
	generate(script, "scan", frames);
}

static void phases(struct script *script, u64 frames)
{
	generate(script, "phases", frames);
}

const struct shape classic_shapes[] = {
	{ "loop", loop },
	{ "zipf", zipf },
	{ "scan", scan },
	{ "phases", phases },
	{}
};

static void add_passes(struct script *script, u64 first, u64 pages, u64 passes)
{
	for (u64 i = 0; i < passes * pages; i++)
		script_use(script, first + i % pages);
}

static void add_uniform(struct script *script, u64 first, u64 pages, u64 references)
{
	while (references--)
		script_use(script, first + rng_below(&script->rng, pages));
}

/* A large prime scatters the ranks, so that popular pages are not neighbours. */
static u64 popular(struct script *script, u64 pages, double alpha)
{
	return rng_zipf(&script->rng, pages, alpha) * 1000003 % pages;
}

static void long_loop(struct script *script, u64 frames)
{
	add_passes(script, 0, 3 * frames, 6);
}

/* No policy can do better or worse than another. */
static void uniform(struct script *script, u64 frames)
{
	add_uniform(script, 0, 2 * frames, 24 * frames);
}

/* Up and down, which is LRU's best case. */
static void zigzag(struct script *script, u64 frames)
{
	u64 pages = 3 * frames / 2;

	for (u64 i = 0; i < 16 * pages; i++)
		script_use(script, i / pages % 2 ? pages - 1 - i % pages : i % pages);
}

/* A working set that slides round a ring. */
static void drift(struct script *script, u64 frames)
{
	for (u64 i = 0; i < 96 * frames; i++)
		script_use(script, (i / 8 + rng_below(&script->rng, 3 * frames / 4)) % (3 * frames));
}

/* The more recently a page was used, the likelier it is to be next.  Nothing else matters. */
static void recency(struct script *script, u64 frames)
{
	u64 pages = 3 * frames;
	u32 *stack = xcalloc(pages, sizeof(*stack));

	for (u64 page = 0; page < pages; page++)
		stack[page] = page;
	for (u64 i = 0; i < 48 * frames; i++) {
		u64 depth = rng_below(&script->rng, 1 + rng_below(&script->rng, pages));
		u32 page;

		depth = rng_below(&script->rng, 1 + depth);
		page = stack[depth];
		memmove(stack + 1, stack, depth * sizeof(*stack));
		stack[0] = page;
		script_use(script, page);
	}
	free(stack);
}

/* Each page is written, read once a while later, and then is dead until the ring comes round. */
static void queue(struct script *script, u64 frames)
{
	u64 pages = 4 * frames, lag = frames / 3;

	for (u64 i = 0; i < 4 * pages; i++) {
		script_add(script, (i + lag) % pages, true);
		script_add(script, i % pages, false);
	}
}

/* Blocks are used hard and then dropped, so that frequency misleads. */
static void bursts(struct script *script, u64 frames)
{
	u64 block = frames / 4;

	for (int i = 0; i < 80; i++)
		add_passes(script, rng_below(&script->rng, 12) * block, block, 4);
}

/* Popularity that is dealt afresh five times. */
static void moving_zipf(struct script *script, u64 frames)
{
	u64 pages = 4 * frames;

	for (u64 i = 0; i < 60 * frames; i++)
		script_use(script, (popular(script, pages, 1) + i / (10 * frames) * frames / 3) % pages);
}

static void two_loops(struct script *script, u64 frames)
{
	u64 small = frames / 2, large = 3 * frames / 2;

	for (u64 i = 0; i < 10 * large; i++) {
		script_use(script, i % small);
		script_use(script, small + i % large);
	}
}

static void loop_then_phases(struct script *script, u64 frames)
{
	u64 set = 7 * frames / 8;

	add_passes(script, 0, 5 * frames / 4, 6);
	for (int i = 1; i < 9; i++)
		add_uniform(script, (i + 1) % 4 * set, set, 6 * set);
}

/* Every few turns of memory, the rule that was right becomes wrong. */
static void alternating(struct script *script, u64 frames)
{
	u64 set = 3 * frames / 4, large = 3 * frames / 2;

	for (int i = 0; i < 4; i++) {
		add_passes(script, 0, large, 3);
		add_uniform(script, large, set, 6 * set);
		add_uniform(script, large + set, set, 6 * set);
	}
}

static void zipf_with_scans(struct script *script, u64 frames)
{
	for (int i = 0; i < 6; i++) {
		for (u64 j = 0; j < 6 * frames; j++)
			script_use(script, popular(script, 2 * frames, 0.8));
		add_passes(script, (2 + i % 3 * 2) * frames, 3 * frames / 2, 1);
	}
}

const struct shape pattern_shapes[] = {
	{ "long-loop", long_loop },
	{ "two-loops", two_loops },
	{ "uniform", uniform },
	{ "zigzag", zigzag },
	{ "drift", drift },
	{ "recency", recency },
	{ "queue", queue },
	{ "bursts", bursts },
	{ "moving-zipf", moving_zipf },
	{ "zipf-with-scans", zipf_with_scans },
	{ "loop-then-phases", loop_then_phases },
	{ "alternating", alternating },
	{}
};
