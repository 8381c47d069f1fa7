// SPDX-License-Identifier: GPL-2.0
/* Prints the core's own tables: policies, prefetchers, allocation schemes and settings. */
#include "core/replace/registry.h"
#include "core/settings/settings.h"
#include "experiment/common/grid.h"
#include "experiment/sim/catalog.h"
#include "experiment/sim/machine.h"
#include "lib/json.h"
#include "lib/sim-only.h"

/* JSON is printed as it comes, and text is lined up section by section. */
struct catalog {
	struct json_writer *json;	/* NULL for text */
	bool started;
	const char *kind;
	struct grid grid;
};

static void start_section(struct catalog *catalog, const char *kind)
{
	grid_flush(&catalog->grid, stdout);
	catalog->kind = kind;
	if (catalog->json)
		return;
	if (catalog->started)
		putchar('\n');
	catalog->started = true;
	grid_add_column(&catalog->grid, ALIGN_LEFT, kind);
	grid_add_column(&catalog->grid, ALIGN_LEFT, "description");
}

static void open_entry(struct json_writer *json, const char *kind, const char *name,
		       const char *description)
{
	json_open_object(json, NULL);
	json_put_string(json, "kind", kind);
	json_put_string(json, "name", name);
	json_put_string(json, "description", description);
}

static void add_choice(struct catalog *catalog, const char *name, const char *description)
{
	if (catalog->json) {
		open_entry(catalog->json, catalog->kind, name, description);
		json_close_object(catalog->json);
	} else {
		grid_add(&catalog->grid, "%s", name);
		grid_add(&catalog->grid, "%s", description);
	}
}

/* @policy is NULL unless the setting is a policy's own. */
static void add_setting(struct catalog *catalog, const char *policy,
			const struct pagelab_setting *setting, u32 initial)
{
	char name[2 * PAGELAB_NAME_SIZE], value[PAGELAB_SETTING_SIZE], range[PAGELAB_MESSAGE_SIZE];
	const char *help = setting->spec.help ?: "";

	snprintf(name, sizeof(name), "%s%s%s", policy ?: "", policy ? "." : "", setting->spec.name);
	pagelab_setting_format(setting, initial, value);
	pagelab_setting_describe(setting, range, sizeof(range));

	if (catalog->json) {
		open_entry(catalog->json, policy ? "setting" : catalog->kind, name, help);
		json_put_string(catalog->json, "default", value);
		json_put_string(catalog->json, "values", range);
		json_close_object(catalog->json);
	} else if (policy) {
		grid_add(&catalog->grid, "%s", "");
		grid_add(&catalog->grid, "  %s=%s: %s (%s)", name, value, help, range);
	} else {
		grid_add(&catalog->grid, "%s=%s", name, value);
		grid_add(&catalog->grid, "%s (%s)", help,
			 setting == &pagelab_settings[PAGELAB_SET_POLICY] ? "any policy" :
			 setting == &pagelab_settings[PAGELAB_SET_PREFETCH] ? "any prefetcher" : range);
	}
}

/* Modules of their own may have added to the kernel's registry, of which @loaded is the report. */
static void add_loaded(struct catalog *catalog, enum pagelab_registry which, char *loaded)
{
	char *line;

	while ((line = strsep(&loaded, "\n"))) {
		const char *name = strsep(&line, "\t");

		if (line && pagelab_registry_find_in(which, name) < 0)
			add_choice(catalog, name, line);
	}
}

static void add_policies(struct catalog *catalog, char *loaded)
{
	const struct pagelab_tunable *tunable;
	struct pagelab_registration entry;

	start_section(catalog, "policy");
	for (u32 n = 0; pagelab_registry_get(n, &entry); n++) {
		add_choice(catalog, entry.type->name, entry.type->description);
		pagelab_for_each_tunable(entry.type, tunable)
			add_setting(catalog, entry.type->name,
				    &(struct pagelab_setting){ .spec = *tunable }, tunable->initial);
	}
	add_loaded(catalog, PAGELAB_POLICIES, loaded);

	start_section(catalog, "variable-space policy");
	for (int n = 0; n < NR_VARIABLE_POLICIES; n++)
		add_choice(catalog, variable_policies[n].name, variable_policies[n].description);
}

static void add_prefetchers(struct catalog *catalog, char *loaded)
{
	struct pagelab_registration entry;

	start_section(catalog, "prefetcher");
	for (u32 n = 0; pagelab_registry_get_in(PAGELAB_PREFETCHERS, n, &entry); n++)
		add_choice(catalog, entry.name, entry.description);
	add_loaded(catalog, PAGELAB_PREFETCHERS, loaded);
}

static void add_allocations(struct catalog *catalog)
{
	start_section(catalog, "allocation");
	for (u32 n = 0; n < PAGELAB_NR_ALLOCATIONS; n++)
		add_choice(catalog, pagelab_allocations[n]->name, pagelab_allocations[n]->description);
}

static void add_settings(struct catalog *catalog)
{
	/* Only a pool knows all of the defaults. */
	struct machine *machine = machine_new(PAGELAB_LIVE,
					      pagelab_settings[PAGELAB_SET_FRAMES].spec.initial, 1, 0);

	start_section(catalog, "setting");
	for (u32 id = 0; id < PAGELAB_NR_SETTINGS; id++)
		add_setting(catalog, NULL, &pagelab_settings[id], machine->pool.given[id]);
	machine_free(machine);

	start_section(catalog, "region setting");
	for (u32 id = 0; id < PAGELAB_NR_LIMITS; id++)
		add_setting(catalog, NULL, &pagelab_limits[id], pagelab_limits[id].spec.initial);
}

void sim_print_catalog(enum catalog_part parts, bool json, char *policies, char *prefetchers)
{
	struct json_writer writer = { .out = stdout };
	struct catalog catalog = { .json = json ? &writer : NULL };

	if (parts & CATALOG_POLICIES)
		add_policies(&catalog, policies);
	if (parts & CATALOG_PREFETCHERS)
		add_prefetchers(&catalog, prefetchers);
	if (parts & CATALOG_ALLOCATIONS)
		add_allocations(&catalog);
	if (parts & CATALOG_SETTINGS)
		add_settings(&catalog);
	grid_flush(&catalog.grid, stdout);
}
