// SPDX-License-Identifier: GPL-2.0
/* Reading and changing settings by name, and explaining what is allowed. */
#include <linux/string.h>

#include "core/internal.h"
#include "core/trace.h"

int pagelab_refuse(struct pagelab_message *why, int error, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(why->text, sizeof(why->text), format, args);
	va_end(args);
	return error;
}

static bool takes_auto(const struct pagelab_setting *setting)
{
	return setting->spec.initial == PAGELAB_AUTO;
}

void pagelab_setting_describe(const struct pagelab_setting *setting, char *text, size_t size)
{
	const struct pagelab_tunable *spec = &setting->spec;
	char word[PAGELAB_NAME_SIZE];
	size_t length = 0;
	u32 n;

	if (!setting->choice) {
		snprintf(text, size, "%u %s %u%s%s%s", spec->min,
			 spec->max == spec->min + 1 ? "or" : "to", spec->max,
			 spec->unit && *spec->unit ? " " : "", spec->unit ?: "",
			 takes_auto(setting) ? ", or auto" : "");
		return;
	}
	for (n = 0; n <= spec->max && length < size; n++)
		if (setting->choice(n, word))
			length += snprintf(text + length, size - length, "%s%s",
					   length ? ", " : "", word);
}

void pagelab_setting_format(const struct pagelab_setting *setting, u32 value,
			    char text[PAGELAB_SETTING_SIZE])
{
	if (value == PAGELAB_AUTO)
		snprintf(text, PAGELAB_SETTING_SIZE, "auto");
	else if (!setting->choice || !setting->choice(value, text))
		snprintf(text, PAGELAB_SETTING_SIZE, "%u", value);
}

static bool parse_word(const struct pagelab_setting *setting, const char *text, u32 *value)
{
	char word[PAGELAB_NAME_SIZE];

	for (*value = 0; *value <= setting->spec.max; ++*value)
		if (setting->choice(*value, word) && !strcmp(word, text))
			return true;
	return false;
}

static int parse(const struct pagelab_setting *setting, const char *name, const char *text,
		 u32 *value, struct pagelab_message *why)
{
	size_t length;
	int err;

	*value = PAGELAB_AUTO;
	if (takes_auto(setting) && !strcmp(text, "auto"))
		return 0;

	if (setting->choice) {
		err = parse_word(setting, text, value) ? 0 : -EINVAL;
	} else {
		err = kstrtou32(text, 10, value);
		if (!err && (*value < setting->spec.min || *value > setting->spec.max))
			err = -ERANGE;
	}
	if (!err)
		return 0;

	pagelab_refuse(why, err, "%s cannot be '%.64s': it takes ", name, text);
	length = strlen(why->text);
	pagelab_setting_describe(setting, why->text + length, sizeof(why->text) - length);
	return err;
}

static int find(const struct pagelab_setting *table, int nr, const char *name)
{
	int id;

	for (id = 0; id < nr; id++)
		if (!strcmp(table[id].spec.name, name))
			return id;
	return -ENOENT;
}

/* Look up POLICY.TUNABLE: where the pool keeps it, and its range and default. */
static u32 *find_tunable(struct pagelab_pool *pool, const char *name,
			 struct pagelab_setting *setting, char unit[PAGELAB_NAME_SIZE])
{
	const struct pagelab_tunable *tunable;
	const char *dot = strchr(name, '.');
	struct pagelab_registration entry;
	char policy[PAGELAB_NAME_SIZE];
	u32 *value = NULL;
	int place;

	if (!dot || dot - name >= PAGELAB_NAME_SIZE)
		return NULL;
	snprintf(policy, sizeof(policy), "%.*s", (int)(dot - name), name);
	place = pagelab_registry_find(policy);
	if (place < 0 || !pagelab_registry_get(place, &entry))
		return NULL;

	pagelab_for_each_tunable(entry.type, tunable) {
		if (strcmp(tunable->name, dot + 1))
			continue;
		/* Keep no pointer into a module that is about to be unpinned. */
		snprintf(unit, PAGELAB_NAME_SIZE, "%s", tunable->unit ?: "");
		*setting = (struct pagelab_setting){
			.spec = { NULL, unit, tunable->min, tunable->max, tunable->initial, NULL },
		};
		value = pagelab_tuning(pool, place, &entry) + (tunable - entry.type->tunables);
	}
	pagelab_registry_put(&entry);
	return value;
}

static int set_tunable(struct pagelab_pool *pool, const char *name, const char *text,
		       struct pagelab_message *why)
{
	struct pagelab_setting setting;
	char unit[PAGELAB_NAME_SIZE];
	u32 value, *place = find_tunable(pool, name, &setting, unit);
	int err;

	if (!place)
		return pagelab_refuse(why, -ENOENT,
				      "there is no setting '%.64s': 'pagelab list' shows them all",
				      name);
	err = parse(&setting, name, text, &value, why);
	if (!err)
		*place = value;
	return err;
}

int pagelab_pool_set(struct pagelab_pool *pool, const char *name, const char *text,
		     struct pagelab_message *why)
{
	int err, id = find(pagelab_settings, PAGELAB_NR_SETTINGS, name);
	const struct pagelab_setting *setting;
	u32 value;

	if (id < 0)
		return set_tunable(pool, name, text, why);

	setting = &pagelab_settings[id];
	err = parse(setting, name, text, &value, why);
	if (!err && setting->apply)
		err = setting->apply(pool, value, why);
	if (err)
		return err;

	pool->given[id] = value;
	pagelab_settings_resolve(pool);
	pagelab_balance(pool);
	pagelab_machine_wake(pool, pool);
	if (pagelab_is_live(pool))
		pagelab_machine_wake_daemon(pool);
	trace_pagelab_pool(pool);
	return 0;
}

int pagelab_pool_get(struct pagelab_pool *pool, const char *name, char text[PAGELAB_SETTING_SIZE])
{
	int id = find(pagelab_settings, PAGELAB_NR_SETTINGS, name);
	struct pagelab_setting tunable;
	char unit[PAGELAB_NAME_SIZE];
	u32 *value;

	if (id >= 0) {
		pagelab_setting_format(&pagelab_settings[id], pool->given[id], text);
		return 0;
	}
	value = find_tunable(pool, name, &tunable, unit);
	if (!value)
		return -ENOENT;
	pagelab_setting_format(&tunable, *value, text);
	return 0;
}

/* The frames that minimums must leave over, so that every region can still run. */
static u32 spare_frames(struct pagelab_pool *pool, const struct pagelab_region *except)
{
	struct pagelab_region *region;
	unsigned long id;

	if (pagelab_is_live(pool))
		return PAGELAB_MIN_FRAMES;
	xa_for_each(&pool->regions, id, region)
		if (region != except && region->limits[PAGELAB_LIMIT_MIN] == PAGELAB_AUTO)
			return 1;
	return 0;
}

static int check_limits(struct pagelab_region *region, u32 least, u32 most,
			struct pagelab_message *why)
{
	struct pagelab_pool *pool = region->pool;
	u64 taken = pagelab_guaranteed(pool, region) + spare_frames(pool, region);

	if (most < region->locked + pagelab_min_frames(pool))
		return pagelab_refuse(why, -ERANGE, "max cannot be %u: it must be at least %u",
				      most, region->locked + pagelab_min_frames(pool));
	if (least == PAGELAB_AUTO)
		return 0;
	if (least > most)
		return pagelab_refuse(why, -ERANGE, "min (%u) cannot be above max (%u)", least, most);
	if (least + taken > pool->limit)
		return pagelab_refuse(why, -ENOSPC,
				      "min cannot be %u: only %u of the pool's %u frames are not spoken for",
				      least, pool->limit - (u32)min_t(u64, taken, pool->limit),
				      pool->limit);
	return 0;
}

int pagelab_region_set(struct pagelab_region *region, const char *name, const char *text,
		       struct pagelab_message *why)
{
	int err, id = find(pagelab_limits, PAGELAB_NR_LIMITS, name);
	u32 limits[PAGELAB_NR_LIMITS];

	if (id < 0)
		return pagelab_refuse(why, -ENOENT,
				      "a region has no setting '%.64s': it has min, max and priority",
				      name);

	memcpy(limits, region->limits, sizeof(limits));
	err = parse(&pagelab_limits[id], name, text, &limits[id], why) ?:
	      check_limits(region, limits[PAGELAB_LIMIT_MIN], limits[PAGELAB_LIMIT_MAX], why);
	if (err)
		return err;

	region->limits[id] = limits[id];
	pagelab_balance(region->pool);
	return 0;
}
