/* SPDX-License-Identifier: GPL-2.0 */
/* The process's region. Both functions need mappings_lock(). */
#ifndef PAGELAB_PRELOAD_REGION_H
#define PAGELAB_PRELOAD_REGION_H

#include "lib/util.h"
#include "uapi/pagelab.h"

/* The fd to map, or -1 if the pool cannot be joined. */
int region_fd(void);

/* Returns 0, or -1 with errno set: to ENODEV if the device cannot be reached. */
int region_advise(enum pagelab_advice advice, uintptr_t start, uintptr_t end);

#endif
