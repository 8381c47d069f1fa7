// SPDX-License-Identifier: GPL-2.0
/* Writes users' text so that it stays text in CSV and HTML. */
#include <string.h>

#include "lib/escape.h"
#include "lib/util.h"

size_t utf8_length(const char *start)
{
	static const u32 smallest[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const u8 *text = (const u8 *)start;
	size_t length = *text >= 0xf0 ? 4 : *text >= 0xe0 ? 3 : 2;
	u32 code = *text & (0x7f >> length);

	if (*text < 0x80)
		return 1;
	if (*text < 0xc0 || *text > 0xf4)
		return 0;
	for (size_t i = 1; i < length; i++) {
		if ((text[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (text[i] & 0x3f);
	}
	if (code < smallest[length] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
		return 0;
	return length;
}

void put_csv_field(FILE *out, const char *text)
{
	bool formula = *text && strchr("=+-@\t\r", *text);

	if (!formula && !strpbrk(text, ",;\"\t\r\n")) {
		fputs(text, out);
		return;
	}
	fputs(formula ? "\"'" : "\"", out);
	for (; *text; text++) {
		if (*text == '"')
			fputc('"', out);
		fputc(*text, out);
	}
	fputc('"', out);
}

size_t printable_length(const char *text)
{
	const u8 *next = (const u8 *)text;

	if (*next < ' ' || *next == 0x7f || (*next == 0xc2 && next[1] < 0xa0))
		return 0;
	/* XML forbids U+FFFE and U+FFFF. */
	if (*next == 0xef && next[1] == 0xbf && next[2] >= 0xbe)
		return 0;
	return utf8_length(text);
}

size_t make_printable(char *text)
{
	size_t width;

	for (width = 0; *text; width++) {
		if (!printable_length(text))
			*text = '?';
		text += printable_length(text);
	}
	return width;
}

void put_html_text(FILE *out, const char *text)
{
	while (*text) {
		size_t length = printable_length(text);

		if (!length)
			fputs(REPLACEMENT_CHARACTER, out);
		else if (strchr("<>&\"'", *text))
			fprintf(out, "&#%d;", *text);
		else
			fwrite(text, 1, length, out);
		text += length ?: 1;
	}
}
