// SPDX-License-Identifier: GPL-2.0
/* Registering policies and prefetchers: the built-in ones, and those of other modules. */
#include <linux/export.h>

#include "core/replace/registry.h"
#include "kernel/upper/admin/admin.h"
#include "kernel/upper/entry/builtins.h"
#include "kernel/upper/entry/entry.h"

static const struct pagelab_policy_type *const *const policies[] = { PAGELAB_POLICY_ADDRESSES };
static const struct pagelab_prefetcher_type *const *const prefetchers[] = {
	PAGELAB_PREFETCHER_ADDRESSES
};

int __init pagelab_register_builtins(void)
{
	int err = 0;
	size_t i;

	for (i = 0; !err && i < ARRAY_SIZE(policies); i++)
		err = pagelab_register_policy(*policies[i], NULL);
	for (i = 0; !err && i < ARRAY_SIZE(prefetchers); i++)
		err = pagelab_register_prefetcher(*prefetchers[i], NULL);
	return err;
}

static int explain(int err, const char *kind, const char *name, const char *needs)
{
	if (err == -EINVAL)
		pr_err("pagelab: cannot register the %s '%s': it needs a description, %s, and names of a-z, 0-9, - and _\n",
		       kind, name ?: "", needs);
	else if (err)
		pr_err("pagelab: cannot register the %s '%s': %s\n", kind, name,
		       err == -EEXIST ? "that name is taken" : "there are too many");
	return err;
}

int pagelab_register_policy(const struct pagelab_policy_type *type, struct module *owner)
{
	return explain(pagelab_pools_add_policy(type, owner), "policy", type->name,
		       "insert(), victim()");
}
EXPORT_SYMBOL_GPL(pagelab_register_policy);

void pagelab_unregister_policy(const struct pagelab_policy_type *type)
{
	pagelab_pools_remove_policy(type);
}
EXPORT_SYMBOL_GPL(pagelab_unregister_policy);

int pagelab_register_prefetcher(const struct pagelab_prefetcher_type *type, struct module *owner)
{
	return explain(pagelab_registry_add_prefetcher(type, owner), "prefetcher", type->name,
		       "fault(), at most 30 KiB of state");
}
EXPORT_SYMBOL_GPL(pagelab_register_prefetcher);

void pagelab_unregister_prefetcher(const struct pagelab_prefetcher_type *type)
{
	pagelab_registry_remove_prefetcher(type);
}
EXPORT_SYMBOL_GPL(pagelab_unregister_prefetcher);
