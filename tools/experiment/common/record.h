/* SPDX-License-Identifier: GPL-2.0 */
/* Keys and values, to be printed as a line of CSV or as members of a JSON object. */
#ifndef PAGELAB_COMMON_RECORD_H
#define PAGELAB_COMMON_RECORD_H

#include "lib/json.h"

#define MAX_VALUES	32
#define VALUE_SIZE	48

/* Only @count need be zero in an empty one. */
struct record {
	struct {
		const char *key;
		char text[VALUE_SIZE];
		bool is_string;
	} values[MAX_VALUES];
	size_t count;
};

/* Returns room for the value.  If it stays empty, CSV has an empty field, and JSON no member. */
char *record_add(struct record *record, const char *key, bool is_string);

#define add_number(record, key, ...) \
	snprintf(record_add(record, key, false), VALUE_SIZE, __VA_ARGS__)
#define add_string(record, key, ...) \
	snprintf(record_add(record, key, true), VALUE_SIZE, __VA_ARGS__)

/* A number that only some lines have. */
static inline void add_if(struct record *record, bool known, const char *key, int decimals,
			  double value)
{
	char *text = record_add(record, key, false);

	if (known)
		snprintf(text, VALUE_SIZE, "%.*f", decimals, value);
}

void record_print_csv(const struct record *record, bool with_header);
void record_put_members(const struct record *record, struct json_writer *json);

#endif
