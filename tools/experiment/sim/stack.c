// SPDX-License-Identifier: GPL-2.0
/*
 * An LRU stack as a log: a push appends, and a removal only clears a weight.  So a depth
 * is a sum of weights.  When the log is full it is packed, and gets as much room again.
 */
#include <string.h>

#include "experiment/sim/stack.h"
#include "lib/alloc.h"
#include "lib/message.h"

#define BLOCK		16
#define MAX_ENTRIES	(1U << 30)

static void add_weight(struct stack *stack, u32 place, s64 weight)
{
	for (u32 n = place / BLOCK + 1; n <= stack->capacity / BLOCK; n += n & -n)
		stack->sums[n] += weight;
	stack->weight += weight;
}

u64 stack_weight_above(const struct stack *stack, u32 place)
{
	u64 rest = 0;

	for (u32 n = place / BLOCK; n; n &= n - 1)
		rest += stack->sums[n];
	for (u32 n = place - place % BLOCK; n <= place; n++)
		rest += stack->entries[n].weight;
	return stack->weight - rest;
}

/* The table has two cells for each place. */
static u64 first_cell(const struct stack *stack, u64 key)
{
	return (u64)(u32)key * stack->capacity >> 31;
}

/* A cell is never emptied, but by pack(). */
static u32 *find_cell(const struct stack *stack, u64 key)
{
	u64 size = 2ULL * stack->capacity, n = first_cell(stack, key);

	while (stack->table[n] && stack->entries[stack->table[n] - 1].key != key)
		n = n + 1 < size ? n + 1 : 0;
	return &stack->table[n];
}

u32 stack_find(const struct stack *stack, u64 key)
{
	u32 cell = stack->count ? *find_cell(stack, key) : 0;

	if (!cell || !stack->entries[cell - 1].weight || stack->entries[cell - 1].is_hole)
		return NOT_IN_STACK;
	return cell - 1;
}

void stack_prefetch(const struct stack *stack, u64 next_key, u64 later_key)
{
	u32 cell = stack->capacity ? stack->table[first_cell(stack, next_key)] : 0;

	if (cell)
		__builtin_prefetch(&stack->entries[cell - 1]);
	if (stack->capacity)
		__builtin_prefetch(&stack->table[first_cell(stack, later_key)]);
}

void stack_make_hole(struct stack *stack, u32 place)
{
	u32 n = stack->nr_holes++;

	stack->entries[place].is_hole = true;
	for (; n && stack->holes[(n - 1) / 2] < place; n = (n - 1) / 2)
		stack->holes[n] = stack->holes[(n - 1) / 2];
	stack->holes[n] = place;
}

void stack_remove(struct stack *stack, u32 place)
{
	add_weight(stack, place, -(s64)stack->entries[place].weight);
	stack->entries[place].weight = 0;
	stack->count--;
}

bool stack_close_hole(struct stack *stack)
{
	u32 *holes = stack->holes, n = 0, last;

	/* Holes that have left by the bottom stay in the heap until they are all it has. */
	if (!stack->nr_holes || holes[0] < stack->bottom) {
		stack->nr_holes = 0;
		return false;
	}
	stack_remove(stack, holes[0]);

	last = holes[--stack->nr_holes];
	for (u32 child = 1; child < stack->nr_holes; n = child, child = 2 * n + 1) {
		child += child + 1 < stack->nr_holes && holes[child + 1] > holes[child];
		if (holes[child] < last)
			break;
		holes[n] = holes[child];
	}
	holes[n] = last;
	return true;
}

static void append(struct stack *stack, struct stack_entry entry)
{
	u32 place = stack->top++;

	stack->entries[place] = entry;
	stack->count++;
	add_weight(stack, place, entry.weight);
	if (entry.is_hole)
		stack_make_hole(stack, place);
	else
		*find_cell(stack, entry.key) = place + 1;
}

static void *resize(void *array, size_t count, size_t size)
{
	return memset(xreallocarray(array, count, size), 0, count * size);
}

static void pack(struct stack *stack)
{
	struct stack old = *stack;
	struct stack_entry *entries;
	u32 capacity = (2 * old.count / BLOCK + 1) * BLOCK;

	if (old.count >= MAX_ENTRIES)
		die("too many pages for an exact curve: give --shards");
	if (capacity < old.capacity)
		capacity = old.capacity;
	entries = xreallocarray(old.entries, capacity, sizeof(*entries));
	*stack = (struct stack){
		.entries = entries,
		.capacity = capacity,
		.sums = resize(old.sums, capacity / BLOCK + 1, sizeof(*old.sums)),
		.table = resize(old.table, 2ULL * capacity, sizeof(*old.table)),
		.holes = xreallocarray(old.holes, capacity, sizeof(*old.holes)),
	};
	for (u32 place = old.bottom; place < old.top; place++) {
		if (place + BLOCK < old.top)
			__builtin_prefetch(&stack->table[first_cell(stack, entries[place + BLOCK].key)]);
		if (entries[place].weight)
			append(stack, entries[place]);
	}
}

void stack_push(struct stack *stack, struct stack_entry entry)
{
	if (stack->top == stack->capacity)
		pack(stack);
	append(stack, entry);
}

struct stack_entry stack_pop_bottom(struct stack *stack)
{
	struct stack_entry entry;

	while (!stack->entries[stack->bottom].weight)
		stack->bottom++;
	entry = stack->entries[stack->bottom];
	stack_remove(stack, stack->bottom++);
	return entry;
}

void stack_free(struct stack *stack)
{
	free(stack->entries);
	free(stack->sums);
	free(stack->table);
	free(stack->holes);
}
