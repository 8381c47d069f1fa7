/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Turns a trace's pages, which may be any 64-bit numbers, into a region's indexes.
 *
 * While the trace is read each page gets a ticket.  Once all are known they are
 * numbered from 0 in order, and a ticket can be traded for its page's index.
 */
#ifndef PAGELAB_COMMON_NUMBERING_H
#define PAGELAB_COMMON_NUMBERING_H

#include "lib/util.h"

#define GROUP_PAGES	64
#define NO_TICKET	UINT32_MAX

/* Pages from @number * GROUP_PAGES on.  Those in @present are numbered from @base. */
struct page_group {
	u64 number;
	u64 present;
	u32 base;
};

/**
 * struct numbering - all zeros is an empty one
 * @groups: in order of first use
 * @nr_groups: in @groups
 * @table: hashes a group's number to its place in @groups, plus 1
 * @table_bits: the logarithm of its size
 * @nr_pages: distinct pages; set by numbering_finish()
 * @size: indexes, those of holes included; likewise
 */
struct numbering {
	struct page_group *groups;
	u32 nr_groups;
	u32 *table;
	unsigned int table_bits;
	u32 nr_pages;
	u32 size;
};

/* Tickets are below 2^31.  Returns NO_TICKET when they have run out. */
u32 numbering_ticket(struct numbering *numbering, u64 page);
/* The ticket that @page has, or NO_TICKET if it was never given one. */
u32 numbering_find(const struct numbering *numbering, u64 page);

/*
 * Without @keep_holes, unused pages get no index.  With it, pages that are not
 * neighbours in the trace stay too far apart for prefetch to take them for such.
 */
void numbering_finish(struct numbering *numbering, bool keep_holes);
void numbering_free(struct numbering *numbering);

static inline u32 numbering_index(const struct numbering *numbering, u32 ticket)
{
	const struct page_group *group = &numbering->groups[ticket / GROUP_PAGES];
	u64 below = (1ULL << ticket % GROUP_PAGES) - 1;

	return group->base + __builtin_popcountll(group->present & below);
}

/* The page that has @index.  Slow. */
u64 numbering_page(const struct numbering *numbering, u32 index);

#endif
