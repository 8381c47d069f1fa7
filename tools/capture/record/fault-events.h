/* SPDX-License-Identifier: GPL-2.0 */
/* Follows one pool's pagelab_fault events, in a tracefs instance of its own. */
#ifndef PAGELAB_RECORD_FAULT_EVENTS_H
#define PAGELAB_RECORD_FAULT_EVENTS_H

#include "lib/util.h"

struct fault {
	u64 time;
	u32 region;
	u32 page;
	bool write;
	bool zero;
};

struct fault_log;

/* @buffer_bytes is for each CPU. Dies on failure. */
struct fault_log *fault_log_open(const char *pool, u64 buffer_bytes);
void fault_log_close(struct fault_log *log);

/* Points @faults at the next batch, oldest first, and returns its length. Never waits. */
size_t fault_log_read(struct fault_log *log, const struct fault **faults);

/* Takes no more events. The next read returns all that are left. */
void fault_log_stop(struct fault_log *log);

#endif
