/* SPDX-License-Identifier: GPL-2.0 */
/* Turns the events of all of a job's regions into the references and frees of one trace. */
#ifndef PAGELAB_RECORD_TRANSCRIPT_H
#define PAGELAB_RECORD_TRANSCRIPT_H

#include "capture/record/events.h"
#include "capture/record/tables.h"
#include "experiment/trace/writer.h"

/**
 * struct transcript - a trace in the making
 * @writer: where it goes
 * @tables: the regions' pages
 * @held: its latest entries, which may yet turn out to be writes
 * @capacity: of @held
 * @saved: entries that have gone to @writer
 * @length: those, and the ones in @held
 * @events: that it was given
 * @faults: those of them that were faults
 * @references: in the trace
 * @writes: those of them that write
 * @frees: in the trace
 */
struct transcript {
	struct trace_writer *writer;
	struct tables tables;
	struct trace_ref *held;
	size_t capacity;
	u64 saved, length;

	u64 events, faults;
	u64 references, writes, frees;
};

/* The pool keeps @mapped pages in the page tables. */
void transcript_start(struct transcript *transcript, struct trace_writer *writer, u64 mapped);
void transcript_add(struct transcript *transcript, const struct event *event);
/* Hands the rest to the writer. Only the counts remain. */
void transcript_finish(struct transcript *transcript);

#endif
