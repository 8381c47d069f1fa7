// SPDX-License-Identifier: GPL-2.0
/* Dividing a window into ticks, in milliseconds or in references. */
#include "core/usage/usage.h"

static u32 next_tick_length(struct pagelab_timer *timer, const struct pagelab_pool *pool)
{
	u64 window = pagelab_setting(pool, WINDOW);
	u32 ticks = pagelab_window_ticks(pool);
	u32 phase = timer->phase % ticks;

	timer->phase = phase + 1;
	return window * (phase + 1) / ticks - window * phase / ticks;
}

void pagelab_timer_start(struct pagelab_timer *timer, const struct pagelab_pool *pool, u64 now)
{
	timer->phase = 0;
	timer->due = now + next_tick_length(timer, pool);
}

/* How many ticks have ended by @now.  More than a window's worth makes no difference. */
u32 pagelab_timer_expire(struct pagelab_timer *timer, const struct pagelab_pool *pool, u64 now)
{
	u32 ticks;

	for (ticks = 0; now >= timer->due; ticks++) {
		if (ticks == PAGELAB_WINDOW_TICKS)
			pagelab_timer_start(timer, pool, now);
		else
			timer->due += next_tick_length(timer, pool);
	}
	return min_t(u32, ticks, PAGELAB_WINDOW_TICKS);
}
