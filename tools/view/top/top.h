/* SPDX-License-Identifier: GPL-2.0 */
/* pagelab top: snapshot.c reads the module, layout.c makes lines, screen.c shows them. */
#ifndef PAGELAB_TOP_TOP_H
#define PAGELAB_TOP_TOP_H

#include "lib/clock.h"
#include "lib/miss-curve.h"
#include "lib/util.h"

enum column {
	COLUMN_ID,
	COLUMN_QUOTA,
	COLUMN_RESIDENT,
	COLUMN_WORKING_SET,
	COLUMN_FAULT_RATE,
	NR_COLUMNS,
};

/* The columns to sort by, as the module names them. */
extern const char *const column_names[NR_COLUMNS];

struct region_view {
	u64 value[NR_COLUMNS];
	u64 pid, size;
	const char *state, *command;
	struct miss_curve curve;
};

struct pool_view {
	char *name;
	char *stat, *settings;
	char *table;		/* holds the strings of @regions */
	struct region_view *regions;
	size_t nr_regions;
};

struct snapshot {
	double time;
	struct pool_view *pools;
	size_t nr_pools;
};

struct top {
	int fd;
	char **wanted;		/* names of pools, up to a NULL; none means all */
	double delay;
	u64 count;		/* of updates; 0 for no end */
	enum column order;
	bool bytes;
	struct snapshot now, before;
};

/* Takes a new snapshot, and keeps the last one for the rates. */
void top_update(struct top *top);
void snapshot_free(struct snapshot *snapshot);

enum line_style {
	LINE_PLAIN,
	LINE_POOL,
	LINE_HEADER,
	LINE_STARVED,		/* a region that faults too often */
	LINE_STOPPED,		/* one that is not running */
};

/* Calls @emit for each line of the display, from the top. */
typedef void emit_fn(void *data, enum line_style style, const char *text);
void top_layout(struct top *top, emit_fn *emit, void *data);

void top_run_screen(struct top *top);

#endif
