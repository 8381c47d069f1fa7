// SPDX-License-Identifier: GPL-2.0
/* The plainest trace: a page or an address a line, then perhaps R or W. */
#include "experiment/trace/reader.h"

#define LOWER_CASE_BIT 0x20

/* Returns the number of words, or 0 if the line has another shape. */
static size_t plain_split(struct span line, struct span words[2])
{
	size_t count = split_words(line, words, 2);

	return count == 1 || (count == 2 && is_read_or_write(words[1])) ? count : 0;
}

static bool plain_matches(struct span line)
{
	struct span words[2];

	return plain_split(line, words);
}

static bool plain_probe(const struct sample *sample)
{
	return !sample->count || most_lines(sample, plain_matches);
}

int plain_parse(struct trace *trace, struct span line)
{
	struct span words[2];
	size_t count = plain_split(line, words);

	if (!count)
		return trace_bad_line(trace, line, "one page or address, then perhaps R or W");
	return emit_typed(trace, words[0], count == 2 ? &words[1] : NULL);
}

/* These two return the end of the number, or NULL if there is none or it may overflow. */
static inline char *scan_decimal(char *start, u64 *number)
{
	char *next = start;
	u64 sum = 0;
	u8 digit;

	for (; (digit = *next - '0') < 10; next++)
		sum = sum * 10 + digit;
	*number = sum;
	return next > start && next - start <= 19 ? next : NULL;
}

static inline char *scan_hex(char *start, u64 *number)
{
	/* Each digit's value plus one. A table spares a branch that cannot be predicted. */
	static const u8 values[256] = {
		['0'] = 1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
		['A'] = 11, 12, 13, 14, 15, 16,
		['a'] = 11, 12, 13, 14, 15, 16,
	};
	char *next;
	u64 sum = 0;

	if (start[0] == '0' && start[1] == 'x')
		start += 2;
	for (next = start; values[(u8)*next]; next++)
		sum = sum << 4 | (values[(u8)*next] - 1);
	*number = sum;
	return next > start && next - start <= 16 ? next : NULL;
}

/* Returns the start of the next line, or NULL if the rest of this one is unusual. */
static inline char *scan_access(char *next, bool *write)
{
	*write = false;
	if (*next == ' ' || *next == '\t') {
		char letter = next[1] | LOWER_CASE_BIT;

		*write = letter == 'w';
		if (!*write & (letter != 'r'))
			return NULL;
		next += 2;
	}
	next += *next == '\r';
	return *next == '\n' ? next + 1 : NULL;
}

/*
 * Long traces are written by programs, so nearly every line is tidy. This takes
 * those straight from the buffer, whose final NUL stops it like any odd byte.
 */
int plain_read(struct trace *trace)
{
	struct trace_ref *first = trace->batch + trace->count, *ref;
	struct trace_ref *full = trace->batch + BATCH;
	char *line = trace->stream->next;
	bool hex = trace->radix == 16;

	if (trace->unit == TRACE_UNIT_NAME)
		return 0;
	for (ref = first; ref < full; ref++) {
		char *next = hex ? scan_hex(line, &ref->page) : scan_decimal(line, &ref->page);

		if (next)
			next = scan_access(next, &ref->write);
		if (!next)
			break;
		ref->free = false;
		ref->source = false;
		line = next;
	}
	trace->stream->next = line;
	trace->count += ref - first;
	trace->line += ref - first;
	return 0;
}

const struct trace_format plain_format = {
	.name = "plain",
	.description = "a reference a line",
	.probe = plain_probe,
	.start = start_typed,
	.read = plain_read,
	.parse = plain_parse,
};
