// SPDX-License-Identifier: GPL-2.0
/* The policies that pools can choose from. */
#include <linux/errno.h>
#include <linux/mutex.h>
#include <linux/string.h>

#include "core/replace/registry.h"

/* Covers both of these.  Nests inside a pool's lock. */
static DEFINE_MUTEX(registry_lock);
static struct pagelab_registration registry[PAGELAB_MAX_POLICIES];
static u32 last_serial;

/* Names end up in file names and in tables. */
static bool valid_name(const char *name)
{
	size_t length = name ? strlen(name) : 0;

	return length && length < PAGELAB_NAME_SIZE &&
	       strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-_") == length;
}

static bool valid_type(const struct pagelab_policy_type *type)
{
	const struct pagelab_tunable *tunable;

	pagelab_for_each_tunable(type, tunable)
		if (!valid_name(tunable->name) || tunable->min > tunable->max)
			return false;
	return valid_name(type->name) && type->description && type->insert && type->victim;
}

/* The place of the policy called @name or, for NULL, an empty place. */
static int find_place(const char *name)
{
	int n;

	for (n = 0; n < PAGELAB_MAX_POLICIES; n++) {
		const struct pagelab_policy_type *type = registry[n].type;

		if (name ? type && !strcmp(type->name, name) : !type)
			return n;
	}
	return -ENOENT;
}

int pagelab_registry_add(const struct pagelab_policy_type *type, struct module *owner)
{
	int n, err = 0;

	if (!valid_type(type))
		return -EINVAL;

	mutex_lock(&registry_lock);
	n = find_place(NULL);
	if (find_place(type->name) >= 0)
		err = -EEXIST;
	else if (n < 0)
		err = -ENOSPC;
	else
		registry[n] = (struct pagelab_registration){ type, owner, ++last_serial };
	mutex_unlock(&registry_lock);
	return err;
}

void pagelab_registry_remove(const struct pagelab_policy_type *type)
{
	int n;

	mutex_lock(&registry_lock);
	n = find_place(type->name);
	if (n >= 0 && registry[n].type == type)
		registry[n].type = NULL;
	mutex_unlock(&registry_lock);
}

bool pagelab_registry_get(u32 n, struct pagelab_registration *entry)
{
	bool found;

	mutex_lock(&registry_lock);
	found = n < PAGELAB_MAX_POLICIES && registry[n].type && try_module_get(registry[n].owner);
	if (found)
		*entry = registry[n];
	mutex_unlock(&registry_lock);
	return found;
}

void pagelab_registry_put(const struct pagelab_registration *entry)
{
	module_put(entry->owner);
}

int pagelab_registry_find(const char *name)
{
	int n;

	mutex_lock(&registry_lock);
	n = find_place(name);
	mutex_unlock(&registry_lock);
	return n;
}
