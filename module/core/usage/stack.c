// SPDX-License-Identifier: GPL-2.0
/*
 * Mattson's LRU stack, for a sample of pages that a hash picks (SHARDS; Waldspurger
 * et al., 2015).  If one page in @step is a sample, then one that is used at depth d
 * would have needed about (d + 1) * step frames to stay in memory since its last use.
 *
 * A page that is freed leaves a hole, as the pages under it did once need that room.
 * A page that comes to the top pushes others down only as far as the first hole.
 */
#include <linux/bitmap.h>
#include <linux/string.h>

#include "core/debug.h"
#include "core/usage/stack.h"

#define DEPTH	PAGELAB_STACK_DEPTH

/* A larger @step drops samples, and those that stay close ranks. */
void pagelab_stack_set_step(struct pagelab_stack *stack, u32 step)
{
	struct pagelab_sample *sample, *kept = stack->samples;
	u8 closed[DEPTH];
	u32 depth, nr = 0;

	stack->step = step;
	stack->threshold = U32_MAX / step;
	pagelab_for_each_sample(stack, sample) {
		if (pagelab_stack_samples(stack, sample->index))
			*kept++ = *sample;
		else
			__clear_bit(sample->depth, stack->taken);
	}
	stack->nr = kept - stack->samples;

	for_each_set_bit(depth, stack->taken, DEPTH)
		closed[depth] = nr++;
	bitmap_zero(stack->taken, DEPTH);
	pagelab_for_each_sample(stack, sample) {
		sample->depth = closed[sample->depth];
		__set_bit(sample->depth, stack->taken);
	}
}

static u64 key(u16 region, u32 index)
{
	return (u64)region << 32 | index;
}

/* Where the page's sample is, or would go. */
u32 pagelab_stack_place(const struct pagelab_stack *stack, u16 region, u32 index)
{
	u32 low = 0, high = stack->nr;

	while (low < high) {
		u32 middle = (low + high) / 2;
		const struct pagelab_sample *sample = &stack->samples[middle];

		if (key(sample->region, sample->index) < key(region, index))
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

struct pagelab_sample *pagelab_stack_find(struct pagelab_stack *stack, u16 region, u32 index)
{
	u32 place = pagelab_stack_place(stack, region, index);
	struct pagelab_sample *sample = stack->samples + place;

	return place < stack->nr && sample->region == region && sample->index == index ? sample : NULL;
}

static void make_room_on_top(struct pagelab_stack *stack)
{
	u32 hole = find_first_zero_bit(stack->taken, DEPTH);
	struct pagelab_sample *sample, *end = stack->samples + stack->nr;

	__set_bit(hole, stack->taken);
	for (sample = stack->samples; sample < end; sample++)
		sample->depth += sample->depth < hole;
}

static struct pagelab_sample *insert(struct pagelab_stack *stack, struct pagelab_sample new)
{
	u32 place = pagelab_stack_place(stack, new.region, new.index);
	struct pagelab_sample *sample = stack->samples + place;

	memmove(sample + 1, sample, (stack->nr++ - place) * sizeof(*sample));
	*sample = new;
	__set_bit(new.depth, stack->taken);
	return sample;
}

/* The stack must not be full, nor have the page. */
struct pagelab_sample *pagelab_stack_push(struct pagelab_stack *stack, u16 region, u32 index)
{
	VM_WARN_ON_ONCE(stack->nr == DEPTH);

	make_room_on_top(stack);
	return insert(stack, (struct pagelab_sample){ .index = index, .region = region });
}

void pagelab_stack_raise(struct pagelab_stack *stack, struct pagelab_sample *sample)
{
	__clear_bit(sample->depth, stack->taken);
	make_room_on_top(stack);
	sample->depth = 0;
	sample->used = false;
}

/*
 * Raise all the samples that are marked as used, and @count the depth of each.  The order
 * of their uses is not known, so half of those under a sample are taken to have passed it.
 * Returns how many there were.
 */
u32 pagelab_stack_raise_used(struct pagelab_stack *stack,
			     void (*count)(struct pagelab_stack *stack, u32 depth))
{
	DECLARE_BITMAP(used, DEPTH) = {};
	u32 depth, nr = 0, rank = 0, holes = 0;
	struct pagelab_sample *sample;
	u8 moved[DEPTH];

	pagelab_for_each_sample(stack, sample) {
		if (sample->used) {
			__set_bit(sample->depth, used);
			__clear_bit(sample->depth, stack->taken);
			nr++;
		}
	}
	if (!nr)
		return 0;

	for (depth = 0; rank < nr || holes < nr; depth++) {
		if (test_bit(depth, stack->taken)) {
			moved[depth] = depth + nr - holes;
			continue;
		}
		if (test_bit(depth, used)) {
			moved[depth] = rank++;
			count(stack, depth + (nr - rank) / 2);
		}
		if (holes < nr) {
			__set_bit(depth, stack->taken);
			holes++;
		}
	}
	pagelab_for_each_sample(stack, sample) {
		if (sample->depth < depth)
			sample->depth = moved[sample->depth];
		sample->used = false;
	}
	return nr;
}

static void remove_range(struct pagelab_stack *stack, u32 first, u32 end)
{
	u32 place;

	for (place = first; place < end; place++)
		__clear_bit(stack->samples[place].depth, stack->taken);
	memmove(stack->samples + first, stack->samples + end,
		(stack->nr - end) * sizeof(*stack->samples));
	stack->nr -= end - first;
}

void pagelab_stack_remove(struct pagelab_stack *stack, struct pagelab_sample *sample)
{
	remove_range(stack, sample - stack->samples, sample - stack->samples + 1);
}

/* The page passes to @region, which must have no sample at that index. */
void pagelab_stack_rename(struct pagelab_stack *stack, struct pagelab_sample *sample, u16 region)
{
	struct pagelab_sample renamed = *sample;

	renamed.region = region;
	pagelab_stack_remove(stack, sample);
	insert(stack, renamed);
}

/* Of a stack that is full. */
void pagelab_stack_remove_deepest(struct pagelab_stack *stack)
{
	struct pagelab_sample *sample = stack->samples;

	while (sample->depth != DEPTH - 1)
		sample++;
	pagelab_stack_remove(stack, sample);
}

void pagelab_stack_remove_region(struct pagelab_stack *stack, u16 region)
{
	remove_range(stack, pagelab_stack_place(stack, region, 0),
		     pagelab_stack_place(stack, region, U32_MAX));
}
