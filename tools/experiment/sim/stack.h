/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An LRU stack, or a stretch of one, that tells a page's depth in O(log n).
 *
 * With N frames, LRU holds the pages among the top N entries (Mattson et al., 1970).  A
 * page that is freed leaves a hole: an empty frame, in each pool that reaches so deep.
 * An entry has a weight, which is how many entries of the whole stack it stands for.
 */
#ifndef PAGELAB_SIM_STACK_H
#define PAGELAB_SIM_STACK_H

#include "lib/util.h"

#define MAX_STACK_WEIGHT	INT32_MAX
#define NOT_IN_STACK		UINT32_MAX

/* @key is a well-mixed hash that no other page has.  An entry that is gone has no @weight. */
struct stack_entry {
	u64 key;
	u32 weight : 31;
	u32 is_hole : 1;
} __packed;

/**
 * struct stack - all zeros is an empty one.  A place is an index in @entries.
 * @entries: from the bottom up.  Those that are gone stay until it is full.
 * @capacity: of @entries
 * @bottom: no entry is below this place
 * @top: the next place to be used
 * @count: the entries that are not gone, holes included
 * @weight: of them all
 * @sums: a Fenwick tree of the weights of blocks of places
 * @table: hashes a key to its latest place, plus 1
 * @holes: their places, in a heap with the highest first
 * @nr_holes: in @holes
 */
struct stack {
	struct stack_entry *entries;
	u32 capacity;
	u32 bottom;
	u32 top;
	u32 count;
	u64 weight;
	u64 *sums;
	u32 *table;
	u32 *holes;
	u32 nr_holes;
};

/* The page's place, which lasts until the next push, or NOT_IN_STACK. */
u32 stack_find(const struct stack *stack, u64 key);
u64 stack_weight_above(const struct stack *stack, u32 place);
/* Has the processor fetch what it takes to find two pages, one soon and one after that. */
void stack_prefetch(const struct stack *stack, u64 next_key, u64 later_key);

/* A page must not be in the stack already. */
void stack_push(struct stack *stack, struct stack_entry entry);
/* Takes out the bottom entry.  There must be one. */
struct stack_entry stack_pop_bottom(struct stack *stack);
/* These two take the place of a page. */
void stack_remove(struct stack *stack, u32 place);
void stack_make_hole(struct stack *stack, u32 place);
/* Takes out the highest hole.  False if there is none. */
bool stack_close_hole(struct stack *stack);

void stack_free(struct stack *stack);

#endif
