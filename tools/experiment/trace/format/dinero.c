// SPDX-License-Identifier: GPL-2.0
/* Dinero's din: a label, a hexadecimal address, and perhaps a size. */
#include "experiment/trace/reader.h"

enum dinero_label {
	DINERO_NONE,
	DINERO_READ = '0',
	DINERO_WRITE,
	DINERO_FETCH,
	DINERO_OTHER,
	DINERO_FLUSH,
	DINERO_INVALIDATE,
};

static enum dinero_label dinero_split(struct span line, struct span *address)
{
	struct span words[3];
	size_t count = split_words(line, words, 3);

	if (count < 2 || count > 3 || !word_in(words[0], "0 1 2 3 4 5") ||
	    (count == 3 && !is_hex(words[2])))
		return DINERO_NONE;
	*address = words[1];
	return *words[0].text;
}

static bool dinero_matches(struct span line)
{
	struct span address;

	return dinero_split(line, &address) && is_hex(address);
}

/* Without a sign of hexadecimal, these could be any two columns of numbers. */
static bool dinero_probe(const struct sample *sample)
{
	const struct span *line;
	struct span address;

	if (!most_lines(sample, dinero_matches))
		return false;
	for_each_data_line(line, sample)
		if (dinero_split(*line, &address) && address.length > 2 && is_hex(address) &&
		    !is_decimal(address))
			return true;
	return sample_named(sample, ".din");
}

static int dinero_parse(struct trace *trace, struct span line)
{
	struct span address;
	enum dinero_label label = dinero_split(line, &address);

	if (!label)
		return trace_bad_line(trace, line, "0 (read), 1 (write) or 2 (fetch), then ADDRESS");
	if (label < DINERO_FLUSH)
		return emit_word(trace, address, label == DINERO_WRITE);
	if (trace_first_time(trace, NOTE_NOT_A_REFERENCE))
		trace_note(trace, "skipping labels 4 and 5, which are orders to a cache");
	return 0;
}

const struct trace_format dinero_format = {
	.name = "dinero",
	.description = "Dinero's din",
	.probe = dinero_probe,
	.start = start_hex_addresses,
	.parse = dinero_parse,
};
