// SPDX-License-Identifier: GPL-2.0
/* Turns a trace's pages into a region's indexes. */
#include "experiment/common/numbering.h"
#include "lib/alloc.h"
#include "uapi/pagelab.h"

/* Holes of up to so many pages keep their width: the second, if there is room. */
#define NARROW_HOLE	32
#define WIDE_HOLE	256
#define MAX_GROUPS	(PAGELAB_MAX_PAGES / (GROUP_PAGES + NARROW_HOLE))
#define FEW_GROUPS	(1U << 16)

static u32 *find_slot(const struct numbering *numbering, u64 number)
{
	u32 mask = (1U << numbering->table_bits) - 1;
	u32 n = number * 0x9e3779b97f4a7c15ULL >> (64 - numbering->table_bits);

	while (numbering->table[n] && numbering->groups[numbering->table[n] - 1].number != number)
		n = (n + 1) & mask;
	return &numbering->table[n];
}

static u32 capacity(const struct numbering *numbering)
{
	return (1U << numbering->table_bits) / 2;
}

static void grow(struct numbering *numbering)
{
	u32 n;

	numbering->table_bits++;
	numbering->groups = xreallocarray(numbering->groups, capacity(numbering),
					  sizeof(*numbering->groups));
	free(numbering->table);
	numbering->table = xcalloc(1U << numbering->table_bits, sizeof(*numbering->table));
	for (n = 0; n < numbering->nr_groups; n++)
		*find_slot(numbering, numbering->groups[n].number) = n + 1;
}

u32 numbering_ticket(struct numbering *numbering, u64 page)
{
	u64 number = page / GROUP_PAGES;
	u32 *slot;

	if (numbering->nr_groups == capacity(numbering))
		grow(numbering);
	slot = find_slot(numbering, number);
	if (!*slot) {
		if (numbering->nr_groups == MAX_GROUPS)
			return NO_TICKET;
		numbering->groups[numbering->nr_groups] = (struct page_group){ .number = number };
		*slot = ++numbering->nr_groups;
	}
	numbering->groups[*slot - 1].present |= 1ULL << page % GROUP_PAGES;
	return (*slot - 1) * GROUP_PAGES + page % GROUP_PAGES;
}

u32 numbering_find(const struct numbering *numbering, u64 page)
{
	u32 slot = numbering->nr_groups ? *find_slot(numbering, page / GROUP_PAGES) : 0;

	if (!slot || !(numbering->groups[slot - 1].present & 1ULL << page % GROUP_PAGES))
		return NO_TICKET;
	return (slot - 1) * GROUP_PAGES + page % GROUP_PAGES;
}

static int by_number(const void *a, const void *b, void *context)
{
	const struct page_group *groups = context;
	u64 left = groups[*(const u32 *)a].number, right = groups[*(const u32 *)b].number;

	return (left > right) - (left < right);
}

/*
 * Give an index to the pages in the midst of @group, and return the number of
 * indexes to skip before it.  @next is the page after the previous group's last.
 * Holes beyond @widest shrink so that equal ones stay equal, and most others do not
 * become so: a stride is still one, and none is made up.
 */
static u32 fill_holes(struct page_group *group, u64 *next, u32 widest)
{
	int first = __builtin_ctzll(group->present), unused = __builtin_clzll(group->present);
	u64 start = group->number * GROUP_PAGES, hole = start + first - *next;

	group->present = (U64_MAX << first) & (U64_MAX >> unused);
	*next = start + GROUP_PAGES - unused;
	return hole < widest ? hole : widest - hole % (widest / 2 - 1);
}

void numbering_finish(struct numbering *numbering, bool keep_holes)
{
	u32 widest = numbering->nr_groups <= FEW_GROUPS ? WIDE_HOLE : NARROW_HOLE;
	u32 *order = numbering->table, n;
	u64 next = 0;

	for (n = 0; n < numbering->nr_groups; n++)
		order[n] = n;
	qsort_r(order, numbering->nr_groups, sizeof(*order), by_number, numbering->groups);

	for (n = 0; n < numbering->nr_groups; n++) {
		struct page_group *group = &numbering->groups[order[n]];

		numbering->nr_pages += __builtin_popcountll(group->present);
		if (keep_holes)
			numbering->size += fill_holes(group, &next, widest);
		group->base = numbering->size;
		numbering->size += __builtin_popcountll(group->present);
	}
	free(order);
	numbering->table = NULL;
}

void numbering_free(struct numbering *numbering)
{
	free(numbering->table);
	free(numbering->groups);
}

u64 numbering_page(const struct numbering *numbering, u32 index)
{
	const struct page_group *group = numbering->groups;
	u64 present;

	while (index - group->base >= (u32)__builtin_popcountll(group->present))
		group++;
	for (present = group->present; index > group->base; index--)
		present &= present - 1;
	return group->number * GROUP_PAGES + __builtin_ctzll(present);
}
