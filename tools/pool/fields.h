/* SPDX-License-Identifier: GPL-2.0 */
/* Picks apart the module's reports: "name value" lines, and tables. */
#ifndef PAGELAB_POOL_FIELDS_H
#define PAGELAB_POOL_FIELDS_H

#include "lib/json.h"

/* The value of @name in "stat" or "settings". These three die if it is missing. */
bool field_is(const char *text, const char *name, const char *value);
u64 field_u64(const char *text, const char *name);
char *field_string(const char *text, const char *name);	/* the caller frees it */
/* 0 if the module is too old to have it. */
u64 field_counter(const char *text, const char *name);

/* Writes "name value" lines as members of the object that is open. */
void fields_put_json(struct json_writer *json, const char *text);

#define TABLE_MAX_COLUMNS 32

/* Walks over "regions" or "latency", cutting up the text as it goes. */
struct table {
	char *rest;
	size_t columns;
	const char *names[TABLE_MAX_COLUMNS];
	const char *cells[TABLE_MAX_COLUMNS];	/* of the current row */
};

void table_start(struct table *table, char *text);
bool table_next_row(struct table *table);

/* Both die if there is no such column. */
const char *table_cell(const struct table *table, const char *column);
u64 table_u64(const struct table *table, const char *column);

/* Writes the current row as a JSON object. */
void table_put_json(struct json_writer *json, const struct table *table);

#endif
