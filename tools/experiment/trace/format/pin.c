// SPDX-License-Identifier: GPL-2.0
/* Pin's pinatrace: "0x40054b: W 0x7fffc7177828", in some versions with a size and a value. */
#include "experiment/trace/reader.h"

#define PIN_WORDS 5

static bool pin_split(struct span line, struct span words[PIN_WORDS])
{
	size_t count = split_words(line, words, PIN_WORDS);

	return count >= 3 && count <= PIN_WORDS && span_end(words[0])[-1] == ':' &&
	       is_read_or_write(words[1]) && (count == 3 || is_decimal(words[3]));
}

static bool pin_matches(struct span line)
{
	struct span words[PIN_WORDS];

	return pin_split(line, words);
}

static bool pin_probe(const struct sample *sample)
{
	return most_lines(sample, pin_matches);
}

static int pin_parse(struct trace *trace, struct span line)
{
	struct span words[PIN_WORDS];

	if (!pin_split(line, words))
		return trace_bad_line(trace, line, "IP: R|W ADDRESS");
	return emit_word(trace, words[2], is_write(words[1]));
}

const struct trace_format pin_format = {
	.name = "pin",
	.description = "Pin's pinatrace",
	.probe = pin_probe,
	.start = start_hex_addresses,
	.parse = pin_parse,
};
