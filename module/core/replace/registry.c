// SPDX-License-Identifier: GPL-2.0
/* The policies and prefetchers that pools can choose from. */
#include <linux/errno.h>
#include <linux/mutex.h>
#include <linux/string.h>

#include "core/replace/registry.h"

/* Covers both of these.  Nests inside a pool's lock. */
static DEFINE_MUTEX(registry_lock);
static struct pagelab_registration registries[PAGELAB_NR_REGISTRIES][PAGELAB_MAX_POLICIES];
static u32 last_serial;

/* Names end up in file names and in tables. */
static bool valid_name(const char *name)
{
	size_t length = name ? strlen(name) : 0;

	return length && length < PAGELAB_NAME_SIZE &&
	       strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-_") == length;
}

/* The place of @name or, for NULL, an empty place. */
static int find_place(enum pagelab_registry which, const char *name)
{
	int n;

	for (n = 0; n < PAGELAB_MAX_POLICIES; n++) {
		const char *taken = registries[which][n].name;

		if (name ? taken && !strcmp(taken, name) : !taken)
			return n;
	}
	return -ENOENT;
}

static int add_entry(enum pagelab_registry which, struct pagelab_registration entry)
{
	int n, err = 0;

	if (!valid_name(entry.name) || !entry.description)
		return -EINVAL;

	mutex_lock(&registry_lock);
	entry.serial = ++last_serial;
	n = find_place(which, NULL);
	if (find_place(which, entry.name) >= 0)
		err = -EEXIST;
	else if (n < 0)
		err = -ENOSPC;
	else
		registries[which][n] = entry;
	mutex_unlock(&registry_lock);
	return err;
}

/* Not if another has the name, as after a failed attempt to add @type. */
static void remove_entry(enum pagelab_registry which, const char *name, const void *type)
{
	int n;

	mutex_lock(&registry_lock);
	n = find_place(which, name);
	if (n >= 0 && registries[which][n].type == type)
		registries[which][n].name = NULL;
	mutex_unlock(&registry_lock);
}

int pagelab_registry_add(const struct pagelab_policy_type *type, struct module *owner)
{
	const struct pagelab_tunable *tunable;

	pagelab_for_each_tunable(type, tunable)
		if (!valid_name(tunable->name) || tunable->min > tunable->max)
			return -EINVAL;
	if (!type->insert || !type->victim)
		return -EINVAL;
	return add_entry(PAGELAB_POLICIES, (struct pagelab_registration){
		.type = type, .name = type->name, .description = type->description, .owner = owner,
	});
}

void pagelab_registry_remove(const struct pagelab_policy_type *type)
{
	remove_entry(PAGELAB_POLICIES, type->name, type);
}

int pagelab_registry_add_prefetcher(const struct pagelab_prefetcher_type *type, struct module *owner)
{
	if (!type->fault || type->state_size > PAGELAB_MAX_PREFETCHER_STATE)
		return -EINVAL;
	return add_entry(PAGELAB_PREFETCHERS, (struct pagelab_registration){
		.prefetcher = type, .name = type->name, .description = type->description, .owner = owner,
	});
}

void pagelab_registry_remove_prefetcher(const struct pagelab_prefetcher_type *type)
{
	remove_entry(PAGELAB_PREFETCHERS, type->name, type);
}

bool pagelab_registry_get_in(enum pagelab_registry which, u32 n, struct pagelab_registration *entry)
{
	const struct pagelab_registration *places = registries[which];
	bool found;

	mutex_lock(&registry_lock);
	found = n < PAGELAB_MAX_POLICIES && places[n].name && try_module_get(places[n].owner);
	if (found)
		*entry = places[n];
	mutex_unlock(&registry_lock);
	return found;
}

void pagelab_registry_put(const struct pagelab_registration *entry)
{
	module_put(entry->owner);
}

int pagelab_registry_find_in(enum pagelab_registry which, const char *name)
{
	int n;

	mutex_lock(&registry_lock);
	n = find_place(which, name);
	mutex_unlock(&registry_lock);
	return n;
}
