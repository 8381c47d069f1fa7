// SPDX-License-Identifier: GPL-2.0
/*
 * A prefetcher that remembers which page faulted after which, and expects history to
 * repeat itself.  That suits a program that follows the same pointers again and again,
 * where no stride is to be found.  See docs/prefetch.md.
 */
#include <pagelab/prefetch.h>

#define PAGES	2048
#define DEPTH	4

/* What followed a page last time, and whether it had the time before too. */
struct entry {
	u32 next;
	bool repeated;
};

/* Pages that are a multiple of PAGES apart share an entry, and spoil it for each other. */
struct successor {
	struct entry table[PAGES];
	u32 last;
};

static void successor_fault(struct pagelab_prefetcher *prefetcher, long page, bool hit)
{
	struct successor *state = pagelab_prefetcher_state(prefetcher);
	struct entry *entry = &state->table[state->last % PAGES];
	int depth;

	entry->repeated = entry->next == page;
	entry->next = page;
	state->last = page;

	/* Naming a page that has been read already costs no second read. */
	for (depth = 0; depth < DEPTH; depth++) {
		entry = &state->table[page % PAGES];
		if (!entry->repeated)
			break;
		page = entry->next;
		pagelab_prefetch(prefetcher, page, 1, 1);
	}
}

static const struct pagelab_prefetcher_type successor = {
	.name		= "successor",
	.description	= "reads the pages that followed this one the last two times",
	.state_size	= sizeof(struct successor),
	.fault		= successor_fault,
};
PAGELAB_PREFETCHER(successor);
