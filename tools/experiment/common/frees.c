// SPDX-License-Identifier: GPL-2.0
/* Keeps a track's frees, and plays them back. */
#include <string.h>

#include "experiment/common/frees.h"
#include "lib/alloc.h"

#define ENTRY_WORDS	(sizeof(struct free_entry) / sizeof(u32))

static u64 ticket_bit(u32 ticket)
{
	return 1ULL << ticket % 64;
}

static bool is_freed(const struct frees *frees, u32 ticket)
{
	return ticket / 64 < frees->nr_words && frees->freed[ticket / 64] & ticket_bit(ticket);
}

static void mark_freed(struct frees *frees, u32 ticket)
{
	u32 old = frees->nr_words;

	if (ticket / 64 >= old) {
		frees->nr_words = 2 * (ticket / 64 + 1);
		frees->freed = xreallocarray(frees->freed, frees->nr_words, sizeof(u64));
		memset(frees->freed + old, 0, (frees->nr_words - old) * sizeof(u64));
	}
	frees->freed[ticket / 64] |= ticket_bit(ticket);
}

void frees_add(struct frees *frees, u32 ticket, u64 place)
{
	struct free_entry entry = { place, ticket };
	u32 words[ENTRY_WORDS];

	if (is_freed(frees, ticket))
		return;
	mark_freed(frees, ticket);

	if (!frees->count++)
		frees->start = frees->spool->nr_written + frees->spool->nr_buffered;
	memcpy(words, &entry, sizeof(entry));
	for (size_t n = 0; n < ENTRY_WORDS; n++)
		spool_append(frees->spool, words[n]);
}

void frees_note_use(struct frees *frees, u32 ticket)
{
	if (!is_freed(frees, ticket))
		return;
	frees->freed[ticket / 64] &= ~ticket_bit(ticket);
	frees->nr_reused++;
}

void frees_finish(struct frees *frees)
{
	free(frees->freed);
	frees->freed = NULL;
	frees->nr_words = 0;
}

static void find_due(struct free_cursor *cursor)
{
	const struct frees *frees = cursor->frees;
	u64 left = frees->count - cursor->taken;

	if (left && cursor->taken % FREES_BATCH == 0)
		spool_read(frees->spool, frees->start + cursor->taken * ENTRY_WORDS, cursor->batch,
			   (left < FREES_BATCH ? left : FREES_BATCH) * ENTRY_WORDS);
	cursor->due = left ? cursor->batch[cursor->taken % FREES_BATCH].place : U64_MAX;
}

void free_cursor_init(struct free_cursor *cursor, const struct frees *frees,
		      const struct numbering *numbering)
{
	*cursor = (struct free_cursor){ .frees = frees, .numbering = numbering };
	find_due(cursor);
}

u32 free_cursor_take(struct free_cursor *cursor)
{
	u32 ticket = cursor->batch[cursor->taken++ % FREES_BATCH].ticket;

	find_due(cursor);
	return numbering_index(cursor->numbering, ticket);
}
