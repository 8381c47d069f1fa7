/* SPDX-License-Identifier: GPL-2.0 */
/* Follows what happens to one pool's pages, in a tracefs instance of its own. */
#ifndef PAGELAB_RECORD_EVENTS_H
#define PAGELAB_RECORD_EVENTS_H

#include "lib/util.h"

enum event_type {
	EVENT_FAULT,
	EVENT_MODIFIED,
	EVENT_DISCARD,
	EVENT_FORK,
	NR_EVENT_TYPES
};

/* The fields of its tracepoint; those that it lacks are 0. @serial orders equal times. */
struct event {
	u64 time;
	u64 serial;
	enum event_type type;
	u32 region;
	u32 page;
	u32 nr_pages;
	u32 parent;
	bool write;
};

struct event_log;

/* @buffer_bytes is for each CPU. Dies on failure. */
struct event_log *event_log_open(const char *pool, u64 buffer_bytes);
void event_log_close(struct event_log *log);

/* Points @events at the next batch, oldest first, and returns its length. Never waits. */
size_t event_log_read(struct event_log *log, const struct event **events);

/* Takes no more events. The next read returns all that are left. */
void event_log_stop(struct event_log *log);

/* How many events the kernel has overwritten before they were read. */
u64 event_log_overruns(const struct event_log *log);

#endif
