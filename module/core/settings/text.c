// SPDX-License-Identifier: GPL-2.0
/* A setting's values as text, and explaining what is allowed. */
#include <linux/string.h>

#include "core/settings/settings.h"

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

/* @name is for the message, as a tunable's @setting has none. */
int pagelab_setting_parse(const struct pagelab_setting *setting, const char *name, const char *text,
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
