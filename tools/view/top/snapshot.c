// SPDX-License-Identifier: GPL-2.0
/* Reads the state of the pools, which may come and go meanwhile. */
#include <string.h>

#include "lib/alloc.h"
#include "pool/device.h"
#include "pool/fields.h"
#include "view/top/top.h"

const char *const column_names[NR_COLUMNS] = {
	[COLUMN_ID]		= "id",
	[COLUMN_QUOTA]		= "quota",
	[COLUMN_RESIDENT]	= "resident",
	[COLUMN_WORKING_SET]	= "working_set",
	[COLUMN_FAULT_RATE]	= "fault_rate",
};

static void parse_regions(struct pool_view *pool)
{
	struct table table;

	table_start(&table, pool->table);
	while (table_next_row(&table)) {
		struct region_view region = {
			.pid = table_u64(&table, "pid"),
			.size = table_u64(&table, "size"),
			.state = table_cell(&table, "state"),
			.command = table_cell(&table, "command"),
		};

		for (enum column column = 0; column < NR_COLUMNS; column++)
			region.value[column] = table_u64(&table, column_names[column]);
		pool->regions = xreallocarray(pool->regions, pool->nr_regions + 1, sizeof(region));
		pool->regions[pool->nr_regions++] = region;
	}
}

/* Both reports are in order of id. */
static void read_curves(struct pool_view *pool, int fd)
{
	char *text = device_read_curves(fd, pool->name);
	struct table table;
	size_t i = 0;

	if (!text)
		return;
	for (table_start(&table, text); table_next_row(&table);) {
		u64 id = table_u64(&table, "id");

		while (i < pool->nr_regions && pool->regions[i].value[COLUMN_ID] < id)
			i++;
		if (i < pool->nr_regions && pool->regions[i].value[COLUMN_ID] == id)
			miss_curve_add(&pool->regions[i].curve, table_u64(&table, "frames"),
				       table_u64(&table, "miss_rate"));
	}
	free(text);
}

static void free_pool(struct pool_view *pool)
{
	for (size_t i = 0; i < pool->nr_regions; i++)
		miss_curve_free(&pool->regions[i].curve);
	free(pool->name);
	free(pool->stat);
	free(pool->settings);
	free(pool->table);
	free(pool->regions);
}

static void add_pool(struct snapshot *snapshot, int fd, const char *name)
{
	struct pool_view pool = {
		.name = xstrdup(name),
		.stat = device_try_read(fd, name, "stat"),
		.settings = device_try_read(fd, name, "settings"),
		.table = device_try_read(fd, name, "regions"),
	};

	if (!pool.stat || !pool.settings || !pool.table) {
		free_pool(&pool);
		return;
	}
	parse_regions(&pool);
	read_curves(&pool, fd);
	snapshot->pools = xreallocarray(snapshot->pools, snapshot->nr_pools + 1, sizeof(pool));
	snapshot->pools[snapshot->nr_pools++] = pool;
}

void snapshot_free(struct snapshot *snapshot)
{
	for (size_t i = 0; i < snapshot->nr_pools; i++)
		free_pool(&snapshot->pools[i]);
	free(snapshot->pools);
}

void top_update(struct top *top)
{
	char *names, *rest, *name;

	snapshot_free(&top->before);
	top->before = top->now;
	top->now = (struct snapshot){ .time = monotonic_seconds() };

	for (char **wanted = top->wanted; *wanted; wanted++)
		add_pool(&top->now, top->fd, *wanted);
	if (*top->wanted)
		return;

	names = device_read(top->fd, "", "pools");
	for (rest = names; (name = strsep(&rest, "\n")) && *name;)
		add_pool(&top->now, top->fd, name);
	free(names);
}
