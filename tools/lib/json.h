/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Writes JSON as it comes: all that pagelab prints.
 *
 * jansson reads JSON for us, but cannot write what users already rely on. Its
 * integers are signed, it has one precision for all of a document's fractions
 * and one layout for all of its levels, and it refuses text that is not UTF-8.
 *
 *	struct json_writer json = { .out = stdout };
 *
 *	json_open_object(&json, NULL);
 *	json_put_u64(&json, "frames", 8);
 *	json_close_object(&json);
 *
 * A @key names a member of an object, and is NULL anywhere else. Closing the
 * outermost object ends the line. Errors are left in the stream, for ferror().
 */
#ifndef PAGELAB_LIB_JSON_H
#define PAGELAB_LIB_JSON_H

#include <stdio.h>

#include "lib/util.h"

struct json_writer {
	FILE *out;
	bool spaced;		/* a space follows each comma and colon */

	/* The writer's own, and zero at first. */
	unsigned int depth;
	bool after_value;
	bool break_line;
	int indent;
};

void json_open_object(struct json_writer *json, const char *key);
void json_close_object(struct json_writer *json);
void json_open_array(struct json_writer *json, const char *key);
void json_close_array(struct json_writer *json);

/* Bytes that are not UTF-8 become U+FFFD, here and in a key. */
void json_put_string(struct json_writer *json, const char *key, const char *text);
void json_put_u64(struct json_writer *json, const char *key, u64 value);
void json_put_bool(struct json_writer *json, const char *key, bool value);
void json_put_null(struct json_writer *json, const char *key);
/* Written as it stands, so @format must give a number, true or false. */
__printf(3, 4) void json_put_literal(struct json_writer *json, const char *key,
				     const char *format, ...);

/* The next value or closing bracket starts a line, after @indent spaces. */
void json_break_line(struct json_writer *json, int indent);

#endif
