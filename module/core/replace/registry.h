/* SPDX-License-Identifier: GPL-2.0 */
/* The policies that pools can choose from.  These calls take a lock of their own. */
#ifndef PAGELAB_CORE_REPLACE_REGISTRY_H
#define PAGELAB_CORE_REPLACE_REGISTRY_H

#include "core/replace/types.h"

/* For pagelab_register_policy() and its opposite. */
int pagelab_registry_add(const struct pagelab_policy_type *type, struct module *owner);
void pagelab_registry_remove(const struct pagelab_policy_type *type);

/* Copy out place @n and pin its owner.  False if the place is empty. */
bool pagelab_registry_get(u32 n, struct pagelab_registration *entry);
void pagelab_registry_put(const struct pagelab_registration *entry);
/* The place of a policy, or -ENOENT. */
int pagelab_registry_find(const char *name);

#define pagelab_for_each_tunable(type, tunable)					\
	for ((tunable) = (type)->tunables;					\
	     (tunable) < (type)->tunables + PAGELAB_MAX_TUNABLES && (tunable)->name;	\
	     (tunable)++)

#endif /* PAGELAB_CORE_REPLACE_REGISTRY_H */
