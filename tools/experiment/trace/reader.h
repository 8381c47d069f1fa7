/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a format's file needs: the one header of everything in format/.
 *
 *   file -> stream (decompress, to UTF-8) -> lines -> format -> batch
 *                                              `-> sample -> detection
 *
 * Functions that return int give 0, or -1 once they have reported the error.
 */
#ifndef PAGELAB_TRACE_READER_H
#define PAGELAB_TRACE_READER_H

#include "experiment/trace/names.h"
#include "experiment/trace/stream.h"
#include "experiment/trace/text.h"
#include "experiment/trace/trace.h"

#define MAX_LINE (STREAM_WINDOW - sizeof("\r\n") + 1)
#define MAX_TITLES 4
#define BATCH 4096

/* The first lines that are not empty. The first @titles of them hold no references. */
struct sample {
	struct span *lines;
	size_t count;
	size_t titles;
	const char *path;
};

#define for_each_data_line(line, sample)				\
	for (line = (sample)->lines + (sample)->titles;			\
	     line < (sample)->lines + (sample)->count; line++)

/**
 * struct trace_format - one format, listed in detect.c
 * @name: The value of --format.
 * @description: Follows the name on stderr.
 * @sniff: Optional for text. Whether a trace that starts with @data is in this one.
 * @probe: Text formats only. Whether the sample is in this one. It should
 *         overlook a few bad lines, which @parse can then report.
 * @start: Called once the format is chosen, with no sample if it is binary.
 *         Settles what numbers mean, and may correct the number of titles.
 * @read: Emits references straight from the stream until the batch has BATCH. A
 *        binary format emits none only at the end. For a text format this is an
 *        optional short cut, which leaves any line it likes to @parse.
 * @parse: Text formats only. Emits the references of a line that is not empty.
 */
struct trace_format {
	const char *name;
	const char *description;
	bool (*sniff)(const u8 *data, size_t length);
	bool (*probe)(const struct sample *sample);
	int (*start)(struct trace *trace, struct sample *sample);
	int (*read)(struct trace *trace);
	int (*parse)(struct trace *trace, struct span line);
};

extern const struct trace_format arc_format, csv_format, dinero_format, lackey_format,
	load_store_format, oracle_format, pagelab_format, pin_format, plain_format, refs_format;

/* In the order in which they are tried, and ending in NULL. */
extern const struct trace_format * const trace_formats[];

/* Notes that would otherwise repeat on every line. */
enum note {
	NOTE_LETTER_CASE = 1 << 0,
	NOTE_FINAL_W = 1 << 1,
	NOTE_NOT_A_REFERENCE = 1 << 2,
	NOTE_LOST = 1 << 3,
};

struct trace {
	char *name;
	struct trace_options options;
	int fd;			/* to close, or -1 */
	u64 file_size;		/* 0 if unknown */
	bool typed;		/* from --refs */
	struct stream *stream;

	const struct trace_format *format;
	void *state;		/* the format's own; freed with free() */
	u64 line;		/* the last one taken */
	size_t titles_left;
	bool has_header;	/* the last title names the columns */
	unsigned int noted;

	enum trace_unit unit;
	unsigned int radix;
	u64 page_size;		/* in bytes */
	struct names names;

	struct trace_ref *batch;
	size_t count, capacity;
	u64 lost;		/* references that the trace says it lacks */
	u64 version;		/* of the part of a recording that is being read */
	bool has_edits;
	bool has_references;
	bool failed;
};

/* trace.c. Messages carry the trace's name and the current line. */
__printf(2, 3) int trace_error(const struct trace *trace, const char *format, ...);
__printf(2, 3) void trace_note(const struct trace *trace, const char *format, ...);
bool trace_first_time(struct trace *trace, enum note note);
int trace_bad_line(const struct trace *trace, struct span line, const char *expected);
int trace_fill(struct trace *trace, size_t want);

/* Adds to the batch. If @number is an address, trace_read() makes it a page. */
void trace_emit(struct trace *trace, u64 number, bool write);

/* detect.c */
int trace_detect(struct trace *trace);
size_t sample_data_lines(const struct sample *sample);
bool most_lines(const struct sample *sample, bool (*match)(struct span line));
bool sample_named(const struct sample *sample, const char *extension);

/* units.c: from words to pages. */

/* What the words that stand for pages look like, throughout a sample. */
struct survey {
	size_t names;
	size_t numbers;
	size_t prefixed;	/* 0x1f00 */
	size_t lettered;	/* 1f00 */
	size_t padded;		/* 00401000 */
	size_t bare;		/* 1200 */
};

void survey_add(struct survey *survey, struct span word);

/* For a format that fixes the unit and the radix. The user's options still win. */
void settle_fixed(struct trace *trace, enum trace_unit unit, unsigned int radix);

/* For one that does not. @hint is the unit that the trace suggests, if any. */
void settle_by_survey(struct trace *trace, const struct survey *survey, enum trace_unit hint);

/* The @start of a format whose numbers are hexadecimal addresses. */
int start_hex_addresses(struct trace *trace, struct sample *sample);

/* Emits a reference to the page that @word stands for. */
int emit_word(struct trace *trace, struct span word, bool write);

/* format/plain.c: its @read and @parse, for formats that extend it. */
int plain_read(struct trace *trace);
int plain_parse(struct trace *trace, struct span line);

/* typed.c: references as people type them: 7, 7w, Aw, row:r. */
bool is_read_or_write(struct span word);
bool is_write(struct span word);
int start_typed(struct trace *trace, struct sample *sample);

/* @access is a separate R or W that follows @word, or NULL. */
int emit_typed(struct trace *trace, struct span word, const struct span *access);

#endif
