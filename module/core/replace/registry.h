/* SPDX-License-Identifier: GPL-2.0 */
/* The policies and prefetchers that pools can choose from.  These calls have their own lock. */
#ifndef PAGELAB_CORE_REPLACE_REGISTRY_H
#define PAGELAB_CORE_REPLACE_REGISTRY_H

#include "core/replace/types.h"

/* For pagelab_register_policy() and its opposite. */
int pagelab_registry_add(const struct pagelab_policy_type *type, struct module *owner);
void pagelab_registry_remove(const struct pagelab_policy_type *type);
/* Likewise for pagelab_register_prefetcher(). */
int pagelab_registry_add_prefetcher(const struct pagelab_prefetcher_type *type, struct module *owner);
void pagelab_registry_remove_prefetcher(const struct pagelab_prefetcher_type *type);

/* Copy out place @n and pin its owner.  False if the place is empty. */
bool pagelab_registry_get_in(enum pagelab_registry which, u32 n, struct pagelab_registration *entry);
void pagelab_registry_put(const struct pagelab_registration *entry);
/* The place of @name, or -ENOENT. */
int pagelab_registry_find_in(enum pagelab_registry which, const char *name);

static inline bool pagelab_registry_get(u32 n, struct pagelab_registration *entry)
{
	return pagelab_registry_get_in(PAGELAB_POLICIES, n, entry);
}

static inline int pagelab_registry_find(const char *name)
{
	return pagelab_registry_find_in(PAGELAB_POLICIES, name);
}

#define pagelab_for_each_tunable(type, tunable)					\
	for ((tunable) = (type)->tunables;					\
	     (tunable) < (type)->tunables + PAGELAB_MAX_TUNABLES && (tunable)->name;	\
	     (tunable)++)

#endif /* PAGELAB_CORE_REPLACE_REGISTRY_H */
