/* SPDX-License-Identifier: GPL-2.0 */
/* Waiting: the top of the machine, since a wait has to know what the stores are doing. */
#ifndef PAGELAB_KERNEL_LOWER_WAIT_H
#define PAGELAB_KERNEL_LOWER_WAIT_H

#include "kernel/kfault.h"

/* deadlock.c */
bool pagelab_may_wait_for_itself(struct pagelab_pool *pool, struct pagelab_kfault *kfault);
bool pagelab_waits_for_itself(struct pagelab_pool *pool, struct pagelab_kfault *kfault);

#endif /* PAGELAB_KERNEL_LOWER_WAIT_H */
