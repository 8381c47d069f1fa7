/* SPDX-License-Identifier: GPL-2.0 */
/* A simulated pool has nobody to give way to. */
#ifndef PAGELAB_SIM_LINUX_SCHED_H
#define PAGELAB_SIM_LINUX_SCHED_H

static inline void cond_resched(void)
{
}

#endif
