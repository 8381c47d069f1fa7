/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Writes a trace in pagelab's own format, which docs/traces.md describes.
 *
 *	writer = trace_writer_open(path, page_size, edits);
 *	if (!writer)
 *		return EXIT_FAILURE;
 *	trace_writer_add(writer, refs, count);
 *	return trace_writer_finish(writer) ? EXIT_FAILURE : EXIT_SUCCESS;
 *
 * Errors are reported on stderr, once. After one, the writer drops what it is
 * given and trace_writer_finish() fails, so only that needs checking.
 */
#ifndef PAGELAB_TRACE_WRITER_H
#define PAGELAB_TRACE_WRITER_H

#include "experiment/trace/trace.h"

#define TRACE_MAGIC "pagelab-trace"
#define TRACE_VERSION 2
#define TRACE_VERSION_EDITS 2	/* the first with frees and copies */
#define TRACE_FREE "free"
#define TRACE_COPY "copy"
#define TRACE_COPY_TO "to"
#define TRACE_PAGE_SIZE "page-size"

struct trace_writer;

/*
 * A file already at @path stays as it is until trace_writer_finish() succeeds. Unless
 * @edits, which are frees and copies, are expected, it is of version 1 until one comes.
 */
struct trace_writer *trace_writer_open(const char *path, u64 page_size, bool edits);

/* Returns 0, or -1 if the writer has failed. */
int trace_writer_add(struct trace_writer *writer, const struct trace_ref *refs, size_t count);

/* One line for people. Control characters in @text become blanks. */
void trace_writer_comment(struct trace_writer *writer, const char *text);

/* Says that @count references are missing, which every reader will warn of. */
void trace_writer_lost(struct trace_writer *writer, u64 count);

/* Both free the writer. The first returns 0 or -1; the second leaves no file. */
int trace_writer_finish(struct trace_writer *writer);
void trace_writer_discard(struct trace_writer *writer);

#endif
