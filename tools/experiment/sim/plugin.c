// SPDX-License-Identifier: GPL-2.0
/* The simulator's policies: those built in, and those of shared objects. */
#include <dlfcn.h>

#include "core/replace/registry.h"
#include "experiment/sim/sim.h"
#include "lib/message.h"

/* The core distrusts the victims of a policy that has an owner. */
struct module {
	const char *path;
	unsigned int nr_policies;
};

static struct module plugin;

int pagelab_register_policy(const struct pagelab_policy_type *type, struct module *owner)
{
	int error = pagelab_registry_add(type, plugin.path ? &plugin : NULL);
	const char *source = plugin.path ?: "a built-in policy";

	if (error == -EEXIST)
		die("%s: there is a policy called '%s' already", source, type->name);
	if (error == -ENOSPC)
		die("%s: there is room for only %d policies", source, PAGELAB_MAX_POLICIES);
	if (error)
		die("%s: a policy needs .description, .insert and .victim, tunables whose min is\n"
		    "not above their max, and names of a-z, 0-9, '-' and '_'", source);
	plugin.nr_policies++;
	return 0;
}

void sim_load_plugin(const char *path)
{
	char file[PATH_MAX];

	/* Without a slash, dlopen() would search the system's libraries. */
	snprintf(file, sizeof(file), "%s%s", strchr(path, '/') ? "" : "./", path);
	if (dlopen(file, RTLD_NOW | RTLD_NOLOAD))
		return;
	plugin = (struct module){ .path = path };
	if (!dlopen(file, RTLD_NOW))
		die("cannot load the plug-in: %s", dlerror());
	if (!plugin.nr_policies)
		die("%s has no policy: its source must end with PAGELAB_POLICY()", path);
}

void sim_add_all_policies(struct experiment *experiment)
{
	struct pagelab_registration entry;

	for (u32 n = 0; pagelab_registry_get(n, &entry); n++)
		experiment_add_policy(experiment, entry.type->name);
}
