// SPDX-License-Identifier: GPL-2.0
/* Decides what a trace's words stand for, says so, and turns them into pages. */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "experiment/trace/reader.h"
#include "lib/parse.h"

#define MAX_NAME 255

void survey_add(struct survey *survey, struct span word)
{
	if (!is_numeric(word)) {
		survey->names++;
		return;
	}
	survey->numbers++;
	if (has_hex_prefix(word))
		survey->prefixed++;
	else if (!is_decimal(word))
		survey->lettered += word.length >= 4 && is_hex(word);
	else if (word.length >= 8 && *word.text == '0')
		survey->padded++;
	else if (word.length > 1)
		survey->bare++;
}

/* A few odd words are more likely slips, and are to be reported as such. */
static unsigned int likely_radix(const struct survey *survey)
{
	if (survey->lettered * 8 > survey->numbers || (survey->prefixed && !survey->bare))
		return 16;
	return survey->padded * 2 > survey->numbers ? 16 : 10;
}

/* --page-size would mean nothing if the numbers were not addresses. */
static enum trace_unit given_unit(const struct trace_options *options)
{
	return options->page_size ? TRACE_UNIT_ADDRESS : options->unit;
}

static void settle(struct trace *trace, enum trace_unit unit, unsigned int radix)
{
	trace->unit = given_unit(&trace->options) ?: unit;
	trace->radix = trace->options.radix ?: radix;
}

static void note_assumption(const struct trace *trace, const char *flags)
{
	const char *radix = trace->radix == 16 ? "hexadecimal" : "decimal";

	if (trace->unit == TRACE_UNIT_NAME)
		trace_note(trace, "assuming that the words are names of pages");
	else if (trace->unit == TRACE_UNIT_PAGE)
		trace_note(trace, "assuming %s page numbers (see %s)", radix, flags);
	else
		trace_note(trace, "assuming %s addresses and %llu-byte pages (see %s)",
			   radix, trace->page_size, flags);
}

void settle_fixed(struct trace *trace, enum trace_unit unit, unsigned int radix)
{
	settle(trace, unit, radix);
	if (trace->unit == TRACE_UNIT_ADDRESS && !trace->options.page_size)
		note_assumption(trace, "--page-size");
}

int start_hex_addresses(struct trace *trace, struct sample *sample)
{
	settle_fixed(trace, TRACE_UNIT_ADDRESS, 16);
	return 0;
}

void settle_by_survey(struct trace *trace, const struct survey *survey, enum trace_unit hint)
{
	const struct trace_options *options = &trace->options;
	unsigned int radix = options->radix ?: likely_radix(survey);
	enum trace_unit unit = hint ?: radix == 16 ? TRACE_UNIT_ADDRESS : TRACE_UNIT_PAGE;

	if (survey->names > survey->numbers && !options->radix)
		unit = TRACE_UNIT_NAME;
	if (options->unit == TRACE_UNIT_NAME || (options->radix && given_unit(options))) {
		settle_fixed(trace, unit, radix);
		return;
	}
	settle(trace, unit, radix);
	note_assumption(trace, trace->unit == TRACE_UNIT_PAGE ? "--radix, --unit" :
							       "--radix, --unit, --page-size");
}

static int bad_number(const struct trace *trace, struct span word, int error)
{
	const char *what = trace->unit == TRACE_UNIT_PAGE ? "page number" : "address";

	if (error == -ERANGE)
		return trace_error(trace, "the %s '%s' does not fit in 64 bits", what, shown(word));
	if (trace->radix == 16)
		return trace_error(trace, "'%s' is not a hexadecimal %s", shown(word), what);
	return trace_error(trace, "'%s' is not a decimal %s%s", shown(word), what,
			   is_hex(word) ? "; if the trace is hexadecimal, give --radix 16" : "");
}

static int emit_name(struct trace *trace, struct span word, bool write)
{
	const struct name *name;

	if (word.length > MAX_NAME)
		return trace_error(trace, "the name '%s' is longer than the limit of %d bytes",
				   shown(word), MAX_NAME);
	for (size_t i = 0; i < word.length; i++)
		if (iscntrl((u8)word.text[i]))
			return trace_error(trace, "the name '%s' has a control character",
					   shown(word));
	if (trace->options.hash_names) {
		trace_emit(trace, names_hash(&trace->names, word), write);
		return 0;
	}
	name = names_lookup(&trace->names, word);
	if (memcmp(name->spelling.text, word.text, word.length) &&
	    trace_first_time(trace, NOTE_LETTER_CASE))
		trace_note(trace, "assuming that '%s' and '%s' are the same page",
			   shown(name->spelling), shown(word));
	trace_emit(trace, name->page, write);
	return 0;
}

/* Data frames print 16 as 16.0. Three zeros could be a group of thousands instead. */
static size_t zero_fraction(struct span word)
{
	for (size_t length = 2; length <= 3 && length < word.length; length++)
		if (!memcmp(span_end(word) - length, ".00", length))
			return length;
	return 0;
}

int emit_word(struct trace *trace, struct span word, bool write)
{
	size_t prefix = trace->radix == 16 && has_hex_prefix(word) ? 2 : 0;
	size_t suffix = trace->radix == 10 ? zero_fraction(word) : 0;
	u64 number;
	int error;

	if (trace->unit == TRACE_UNIT_NAME)
		return emit_name(trace, word, write);
	error = parse_digits(word.text + prefix, word.length - prefix - suffix, trace->radix,
			     &number);
	if (error)
		return bad_number(trace, word, error);
	trace_emit(trace, number, write);
	return 0;
}
