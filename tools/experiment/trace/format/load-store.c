// SPDX-License-Identifier: GPL-2.0
/* The kind of access first: "l 0x1fffff80 1" or "W 4096". A third number is ignored. */
#include "experiment/trace/reader.h"

#define LOAD_OR_STORE "l s load store"

static bool load_store_split(struct span line, struct span words[3])
{
	size_t count = split_words(line, words, 3);

	return (count == 2 || (count == 3 && is_decimal(words[2]))) &&
	       (word_in(words[0], LOAD_OR_STORE) || is_read_or_write(words[0]));
}

static bool load_store_matches(struct span line)
{
	struct span words[3];

	return load_store_split(line, words) && is_numeric(words[1]);
}

static bool load_store_probe(const struct sample *sample)
{
	return most_lines(sample, load_store_matches);
}

static int load_store_start(struct trace *trace, struct sample *sample)
{
	enum trace_unit hint = TRACE_UNIT_AUTO;
	struct survey survey = {};
	const struct span *line;
	struct span words[3];

	for_each_data_line(line, sample) {
		if (!load_store_split(*line, words))
			continue;
		survey_add(&survey, words[1]);
		/* A processor loads from addresses. Reads and writes could be of pages. */
		if (word_in(words[0], LOAD_OR_STORE))
			hint = TRACE_UNIT_ADDRESS;
	}
	settle_by_survey(trace, &survey, hint);
	return 0;
}

static int load_store_parse(struct trace *trace, struct span line)
{
	struct span words[3];

	if (!load_store_split(line, words))
		return trace_bad_line(trace, line, "l, s, R or W, then ADDRESS");
	return emit_word(trace, words[1], word_in(words[0], "s store") || is_write(words[0]));
}

const struct trace_format load_store_format = {
	.name = "load-store",
	.description = "the access, then the address",
	.probe = load_store_probe,
	.start = load_store_start,
	.parse = load_store_parse,
};
