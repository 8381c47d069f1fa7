/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The edits of a track: its frees and copies.  They are kept apart from its references,
 * each with its place among them, so that a trace which has none pays nothing for them.
 */
#ifndef PAGELAB_COMMON_EDITS_H
#define PAGELAB_COMMON_EDITS_H

#include "experiment/common/numbering.h"
#include "experiment/common/spool.h"

#define NO_SOURCE	UINT32_MAX

/**
 * struct edit - one free or copy
 * @place: the number of references before it, which is never 0
 * @page: a ticket in the spool, and an index once it is taken
 * @source: likewise, or NO_SOURCE for a free.  A copy is the last edit at its place.
 */
struct edit {
	u64 place;
	u32 page;
	u32 source;
};

/**
 * struct edits - all zeros but for @spool is an empty list
 * @spool: has them, after those of earlier tracks
 * @start: the first one's place there
 * @count: of them
 * @nr_frees: those that are frees
 * @nr_reused: freed pages that were used again
 * @freed: while the track is read, a bit for each ticket whose page is free
 * @nr_words: in @freed
 */
struct edits {
	struct spool *spool;
	u64 start;
	u64 count;
	u64 nr_frees;
	u64 nr_reused;
	u64 *freed;
	u32 nr_words;
};

/* A page that is freed or copied must be in use.  One that becomes a copy must not. */
bool edits_is_freed(const struct edits *edits, u32 ticket);
void edits_add(struct edits *edits, struct edit edit);
void edits_note_use(struct edits *edits, u32 ticket);
void edits_finish(struct edits *edits);

#define EDITS_BATCH	64

/* Plays a track's edits.  After the last, the place of @next is U64_MAX. */
struct edit_cursor {
	const struct edits *edits;
	const struct numbering *numbering;
	struct edit next;
	u64 taken;
	struct edit batch[EDITS_BATCH];
};

void edit_cursor_init(struct edit_cursor *cursor, const struct edits *edits,
		      const struct numbering *numbering);
/* Returns @next, and moves on. */
struct edit edit_cursor_take(struct edit_cursor *cursor);

#endif
