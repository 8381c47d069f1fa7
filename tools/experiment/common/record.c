// SPDX-License-Identifier: GPL-2.0
/* What CSV and JSON have in common. */
#include "experiment/common/record.h"
#include "lib/escape.h"

char *record_add(struct record *record, const char *key, bool is_string)
{
	record->values[record->count].key = key;
	record->values[record->count].is_string = is_string;
	record->values[record->count].text[0] = '\0';
	return record->values[record->count++].text;
}

void record_print_csv(const struct record *record, bool with_header)
{
	for (size_t n = 0; with_header && n < record->count; n++)
		printf("%s%c", record->values[n].key, n + 1 < record->count ? ',' : '\n');
	for (size_t n = 0; n < record->count; n++) {
		if (record->values[n].is_string)
			put_csv_field(stdout, record->values[n].text);
		else
			fputs(record->values[n].text, stdout);
		putchar(n + 1 < record->count ? ',' : '\n');
	}
}

void record_put_members(const struct record *record, struct json_writer *json)
{
	for (size_t n = 0; n < record->count; n++) {
		if (record->values[n].is_string)
			json_put_string(json, record->values[n].key, record->values[n].text);
		else if (*record->values[n].text)
			json_put_literal(json, record->values[n].key, "%s", record->values[n].text);
	}
}
