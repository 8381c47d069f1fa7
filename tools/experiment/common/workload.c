// SPDX-License-Identifier: GPL-2.0
/* Reads the traces of an experiment, and plays them back. */
#include <stdio.h>

#include "experiment/common/progress.h"
#include "experiment/common/workload.h"
#include "lib/alloc.h"
#include "lib/message.h"

/* NO_TICKET if the page holds nothing, to give back or to copy. */
static u32 ticket_in_use(const struct track *track, u64 page)
{
	u32 ticket = numbering_find(&track->numbering, page);

	return ticket == NO_TICKET || edits_is_freed(&track->edits, ticket) ? NO_TICKET : ticket;
}

static u32 give_ticket(struct track *track, u64 page)
{
	u32 ticket = numbering_ticket(&track->numbering, page);

	if (ticket == NO_TICKET)
		die("%s: too many distinct pages for one region", track->name);
	return ticket;
}

static void append_free(struct track *track, u64 page)
{
	u32 ticket = ticket_in_use(track, page);

	if (ticket != NO_TICKET)
		edits_add(&track->edits, (struct edit){ track->length, ticket, NO_SOURCE });
}

static void append_copy(struct track *track, u64 page, u64 source)
{
	u32 ticket = ticket_in_use(track, source);

	append_free(track, page);
	if (ticket != NO_TICKET)
		edits_add(&track->edits,
			  (struct edit){ track->length, give_ticket(track, page), ticket });
}

static void append_reference(struct spool *spool, struct track *track, const struct trace_ref *ref)
{
	u32 ticket = give_ticket(track, ref->page);

	if (track->edits.nr_frees)
		edits_note_use(&track->edits, ticket);
	spool_append(spool, make_ref(ticket, ref->write));
	track->length++;
}

static void append_batch(struct spool *spool, struct track *track, const struct trace_ref *refs,
			 size_t count)
{
	for (const struct trace_ref *ref = refs; ref < refs + count; ref++) {
		if (ref->free)
			append_free(track, ref->page);
		else if (ref->source)
			append_copy(track, ref[1].page, ref->page);
		else
			append_reference(spool, track, ref);
	}
}

static void read_track(struct spool *spool, struct track *track)
{
	const struct trace_ref *refs;
	ssize_t count;

	while ((count = trace_read(track->trace, &refs)) > 0) {
		append_batch(spool, track, refs, count);
		progress_show("reading", track->length, trace_progress(track->trace));
	}
	progress_clear();
	if (count < 0)
		exit(EXIT_FAILURE);
}

static void size_region(struct track *track, u32 asked)
{
	if (asked && asked < track->numbering.size)
		die_usage("--region: size cannot be %u: %s needs %u pages", asked, track->name,
			  track->numbering.size);
	track->size = asked ?: track->numbering.size;
}

void workload_load(struct workload *workload, struct experiment *experiment, bool keep_holes)
{
	u32 n;

	*workload = (struct workload){ .nr_tracks = experiment_nr_traces(experiment) };
	workload->tracks = xcalloc(workload->nr_tracks, sizeof(*workload->tracks));
	workload->spool = xcalloc(1, sizeof(*workload->spool));
	workload->edit_spool = xcalloc(1, sizeof(*workload->edit_spool));

	for (n = 0; n < workload->nr_tracks; n++) {
		struct track *track = &workload->tracks[n];

		track->trace = experiment_open_trace(experiment, n);
		track->name = xstrdup(trace_name(track->trace));
		track->start = workload->references;
		track->edits.spool = workload->edit_spool;
		read_track(workload->spool, track);
		edits_finish(&track->edits);
		numbering_finish(&track->numbering, keep_holes);
		size_region(track, experiment_region_size(experiment, n + 1));
		workload->references += track->length;
		workload->nr_pages += track->numbering.nr_pages;
		workload->first_uses += track->numbering.nr_pages + track->edits.nr_reused;
		workload->nr_frees += track->edits.nr_frees;
		if (!experiment->steps) {
			trace_close(track->trace);
			track->trace = NULL;
		}
	}
}

void workload_free(struct workload *workload)
{
	struct track *track;

	for (track = workload->tracks; track < workload->tracks + workload->nr_tracks; track++) {
		if (track->trace)
			trace_close(track->trace);
		numbering_free(&track->numbering);
		free(track->name);
	}
	spool_close(workload->spool);
	free(workload->spool);
	spool_close(workload->edit_spool);
	free(workload->edit_spool);
	free(workload->tracks);
}

void track_name_page(const struct track *track, u32 index, char *name, size_t size)
{
	u64 page = numbering_page(&track->numbering, index);
	const char *given = trace_page_name(track->trace, page);

	if (given)
		snprintf(name, size, "%s", given);
	else
		snprintf(name, size, "%llu", page);
}

void cursor_init(struct cursor *cursor, const struct workload *workload, u32 track)
{
	*cursor = (struct cursor){ .spool = workload->spool, .track = &workload->tracks[track] };
}

size_t cursor_read(struct cursor *cursor)
{
	const struct track *track = cursor->track;
	u64 left = track->length - cursor->position;
	size_t count = left < CURSOR_BATCH ? left : CURSOR_BATCH;
	u32 *ref;

	spool_read(cursor->spool, track->start + cursor->position, cursor->refs, count);
	for (ref = cursor->refs; ref < cursor->refs + count; ref++)
		*ref = make_ref(numbering_index(&track->numbering, ref_index(*ref)),
				ref_writes(*ref));
	cursor->position += count;
	return count;
}
