// SPDX-License-Identifier: GPL-2.0
/* pagelab list: shows the policies, the allocation schemes and the settings. */
#include <string.h>
#include <unistd.h>

#include "experiment/sim/sim.h"
#include "lib/command.h"
#include "lib/message.h"
#include "pool/device.h"

enum { OPTION_PLUGIN = 1 };

static enum catalog_part parse_part(const char *word)
{
	if (!strcmp(word, "policies"))
		return CATALOG_POLICIES;
	if (!strcmp(word, "allocations"))
		return CATALOG_ALLOCATIONS;
	if (!strcmp(word, "settings"))
		return CATALOG_SETTINGS;
	die_usage("cannot list '%s': there are policies, allocations and settings", word);
}

static char *loaded_policies(void)
{
	char *policies;
	int fd;

	if (access(PAGELAB_DEVICE, R_OK | W_OK))
		return NULL;
	fd = device_open();
	policies = device_try_read(fd, "", "policies");
	close(fd);
	return policies;
}

static int run_list(int argc, char **argv)
{
	static const struct option known[] = {
		{ "json", no_argument, NULL, OPTION_JSON },
		{ "plugin", required_argument, NULL, OPTION_PLUGIN },
		HELP_OPTION,
		{}
	};
	enum catalog_part parts = 0;
	bool json = false;
	char *loaded;
	int option;

	while ((option = next_option(argc, argv, known)) != -1) {
		if (option == OPTION_PLUGIN)
			sim_load_plugin(optarg);
		else
			json = true;
	}
	while (optind < argc)
		parts |= parse_part(argv[optind++]);

	loaded = loaded_policies();
	sim_print_catalog(parts ?: CATALOG_ALL, json, loaded);
	free(loaded);
	return EXIT_SUCCESS;
}

static struct command list_command = {
	.name = "list",
	.summary = "show the policies, allocation schemes and settings",
	.help = "Usage: pagelab list [policies|allocations|settings]... [OPTION]...\n"
		"Show what --policy, --allocation and --set take. A setting is shown as\n"
		"NAME=DEFAULT. Where a live pool counts milliseconds, sim and replay --exact\n"
		"count references, and their default allocation is global.\n\n"
		"  --plugin FILE.so     include a policy that was built outside the tree\n"
		"  --json               print one JSON object for each\n",
	.run = run_list,
};
REGISTER_COMMAND(list_command);
