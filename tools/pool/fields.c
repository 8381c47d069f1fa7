// SPDX-License-Identifier: GPL-2.0
/* Picks apart the module's reports: "name value" lines, and tables. */
#include <string.h>

#include "lib/alloc.h"
#include "lib/message.h"
#include "lib/parse.h"
#include "pool/fields.h"

static char *cut_word(char **line)
{
	char *word = strsep(line, " ");

	if (*line)
		*line += strspn(*line, " ");
	return word;
}

static u64 to_u64(const char *name, const char *text)
{
	u64 value;

	if (parse_u64(text, &value))
		die("the module reports '%s' for %s, which is not a number", text, name);
	return value;
}

static char *find_field(const char *text, const char *name)
{
	char *copy = xstrdup(text), *rest = copy, *line, *value = NULL;

	while (!value && (line = strsep(&rest, "\n")))
		if (!strcmp(cut_word(&line), name))
			value = xstrdup(line ?: "");
	free(copy);
	return value;
}

char *field_string(const char *text, const char *name)
{
	char *value = find_field(text, name);

	if (!value)
		die("the module does not report %s", name);
	return value;
}

bool field_is(const char *text, const char *name, const char *value)
{
	char *string = field_string(text, name);
	bool same = !strcmp(string, value);

	free(string);
	return same;
}

u64 field_u64(const char *text, const char *name)
{
	char *string = field_string(text, name);
	u64 value = to_u64(name, string);

	free(string);
	return value;
}

u64 field_counter(const char *text, const char *name)
{
	char *string = find_field(text, name);
	u64 value = string ? to_u64(name, string) : 0;

	free(string);
	return value;
}

static void put_member(struct json_writer *json, const char *name, const char *value)
{
	u64 number;

	/* A command may be called "7", and is text all the same. */
	if (strcmp(name, "command") && !parse_u64(value, &number))
		json_put_u64(json, name, number);
	else
		json_put_string(json, name, value);
}

void fields_put_json(struct json_writer *json, const char *text)
{
	char *copy = xstrdup(text), *rest = copy, *line;

	while ((line = strsep(&rest, "\n")) && *line) {
		const char *name = cut_word(&line);

		put_member(json, name, line ?: "");
	}
	free(copy);
}

static char *cut_line(struct table *table)
{
	char *line = strsep(&table->rest, "\n");

	return line && *line ? line + strspn(line, " ") : NULL;
}

void table_start(struct table *table, char *text)
{
	char *line;

	*table = (struct table){ .rest = text };
	line = cut_line(table);
	while (line && *line && table->columns < TABLE_MAX_COLUMNS)
		table->names[table->columns++] = cut_word(&line);
}

bool table_next_row(struct table *table)
{
	char *line = cut_line(table);

	if (!line)
		return false;
	/* The last cell may hold spaces. */
	for (size_t i = 0; i < table->columns; i++)
		table->cells[i] = (i + 1 < table->columns ? cut_word(&line) : line) ?: "";
	return true;
}

const char *table_cell(const struct table *table, const char *column)
{
	for (size_t i = 0; i < table->columns; i++)
		if (!strcmp(table->names[i], column))
			return table->cells[i];
	die("the module does not report %s", column);
}

u64 table_u64(const struct table *table, const char *column)
{
	return to_u64(column, table_cell(table, column));
}

void table_put_json(struct json_writer *json, const struct table *table)
{
	json_open_object(json, NULL);
	for (size_t i = 0; i < table->columns; i++)
		put_member(json, table->names[i], table->cells[i]);
	json_close_object(json);
}
