// SPDX-License-Identifier: GPL-2.0
/*
 * Finds how deep in LRU's stack each reference goes.
 *
 * Sampling follows SHARDS (Waldspurger et al., FAST 2015): a page's hash decides whether
 * it is sampled, and a sample of fixed size stands for the stack.  But one rate for the
 * whole stack says nothing of small pools, and lets one hot page decide the result.  So
 * the stack is cut into tiers.  The first has every page, and each of the others a quarter
 * of the share of the one before.  What falls out of a tier sinks into the next.
 *
 * SHARDS adjusts its counts to the true number of references at the end.  Here that goes
 * on all the time: a sampled page or reference weighs not 1 / rate, but as much as all
 * those that were passed over since the last.  That also puts a loop's cliff in its place.
 */
#include "experiment/gen/random.h"
#include "experiment/sim/depths.h"

/* Each seed gives a different first number, so no two pages share a key. */
static u64 key_of(u64 page)
{
	return rng_next(&(struct rng){ .state = page });
}

/* By the high bits, as a stack's table goes by the low ones. */
static bool samples(unsigned int tier, u64 key)
{
	return tier < NR_TIERS && key <= U64_MAX >> 2 * tier;
}

static void push(struct depths *depths, u64 key)
{
	struct stack_entry entry = { .key = key, .weight = 1 };
	struct tier *tier = depths->tiers;

	stack_push(&tier->stack, entry);
	while (depths->sampled && tier->stack.count > TIER_ENTRIES) {
		entry = stack_pop_bottom(&tier->stack);
		if (++tier == depths->tiers + NR_TIERS)
			return;
		tier->arrivals += entry.weight;
		if (!samples(tier - depths->tiers, entry.key))
			return;
		entry.weight = tier->arrivals < MAX_STACK_WEIGHT ? tier->arrivals : MAX_STACK_WEIGHT;
		tier->arrivals -= entry.weight;
		stack_push(&tier->stack, entry);
	}
}

/*
 * Pools that miss fill the highest hole, if they reach it.  Pools that hit keep all their
 * holes, so then that one moves down to where the page was.
 */
static void take_out(struct stack *stack, u32 place, bool filled_hole)
{
	if (!filled_hole && !stack->nr_holes) {
		stack_remove(stack, place);
		return;
	}
	stack_make_hole(stack, place);
	if (!filled_hole)
		stack_close_hole(stack);
}

struct hits depths_use_page(struct depths *depths, u64 page)
{
	u64 key = key_of(page), references = 1, above = 0;
	bool filled_hole = false;
	struct hits hits = {};

	for (unsigned int n = 0; n < (depths->sampled ? NR_TIERS : 1); n++) {
		struct tier *tier = &depths->tiers[n];
		u32 place;

		tier->searches += references;
		if (!samples(n, key))
			break;
		references = tier->searches;
		tier->searches = 0;
		above += tier->arrivals;

		place = stack_find(&tier->stack, key);
		if (place != NOT_IN_STACK) {
			hits.references = references;
			hits.depth = above + stack_weight_above(&tier->stack, place) + 1;
			take_out(&tier->stack, place, filled_hole);
			break;
		}
		filled_hole = filled_hole || stack_close_hole(&tier->stack);
		above += tier->stack.weight;
	}
	push(depths, key);
	return hits;
}

void depths_free_page(struct depths *depths, u64 page)
{
	u64 key = key_of(page);

	for (unsigned int n = 0; samples(n, key); n++) {
		u32 place = stack_find(&depths->tiers[n].stack, key);

		if (place != NOT_IN_STACK) {
			stack_make_hole(&depths->tiers[n].stack, place);
			return;
		}
	}
}

void depths_prefetch(const struct depths *depths, u64 next_page, u64 later_page)
{
	stack_prefetch(&depths->tiers[0].stack, key_of(next_page), key_of(later_page));
}

bool depths_are_exact(const struct depths *depths)
{
	return !depths->tiers[1].arrivals && !depths->tiers[1].stack.capacity;
}

void depths_free(struct depths *depths)
{
	for (unsigned int n = 0; n < NR_TIERS; n++)
		stack_free(&depths->tiers[n].stack);
}
