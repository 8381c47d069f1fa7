// SPDX-License-Identifier: GPL-2.0
/* References as people type them: 7, 7w, 7 W, A, Aw, row:r. */
#include <ctype.h>
#include <string.h>

#include "experiment/trace/reader.h"

bool is_write(struct span word)
{
	return word_in(word, "w write");
}

bool is_read_or_write(struct span word)
{
	return word_in(word, "r read w write");
}

/*
 * The length of the mark at the end of @word. A lone "w" is a page, and so is a
 * name that ends in "r": only a number can take that without a colon.
 */
static size_t mark_length(struct span word, bool is_name)
{
	char last = tolower((u8)span_end(word)[-1]);

	if (word.length < 2 || (last != 'r' && last != 'w'))
		return 0;
	if (word.length > 2 && span_end(word)[-2] == ':')
		return 2;
	return last == 'w' || !is_name;
}

static void survey_line(struct survey *survey, struct span line)
{
	struct span word;

	while (take_word(&line, &word)) {
		if (is_read_or_write(word))
			continue;
		word.length -= mark_length(word, false);
		survey_add(survey, word);
	}
}

static bool has_long_word(struct span line)
{
	struct span word;

	while (take_word(&line, &word))
		if (word.length - mark_length(word, true) > 2)
			return true;
	return false;
}

int start_typed(struct trace *trace, struct sample *sample)
{
	struct survey survey = {};
	const struct span *line;
	bool long_words = false;

	for_each_data_line(line, sample) {
		survey_line(&survey, *line);
		long_words |= has_long_word(*line);
	}
	/* With no number before them, R and W are pages. */
	if (sample->count && !survey.numbers)
		survey.names++;
	settle_by_survey(trace, &survey, TRACE_UNIT_AUTO);
	/* Among names, a title stands out only if they are all short. */
	if (trace->unit == TRACE_UNIT_NAME && long_words)
		sample->titles = 0;
	return 0;
}

/* Names are only a guess unless the user says so, and must not swallow garbage. */
static int check_name(const struct trace *trace, struct span name)
{
	if (trace->options.unit == TRACE_UNIT_NAME)
		return 0;
	if (isdigit((u8)*name.text))
		return trace_error(trace, "'%s' is a number among names; %s", shown(name),
				   "give --unit name to make it a name too");
	for (size_t i = 0; i < name.length; i++) {
		u8 c = name.text[i];

		if (isascii(c) && !isalnum(c) && c != '_' && !(i && strchr("-./", c)))
			return trace_error(trace, "'%s' is neither a number nor a name",
					   shown(name));
	}
	return 0;
}

int emit_typed(struct trace *trace, struct span word, const struct span *access)
{
	bool is_name = trace->unit == TRACE_UNIT_NAME;
	size_t mark = access ? 0 : mark_length(word, is_name);
	struct span page = { word.text, word.length - mark };
	bool write = access ? is_write(*access) : mark && tolower((u8)span_end(word)[-1]) == 'w';

	if (!is_name)
		return emit_word(trace, is_hex(page) ? page : word, write);
	if (check_name(trace, page))
		return -1;
	if (mark == 1 && page.length > 1 && trace_first_time(trace, NOTE_FINAL_W))
		trace_note(trace, "assuming that '%s' is a write to '%s'; '%s:r' would be a read",
			   shown(word), shown(page), shown(word));
	return emit_word(trace, page, write);
}
