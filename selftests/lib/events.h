/* SPDX-License-Identifier: GPL-2.0 */
/* What the kernel says while a test runs: trace events, and lines in its log. */
#ifndef SELFTESTS_EVENTS_H
#define SELFTESTS_EVENTS_H

#include "lib/region.h"

/* Record a pool's events, named like "evict writeback". */
void events_start(const struct pool *pool, const char *names);
/* The events as text, one a line.  Fails the test if any was lost. */
char *events_stop(void);
/* The number after " @name=" in the line at @event. */
long event_field(const char *event, const char *name);

#define for_each_event(event, text, name) \
	for (event = text; (event = strstr(event, " pagelab_" name ":")); event++)

int log_open(void);
/* How many lines that contain @text were logged since the last call. */
long log_count(int log, const char *text);
/* Reading @page gives SIGBUS, and the log gives @cause for it. */
bool sigbus_says(const struct region *region, long page, const char *cause);

#endif /* SELFTESTS_EVENTS_H */
