/* SPDX-License-Identifier: GPL-2.0 */
/* Rows that compare a private region with Linux's private memory, a page at a time. */
#ifndef PAGELAB_BENCH_PRIVATE_H
#define PAGELAB_BENCH_PRIVATE_H

#include "bench/arena.h"

/* Works on a fresh mapping, and unmaps it.  @pool is NULL on Linux's side. */
typedef struct cost (*private_work)(const struct live_pool *pool, char *base, u64 pages,
				    const void *data);

void compare_with_private(struct bench *bench, const char *name, unsigned int rounds, u64 pages,
			  private_work work, const void *data);

#endif
