/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The frees of a track.  They are kept apart from its references, each with its
 * place among them, so that a trace which has none pays nothing for them.
 */
#ifndef PAGELAB_COMMON_FREES_H
#define PAGELAB_COMMON_FREES_H

#include "experiment/common/numbering.h"
#include "experiment/common/spool.h"

/* @place is the number of references that come before it.  It is never 0. */
struct __packed free_entry {
	u64 place;
	u32 ticket;
};

/**
 * struct frees - all zeros but for @spool is an empty list
 * @spool: has the entries, after those of earlier tracks
 * @start: the first one's place there
 * @count: entries
 * @nr_reused: freed pages that were used again
 * @freed: while the track is read, a bit for each ticket whose page is free
 * @nr_words: in @freed
 */
struct frees {
	struct spool *spool;
	u64 start;
	u64 count;
	u64 nr_reused;
	u64 *freed;
	u32 nr_words;
};

/* Both are for a page that has been used.  Freeing a free page adds nothing. */
void frees_add(struct frees *frees, u32 ticket, u64 place);
void frees_note_use(struct frees *frees, u32 ticket);
void frees_finish(struct frees *frees);

#define FREES_BATCH	64

/* Plays a track's frees.  @due is the place of the next, or U64_MAX. */
struct free_cursor {
	const struct frees *frees;
	const struct numbering *numbering;
	u64 due;
	u64 taken;
	struct free_entry batch[FREES_BATCH];
};

void free_cursor_init(struct free_cursor *cursor, const struct frees *frees,
		      const struct numbering *numbering);
/* The index of the page that is due, which there must be. */
u32 free_cursor_take(struct free_cursor *cursor);

#endif
