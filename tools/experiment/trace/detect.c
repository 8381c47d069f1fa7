// SPDX-License-Identifier: GPL-2.0
/* Works out a trace's compression, encoding and format from its start. */
#include <stdio.h>
#include <string.h>

#include "experiment/trace/reader.h"
#include "lib/alloc.h"

#define SAMPLE_LINES 4096

const struct trace_format * const trace_formats[] = {
	/* Known by their first bytes. oracleGeneral comes last, having no magic number. */
	&pagelab_format,
	&oracle_format,

	/* Text, from the most distinctive to the one that takes whatever is left. */
	&lackey_format,
	&pin_format,
	&csv_format,
	&load_store_format,
	&plain_format,
	&arc_format,
	&dinero_format,
	&refs_format,
	NULL
};

size_t sample_data_lines(const struct sample *sample)
{
	return sample->count - sample->titles;
}

bool most_lines(const struct sample *sample, bool (*match)(struct span line))
{
	const struct span *line;
	size_t matches = 0;

	for_each_data_line(line, sample)
		matches += match(*line);
	return matches > sample_data_lines(sample) / 2;
}

/* Whether the file's name has @extension, such as ".lis" in "P1.lis.gz". */
bool sample_named(const struct sample *sample, const char *extension)
{
	const char *found = strcasestr(basename(sample->path), extension);

	return found && strchr(".", found[strlen(extension)]);
}

/* Titles stand out from what follows them. If every line is wordy, none is one. */
static size_t count_titles(const struct sample *sample)
{
	size_t titles = 0;

	while (titles < sample->count && line_is_title(sample->lines[titles]))
		titles++;
	return titles <= MAX_TITLES && titles < sample->count ? titles : 0;
}

/* Looks at the buffered lines, and leaves them in the stream. */
static void take_sample(const struct trace *trace, struct sample *sample)
{
	const struct stream *stream = trace->stream;
	char *next = stream->next, *end = stream->end;
	bool last = stream->ended;
	struct span line;

	/* A pipe may have delivered more than a file would have. */
	if (stream_buffered(stream) > STREAM_WINDOW) {
		end = next + STREAM_WINDOW;
		last = false;
	}
	sample->path = trace->name;
	sample->lines = xcalloc(SAMPLE_LINES, sizeof(*sample->lines));
	while (sample->count < SAMPLE_LINES && take_line(&next, end, last, &line))
		if (!line_is_empty(line))
			sample->lines[sample->count++] = line;
	if (!trace->typed)
		sample->titles = count_titles(sample);
}

static const struct trace_format *sniff_binary(const struct stream *stream)
{
	for (const struct trace_format * const *format = trace_formats; *format; format++)
		if ((*format)->sniff && (*format)->sniff((u8 *)stream->next,
							 stream_buffered(stream)))
			return *format;
	return NULL;
}

static const struct trace_format *probe_text(const struct trace *trace,
					     const struct sample *sample)
{
	if (trace->options.column || trace->options.write_column)
		return &csv_format;
	for (const struct trace_format * const *format = trace_formats; *format; format++)
		if ((*format)->probe && (*format)->probe(sample))
			return *format;
	return &refs_format;
}

static int start_format(struct trace *trace, struct sample *sample)
{
	const struct trace_options *options = &trace->options;
	const struct trace_format *format = trace->format;
	char layers[64] = "";
	size_t used = 0;

	if ((options->column || options->write_column) && format != &csv_format)
		return trace_error(trace, "only format csv has columns to choose from, not %s",
				   format->name);
	for (struct stream *stream = trace->stream; stream->decoder; stream = stream->source)
		used += snprintf(layers + used, sizeof(layers) - used, ", %s",
				 stream->decoder->name);
	trace_note(trace, "format %s (%s)%s", format->name, format->description, layers);
	return format->start(trace, sample);
}

/* A stray NUL in text is left for the error that can name its line. */
static bool looks_binary(const struct stream *stream)
{
	size_t controls = 0, length;

	for (length = 0; length < stream_buffered(stream) && length < 512; length++)
		controls += (u8)stream->next[length] < '\t';
	return controls > 2 && controls > length / 64;
}

static int start_text(struct trace *trace)
{
	struct sample sample = {};
	int error;

	stream_decode(&trace->stream, encodings);
	if (trace_fill(trace, STREAM_WINDOW))
		return -1;
	if (trace->format != &pagelab_format && looks_binary(trace->stream))
		return trace_error(trace, "binary data in no known format: %s",
				   "a trace is text or oracleGeneral, plain or in gzip, zstd or xz");
	take_sample(trace, &sample);
	if (!trace->format)
		trace->format = probe_text(trace, &sample);
	if (!sample.count && trace->stream->ended)
		error = trace_error(trace, "the trace is empty: it has no references");
	else
		error = start_format(trace, &sample);
	trace->titles_left = sample.titles;
	free(sample.lines);
	return error;
}

int trace_detect(struct trace *trace)
{
	trace->format = trace->options.format;
	if (trace->typed) {
		trace->format = trace->format ?: &refs_format;
	} else {
		if (trace_fill(trace, STREAM_WINDOW))
			return -1;
		stream_decode(&trace->stream, compressions);
		if (trace_fill(trace, STREAM_WINDOW))
			return -1;
	}
	if (!trace->format)
		trace->format = sniff_binary(trace->stream);
	if (trace->format && !trace->format->parse)
		return start_format(trace, NULL);
	return start_text(trace);
}
