// SPDX-License-Identifier: GPL-2.0
/* Opens a trace, and feeds it to its format batch by batch. */
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "experiment/trace/reader.h"
#include "lib/alloc.h"
#include "lib/message.h"

static __printf(2, 0) void trace_report(const struct trace *trace, const char *format,
					va_list args)
{
	char message[1024];

	vsnprintf(message, sizeof(message), format, args);
	if (trace->line && !trace->typed)
		report("%s:%llu: %s", trace->name, trace->line, message);
	else
		report("%s: %s", trace->name, message);
}

int trace_error(const struct trace *trace, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	trace_report(trace, format, args);
	va_end(args);
	return -1;
}

void trace_note(const struct trace *trace, const char *format, ...)
{
	va_list args;

	if (trace->options.quiet)
		return;
	va_start(args, format);
	trace_report(trace, format, args);
	va_end(args);
}

bool trace_first_time(struct trace *trace, enum note note)
{
	bool first = !(trace->noted & note);

	trace->noted |= note;
	return first;
}

int trace_bad_line(const struct trace *trace, struct span line, const char *expected)
{
	return trace_error(trace, "bad line '%s': format %s expects %s",
			   shown(line), trace->format->name, expected);
}

int trace_fill(struct trace *trace, size_t want)
{
	if (!stream_fill(trace->stream, want))
		return 0;
	/* The stream reads ahead, so the current line is not the place. */
	report("%s: %s", trace->name, trace->stream->error);
	return -1;
}

void trace_emit(struct trace *trace, u64 number, bool write)
{
	/* One line can hold more than a batch. */
	if (trace->count == trace->capacity) {
		trace->capacity *= 2;
		trace->batch = xreallocarray(trace->batch, trace->capacity, sizeof(*trace->batch));
	}
	trace->batch[trace->count++] = (struct trace_ref){ .page = number, .write = write };
}

static struct trace *trace_new(const char *name, const struct trace_options *options)
{
	struct trace *trace = xcalloc(1, sizeof(*trace));

	trace->name = xstrdup(name);
	trace->options = *options;
	trace->page_size = options->page_size ?: DEFAULT_PAGE_SIZE;
	trace->fd = -1;
	trace->capacity = BATCH;
	trace->batch = xcalloc(BATCH, sizeof(*trace->batch));
	return trace;
}

static int open_file(struct trace *trace, const char *path)
{
	int fd = STDIN_FILENO;
	struct stat status;

	if (path) {
		fd = open(path, O_RDONLY | O_CLOEXEC);
		if (fd < 0)
			return trace_error(trace, "cannot open: %m");
		trace->fd = fd;
	}
	if (!fstat(fd, &status) && S_ISREG(status.st_mode))
		trace->file_size = status.st_size;
	trace->stream = stream_from_fd(fd);
	return 0;
}

struct trace *trace_open(const char *path, const struct trace_options *options)
{
	bool is_stdin = !strcmp(path, "-");
	struct trace *trace = trace_new(is_stdin ? "standard input" : path, options);

	if (!open_file(trace, is_stdin ? NULL : path) && !trace_detect(trace))
		return trace;
	trace_close(trace);
	return NULL;
}

struct trace *trace_open_refs(const char *string, const struct trace_options *options)
{
	struct trace *trace = trace_new("--refs", options);

	trace->typed = true;
	trace->file_size = strlen(string);
	trace->stream = stream_from_string(string);
	if (!trace_detect(trace))
		return trace;
	trace_close(trace);
	return NULL;
}

void trace_close(struct trace *trace)
{
	if (!trace)
		return;
	if (trace->fd >= 0)
		close(trace->fd);
	stream_free(trace->stream);
	names_free(&trace->names);
	free(trace->state);
	free(trace->batch);
	free(trace->name);
	free(trace);
}

/* Returns 1 with a line, 0 at the end, or -1. */
static int next_line(struct trace *trace, struct span *line)
{
	struct stream *stream = trace->stream;

	while (!take_line(&stream->next, stream->end, stream->ended, line)) {
		if (stream->ended)
			return 0;
		line->length = stream_buffered(stream);
		if (line->length >= STREAM_WINDOW)
			break;
		if (trace_fill(trace, line->length + 1))
			return -1;
	}
	trace->line++;
	if (line->length > MAX_LINE)
		return trace_error(trace, "the line is longer than the limit of %zu bytes",
				   MAX_LINE);
	return 1;
}

static int use_line(struct trace *trace, struct span line)
{
	if (line_is_empty(line))
		return 0;
	if (!trace->titles_left)
		return trace->format->parse(trace, line);
	if (--trace->titles_left || !trace->has_header)
		trace_note(trace, "skipping the title '%s'", shown(line));
	return 0;
}

static int read_text(struct trace *trace)
{
	const struct trace_format *format = trace->format;
	struct span line;
	int result;

	while (trace->count < BATCH) {
		if (format->read && !trace->titles_left && format->read(trace))
			return -1;
		if (trace->count == BATCH)
			break;
		result = next_line(trace, &line);
		if (result <= 0)
			return result;
		if (use_line(trace, line))
			return -1;
	}
	return 0;
}

static int reach_end(struct trace *trace)
{
	trace->line = 0;
	if (trace->lost && trace_first_time(trace, NOTE_LOST))
		trace_note(trace, "warning: %llu references were lost while recording", trace->lost);
	if (!trace->has_references)
		return trace_error(trace, "the trace is empty: it has no references");
	return 0;
}

static int read_batch(struct trace *trace)
{
	trace->count = 0;
	if (trace->format->parse ? read_text(trace) : trace->format->read(trace))
		return -1;
	if (!trace->count)
		return reach_end(trace);
	for (size_t i = 0; !trace->has_references && i < trace->count; i++)
		trace->has_references = !trace->batch[i].free;
	return 0;
}

ssize_t trace_read(struct trace *trace, const struct trace_ref **refs)
{
	trace->failed = trace->failed || read_batch(trace);
	if (trace->failed)
		return -1;
	if (trace->unit == TRACE_UNIT_ADDRESS)
		for (size_t i = 0; i < trace->count; i++)
			trace->batch[i].page /= trace->page_size;
	*refs = trace->batch;
	return trace->count;
}

u64 trace_lost(const struct trace *trace)
{
	return trace->lost;
}

bool trace_has_edits(const struct trace *trace)
{
	return trace->has_edits;
}

u64 trace_page_size(const struct trace *trace)
{
	return trace->page_size;
}

const char *trace_name(const struct trace *trace)
{
	return trace->name;
}

const char *trace_page_name(const struct trace *trace, u64 page)
{
	return page < trace->names.count ? trace->names.by_page[page]->spelling.text : NULL;
}

double trace_progress(const struct trace *trace)
{
	u64 offset = stream_file_offset(trace->stream);

	if (!trace->file_size)
		return -1;
	return offset < trace->file_size ? (double)offset / trace->file_size : 1;
}
