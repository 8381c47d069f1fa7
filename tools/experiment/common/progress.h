/* SPDX-License-Identifier: GPL-2.0 */
/* A line of progress on standard error, if that is a terminal and the work takes a while. */
#ifndef PAGELAB_COMMON_PROGRESS_H
#define PAGELAB_COMMON_PROGRESS_H

#include "lib/util.h"

/* @share is from 0 to 1, or negative if the end is unknown. */
void progress_show(const char *verb, u64 references, double share);
void progress_clear(void);

/* After this, threads and child processes may call progress_add() for their part. */
void progress_expect(const char *verb, u64 references);
void progress_add(u64 references);

#endif
