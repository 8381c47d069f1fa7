/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PAGELAB_SIM_LINUX_SCHED_CLOCK_H
#define PAGELAB_SIM_LINUX_SCHED_CLOCK_H

#include <linux/types.h>

/* The core's own work takes no time in a simulation. */
static inline u64 local_clock(void)
{
	return 0;
}

#endif
