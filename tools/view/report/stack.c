// SPDX-License-Identifier: GPL-2.0
/* A picture made of panels, one below the other, that share a pool's time axis. */
#include <math.h>

#include "view/report/stack.h"

/* In pixels. */
#define LEFT_MARGIN	84.0
#define RIGHT_MARGIN	16.0

double stack_y(const struct stack *stack, double from_top)
{
	return 1 - from_top / (stack->height + STACK_AXIS);
}

/* A picture that is saved with --svg has no page around it to say what it is. */
static void put_title(struct stack *stack, const char *title)
{
	char *setups = describe_setups(stack->pool);
	struct plot *plot = &stack->plot;

	plot_printf(plot, "set label %s at screen 0.5, screen %f center font '" PLOT_TITLE_FONT "'\n",
		    plot_quote(plot, title), stack_y(stack, 16));
	plot_printf(plot, "set label 'pool '.%s", plot_quote(plot, stack->pool->name));
	if (setups)
		plot_printf(plot, ".': '.%s", plot_quote(plot, setups));
	plot_printf(plot, " at screen 0.5, screen %f center\n", stack_y(stack, 38));
	free(setups);
}

void stack_begin(struct stack *stack, const struct pool_record *pool, unsigned int height,
		 const char *title)
{
	*stack = (struct stack){ .pool = pool, .height = STACK_TITLE + height, .used = STACK_TITLE };
	plot_begin(&stack->plot, PICTURE_WIDTH, stack->height + STACK_AXIS);
	put_title(stack, title);
	plot_printf(&stack->plot,
		    "set multiplot\n"
		    "set lmargin at screen %f\n"
		    "set rmargin at screen %f\n"
		    "set xrange [%.9f:%.9f]\n"
		    "set format x ''\n"
		    "set format y '%%.0f'\n",
		    LEFT_MARGIN / PICTURE_WIDTH, 1 - RIGHT_MARGIN / PICTURE_WIDTH,
		    pool->start, pool->end);
}

void stack_panel(struct stack *stack, unsigned int above, unsigned int height, const char *y_label)
{
	unsigned int top = stack->used + above;

	/* The title is drawn with the first panel. */
	if (stack->used > STACK_TITLE)
		plot_printf(&stack->plot, "unset label\n");
	stack->used = top + height;
	plot_printf(&stack->plot,
		    "unset key\n"
		    "set tmargin at screen %f\n"
		    "set bmargin at screen %f\n"
		    "set label '%s' at screen %f, graph 0.5 center rotate by 90\n"
		    "heading = %f\n",
		    stack_y(stack, top), stack_y(stack, stack->used), y_label,
		    16.0 / PICTURE_WIDTH, stack_y(stack, top - 14));
	if (stack->used == stack->height)
		plot_printf(&stack->plot,
			    "set format x '%%g'\n"
			    "set label 'time (seconds)' at graph 0.5, screen %f center\n",
			    stack_y(stack, stack->height + STACK_AXIS - 10));
}

void stack_scale(struct stack *stack, double peak, unsigned int ticks)
{
	double rough = fmax(peak / ticks, 1), unit = pow(10, floor(log10(rough)));
	double step = unit * (rough <= unit ? 1 : rough <= 2 * unit ? 2 : rough <= 5 * unit ? 5 : 10);

	plot_printf(&stack->plot, "set yrange [0:%f]\nset ytics %f\n", fmax(peak * 1.05, step), step);
}

void stack_title_region(struct stack *stack, const struct region_record *region)
{
	plot_printf(&stack->plot,
		    "set label 'region '.%s at graph 0, screen heading font '" PLOT_PANEL_FONT "'\n",
		    plot_quote(&stack->plot, region->label));
}

void stack_show_key(struct stack *stack)
{
	plot_printf(&stack->plot,
		    "set key at graph 1, screen %f right center horizontal maxrows 1\n",
		    stack_y(stack, STACK_TITLE + 14));
}

void stack_finish(struct stack *stack, struct page *page, const char *name,
		  const char *description)
{
	plot_printf(&stack->plot, "unset multiplot\n");
	page_picture(page, &stack->plot, name, description);
}
