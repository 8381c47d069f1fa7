/* SPDX-License-Identifier: GPL-2.0 */
/* Writes users' text so that it stays text in CSV and HTML. */
#ifndef PAGELAB_LIB_ESCAPE_H
#define PAGELAB_LIB_ESCAPE_H

#include <stdio.h>

/* Quoted if need be. What a spreadsheet would run as a formula gets a ' first. */
void put_csv_field(FILE *out, const char *text);

/* For an element or a quoted attribute. What is not printable becomes U+FFFD. */
void put_html_text(FILE *out, const char *text);

/* The length of the well-formed UTF-8 character at @start, or 0. */
size_t utf8_length(const char *start);

/* The length of the character at @text, or 0 for a control or what is not UTF-8. */
size_t printable_length(const char *text);

/* For a terminal: overwrites what is not printable with '?'. Returns the characters. */
size_t make_printable(char *text);

#define REPLACEMENT_CHARACTER "\xef\xbf\xbd"

#endif
