// SPDX-License-Identifier: GPL-2.0
/* The ARC paper's .lis: "start count ignored sequence" reads count blocks from start. */
#include <string.h>

#include "experiment/trace/reader.h"
#include "lib/parse.h"

/* Real requests are far smaller. Without a limit, one bad line could run for years. */
#define MAX_COUNT (1 << 20)

enum { ARC_START, ARC_COUNT, ARC_IGNORED, ARC_SEQUENCE, ARC_FIELDS };

static bool arc_split(struct span line, u64 fields[ARC_FIELDS])
{
	struct span words[ARC_FIELDS];

	if (split_words(line, words, ARC_FIELDS) != ARC_FIELDS)
		return false;
	for (size_t i = 0; i < ARC_FIELDS; i++)
		if (parse_digits(words[i].text, words[i].length, 10, &fields[i]))
			return false;
	return true;
}

/* Four numbers could be anything, so the name or the last two must speak for it. */
static bool arc_probe(const struct sample *sample)
{
	bool named = sample_named(sample, ".lis");
	u64 fields[ARC_FIELDS], expected = 0;
	const struct span *line;
	size_t matches = 0;

	for_each_data_line(line, sample) {
		if (!arc_split(*line, fields))
			continue;
		if (named || (!memchr(line->text, ',', line->length) && fields[ARC_COUNT] &&
			      (!fields[ARC_IGNORED] || fields[ARC_SEQUENCE] == expected)))
			matches++;
		expected = fields[ARC_SEQUENCE] + 1;
	}
	return matches > sample_data_lines(sample) / 2 && (named || matches > 1);
}

static int arc_start(struct trace *trace, struct sample *sample)
{
	if (trace->options.radix == 16)
		return trace_error(trace, "format arc is always decimal");
	settle_fixed(trace, TRACE_UNIT_PAGE, 10);
	return 0;
}

static int arc_parse(struct trace *trace, struct span line)
{
	u64 fields[ARC_FIELDS], start, count;

	if (!arc_split(line, fields))
		return trace_bad_line(trace, line, "four numbers: START COUNT IGNORED SEQUENCE");
	start = fields[ARC_START];
	count = fields[ARC_COUNT];
	if (!count || count > MAX_COUNT)
		return trace_error(trace, "the count %llu is not from 1 to the limit of %d",
				   count, MAX_COUNT);
	if (start > U64_MAX - (count - 1))
		return trace_error(trace, "the last block does not fit in 64 bits");
	for (u64 i = 0; i < count; i++)
		trace_emit(trace, start + i, false);
	return 0;
}

const struct trace_format arc_format = {
	.name = "arc",
	.description = "a run of blocks a line, each block a page",
	.probe = arc_probe,
	.start = arc_start,
	.parse = arc_parse,
};
