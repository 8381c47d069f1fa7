/* SPDX-License-Identifier: GPL-2.0 */
/* A picture made of panels, one below the other, that share a pool's time axis. */
#ifndef PAGELAB_REPORT_STACK_H
#define PAGELAB_REPORT_STACK_H

#include "view/report/recording.h"

/* In pixels: the room for the title, for a key or a heading above a panel, and for the time axis. */
#define STACK_TITLE	52
#define STACK_HEADING	36
#define STACK_AXIS	52

struct stack {
	struct plot plot;
	const struct pool_record *pool;
	unsigned int height, used;
};

/* @height is that of all the panels, with the room above each. */
void stack_begin(struct stack *stack, const struct pool_record *pool, unsigned int height,
		 const char *title);

/* A place @from_top pixels down, as gnuplot measures: from the bottom, as a part of the whole. */
double stack_y(const struct stack *stack, double from_top);

/* Sets up the next panel, @above pixels below the last. A plot command must follow. */
void stack_panel(struct stack *stack, unsigned int above, unsigned int height, const char *y_label);

/* Before the plot command: a y axis from 0 to @peak or more, with about @ticks steps. */
void stack_scale(struct stack *stack, double peak, unsigned int ticks);
void stack_title_region(struct stack *stack, const struct region_record *region);
void stack_show_key(struct stack *stack);

void stack_finish(struct stack *stack, struct page *page, const char *name,
		  const char *description);

/* Which of @bins equal parts of the time axis holds @time. */
static inline size_t time_bin(const struct pool_record *pool, double time, size_t bins)
{
	size_t bin = (time - pool->start) / (pool->end - pool->start) * bins;

	return bin < bins ? bin : bins - 1;
}

#endif
