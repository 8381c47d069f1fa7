// SPDX-License-Identifier: GPL-2.0
/* A textbook's reference string: "7 0 1w 2" or "A, B, C, Aw", on any number of lines. */
#include "experiment/trace/reader.h"
#include "lib/alloc.h"
#include "lib/parse.h"

#define NARROW_TABLE 4
#define WIDE_TABLE 32

struct refs {
	bool has_access_words;	/* a lone R or W belongs to the page before it */
};

/* Whether the numbers in @column never fall, as with times and counters. */
static bool column_rises(const struct sample *sample, size_t column)
{
	struct span words[WIDE_TABLE];
	const struct span *line;
	u64 previous = 0, number;

	for_each_data_line(line, sample) {
		if (split_words(*line, words, WIDE_TABLE) <= column ||
		    parse_digits(words[column].text, words[column].length, 10, &number) ||
		    number < previous)
			return false;
		previous = number;
	}
	return true;
}

/* Read as a string, a table without a header would give nonsense and no error. */
static bool may_be_table(const struct sample *sample)
{
	size_t lines = sample_data_lines(sample), widest = 0;
	struct span words[WIDE_TABLE];
	const struct span *line;
	bool has_numbers = false;

	for_each_data_line(line, sample) {
		size_t count = split_words(*line, words, WIDE_TABLE);

		widest = count > widest ? count : widest;
		for (size_t i = 0; i < count && i < WIDE_TABLE; i++)
			has_numbers |= is_numeric(words[i]);
	}
	if (lines < 3 || !has_numbers || widest > WIDE_TABLE)
		return false;
	if (widest <= NARROW_TABLE)
		return true;
	/* In a few lines, one column or another would rise by chance. */
	for (size_t column = 0; column < (lines < 8 ? 1 : widest); column++)
		if (column_rises(sample, column))
			return true;
	return false;
}

/* Among names, R and W are pages too, unless they are exactly every second word. */
static bool alternates_with_access(const struct sample *sample)
{
	const struct span *line;
	struct span rest, word;
	size_t words = 0;

	for_each_data_line(line, sample)
		for (rest = *line; take_word(&rest, &word); words++)
			if (is_read_or_write(word) != words % 2)
				return false;
	return words >= 4 && words % 2 == 0;
}

static int refs_start(struct trace *trace, struct sample *sample)
{
	struct refs *refs = xcalloc(1, sizeof(*refs));

	trace->state = refs;
	if (!trace->typed && !trace->options.format && may_be_table(sample))
		return trace_error(trace, "lines such as '%s' may be rows of a table: %s",
				   shown(sample->lines[sample->titles]),
				   "give --column N for the page's column, or --format refs if every number is a page");
	if (start_typed(trace, sample))
		return -1;
	refs->has_access_words = trace->unit != TRACE_UNIT_NAME || alternates_with_access(sample);
	if (refs->has_access_words && trace->unit == TRACE_UNIT_NAME)
		trace_note(trace, "assuming that R and W mark reads and writes, and are not pages");
	return 0;
}

static int refs_parse(struct trace *trace, struct span line)
{
	const struct refs *refs = trace->state;
	struct span word, access, rest;

	while (take_word(&line, &word)) {
		bool has_access;

		rest = line;
		has_access = refs->has_access_words && take_word(&rest, &access) &&
			     is_read_or_write(access);
		if (has_access)
			line = rest;
		if (emit_typed(trace, word, has_access ? &access : NULL))
			return -1;
	}
	return 0;
}

const struct trace_format refs_format = {
	.name = "refs",
	.description = "a reference string",
	.start = refs_start,
	.parse = refs_parse,
};
