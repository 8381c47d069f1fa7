// SPDX-License-Identifier: GPL-2.0
/* pagelab stat: prints a pool's counters, regions and fault latencies. */
#include <unistd.h>

#include "lib/command.h"
#include "lib/json.h"
#include "lib/message.h"
#include "pool/fields.h"
#include "pool/latency.h"
#include "pool/pool.h"

static void print_json(const struct live_pool *pool, const char *stat, char *regions,
		       const char *latency)
{
	char *settings = device_read(pool->fd, pool->name, "settings");
	struct json_writer json = { .out = stdout };
	struct table table;

	json_open_object(&json, NULL);
	json_put_string(&json, "pool", pool->name);
	json_put_u64(&json, "page_size", getpagesize());
	fields_put_json(&json, stat);
	json_open_object(&json, "settings");
	fields_put_json(&json, settings);
	json_close_object(&json);
	json_open_array(&json, "region_list");
	table_start(&table, regions);
	while (table_next_row(&table))
		table_put_json(&json, &table);
	json_close_array(&json);
	latency_put_json(&json, "latency", latency);
	json_close_object(&json);
	free(settings);
}

static int run_stat(int argc, char **argv)
{
	static const struct option known[] = { { "json", no_argument, NULL, 1 }, HELP_OPTION, {} };
	char *stat, *regions, *latency;
	struct live_pool pool;
	bool json = false;

	while (next_option(argc, argv, known) != -1)
		json = true;
	if (argc - optind > 1)
		die_usage("stat takes one pool, but got '%s' too", argv[optind + 1]);

	pool_open(&pool, optind < argc ? argv[optind] : PAGELAB_DEFAULT_POOL);
	stat = device_read(pool.fd, pool.name, "stat");
	regions = device_read(pool.fd, pool.name, "regions");
	latency = device_read(pool.fd, pool.name, "latency");
	if (json) {
		print_json(&pool, stat, regions, latency);
	} else {
		printf("%s\n%s\n", stat, regions);
		latency_print(stdout, latency);
	}
	free(stat);
	free(regions);
	free(latency);
	return EXIT_SUCCESS;
}

static struct command stat_command = {
	.name = "stat",
	.summary = "print a pool's counters, regions and fault latencies",
	.help = "Usage: pagelab stat [POOL] [--json]\n"
		"Print the counters, regions and fault latencies of POOL, or of 'default'.\n"
		"Sizes are in pages.\n\n"
		"  --json               print one JSON object, with the settings too\n",
	.run = run_stat,
};
REGISTER_COMMAND(stat_command);
