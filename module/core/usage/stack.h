/* SPDX-License-Identifier: GPL-2.0 */
/* An LRU stack of a sample of pages: see stack.c.  The pool's lock covers it. */
#ifndef PAGELAB_CORE_USAGE_STACK_H
#define PAGELAB_CORE_USAGE_STACK_H

#include <linux/bitops.h>
#include <linux/limits.h>

#define PAGELAB_STACK_DEPTH	224

/**
 * struct pagelab_sample - a page that stands for others
 * @index: the page
 * @region: the low bits of its region's id
 * @depth: 0 for the one that was used last
 * @used: it has been used since it was put there, at a time that is not known
 * @owed: a round took its bit, which the next reader is to find set
 */
struct pagelab_sample {
	u32 index;
	u16 region;
	u8 depth;
	bool used:1;
	bool owed:1;
};

/**
 * struct pagelab_stack - the samples, and the order in which they were last used
 * @step: one page in this many is a sample
 * @threshold: those whose hash is no more than this
 * @nr: in @samples
 * @taken: the depths that have a sample
 * @samples: in order of region and index
 */
struct pagelab_stack {
	u32 step;
	u32 threshold;
	u32 nr;
	DECLARE_BITMAP(taken, PAGELAB_STACK_DEPTH);
	struct pagelab_sample samples[PAGELAB_STACK_DEPTH];
};

#define pagelab_for_each_sample(stack, sample) \
	for ((sample) = (stack)->samples; (sample) < (stack)->samples + (stack)->nr; (sample)++)

/*
 * Multiples of the square root of 2 spread evenly, so any range of pages has its share
 * of samples.  So do those of the golden ratio, but policies pick their own pages with that.
 */
static inline bool pagelab_stack_samples(const struct pagelab_stack *stack, u32 index)
{
	return (index + 1) * 0x6a09e667U <= stack->threshold;
}

void pagelab_stack_set_step(struct pagelab_stack *stack, u32 step);
u32 pagelab_stack_place(const struct pagelab_stack *stack, u16 region, u32 index);
struct pagelab_sample *pagelab_stack_find(struct pagelab_stack *stack, u16 region, u32 index);
struct pagelab_sample *pagelab_stack_push(struct pagelab_stack *stack, u16 region, u32 index);
void pagelab_stack_raise(struct pagelab_stack *stack, struct pagelab_sample *sample);
u32 pagelab_stack_raise_used(struct pagelab_stack *stack,
			     void (*count)(struct pagelab_stack *stack, u32 depth));
void pagelab_stack_rename(struct pagelab_stack *stack, struct pagelab_sample *sample, u16 region);
void pagelab_stack_remove(struct pagelab_stack *stack, struct pagelab_sample *sample);
void pagelab_stack_remove_deepest(struct pagelab_stack *stack);
void pagelab_stack_remove_region(struct pagelab_stack *stack, u16 region);

#endif /* PAGELAB_CORE_USAGE_STACK_H */
