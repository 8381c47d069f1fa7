// SPDX-License-Identifier: GPL-2.0
/* Registering policies: the built-in ones, and those of other modules. */
#include <linux/export.h>

#include "kernel/upper/admin/admin.h"
#include "kernel/upper/entry/builtins.h"
#include "kernel/upper/entry/entry.h"

static const struct pagelab_policy_type *const *const builtins[] = { PAGELAB_BUILTIN_ADDRESSES };

int __init pagelab_register_builtins(void)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(builtins); i++) {
		int err = pagelab_register_policy(*builtins[i], NULL);

		if (err)
			return err;
	}
	return 0;
}

int pagelab_register_policy(const struct pagelab_policy_type *type, struct module *owner)
{
	int err = pagelab_pools_add_policy(type, owner);

	if (err)
		pr_err("pagelab: cannot register the policy '%s': %s\n", type->name ?: "",
		       err == -EEXIST ? "that name is taken" :
		       err == -ENOSPC ? "there are too many" :
		       "it needs a description, insert(), victim(), and names of a-z, 0-9, - and _");
	return err;
}
EXPORT_SYMBOL_GPL(pagelab_register_policy);

void pagelab_unregister_policy(const struct pagelab_policy_type *type)
{
	pagelab_pools_remove_policy(type);
}
EXPORT_SYMBOL_GPL(pagelab_unregister_policy);
