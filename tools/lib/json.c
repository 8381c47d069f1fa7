// SPDX-License-Identifier: GPL-2.0
/* Writes JSON as it comes. */
#include <stdarg.h>

#include "lib/escape.h"
#include "lib/json.h"

static void put_quoted(FILE *out, const char *text)
{
	fputc('"', out);
	while (*text) {
		size_t length = utf8_length(text);

		if (!length)
			fputs("\\ufffd", out);
		else if (*text == '"' || *text == '\\')
			fprintf(out, "\\%c", *text);
		else if ((u8)*text < ' ')
			fprintf(out, "\\u%04x", *text);
		else
			fwrite(text, 1, length, out);
		text += length ?: 1;
	}
	fputc('"', out);
}

void json_break_line(struct json_writer *json, int indent)
{
	json->break_line = true;
	json->indent = indent;
}

static void put_break(struct json_writer *json)
{
	if (json->break_line)
		fprintf(json->out, "\n%*s", json->indent, "");
	json->break_line = false;
}

static void start_value(struct json_writer *json, const char *key)
{
	if (json->after_value)
		fputs(json->spaced && !json->break_line ? ", " : ",", json->out);
	put_break(json);
	if (key) {
		put_quoted(json->out, key);
		fputs(json->spaced ? ": " : ":", json->out);
	}
	json->after_value = true;
}

static void open_bracket(struct json_writer *json, const char *key, char bracket)
{
	start_value(json, key);
	fputc(bracket, json->out);
	json->depth++;
	json->after_value = false;
}

static void close_bracket(struct json_writer *json, char bracket)
{
	put_break(json);
	fputc(bracket, json->out);
	json->depth--;
	json->after_value = json->depth > 0;
	if (!json->depth)
		fputc('\n', json->out);
}

void json_open_object(struct json_writer *json, const char *key)
{
	open_bracket(json, key, '{');
}

void json_close_object(struct json_writer *json)
{
	close_bracket(json, '}');
}

void json_open_array(struct json_writer *json, const char *key)
{
	open_bracket(json, key, '[');
}

void json_close_array(struct json_writer *json)
{
	close_bracket(json, ']');
}

void json_put_string(struct json_writer *json, const char *key, const char *text)
{
	start_value(json, key);
	put_quoted(json->out, text);
}

void json_put_literal(struct json_writer *json, const char *key, const char *format, ...)
{
	va_list args;

	start_value(json, key);
	va_start(args, format);
	vfprintf(json->out, format, args);
	va_end(args);
}

void json_put_u64(struct json_writer *json, const char *key, u64 value)
{
	json_put_literal(json, key, "%llu", value);
}

void json_put_bool(struct json_writer *json, const char *key, bool value)
{
	json_put_literal(json, key, value ? "true" : "false");
}

void json_put_null(struct json_writer *json, const char *key)
{
	json_put_literal(json, key, "null");
}
