// SPDX-License-Identifier: GPL-2.0
/*
 * Gives the pages of all of a job's regions their numbers in one trace.
 *
 *	63      52 51        31 30          0
 *	[  life  ][ region - 1 ][    page    ]
 *
 * A trace cannot say that a page was freed. If the page kept its number, its next
 * use would look like a refault, so it starts a new life. But a buffer that is
 * freed and allocated in a loop would then look like an endless scan, where a real
 * pool hands out the same few frames. So a page in recent use keeps its number.
 */
#include <search.h>

#include "capture/record/page-ids.h"
#include "lib/alloc.h"
#include "lib/message.h"

#define REGION_SHIFT	31
#define NEXT_LIFE	(1ULL << 52)
#define RECENT		1024	/* references */

struct known_page {
	u64 key;
	u64 number;
	u64 last_reference;
};

static int compare_keys(const void *left, const void *right)
{
	const struct known_page *a = left, *b = right;

	return (a->key > b->key) - (a->key < b->key);
}

u64 page_ids_add(struct page_ids *ids, const struct fault *fault)
{
	struct known_page wanted = { .key = (u64)(fault->region - 1) << REGION_SHIFT | fault->page };
	struct known_page **slot = tsearch(&wanted, &ids->tree, compare_keys), *page;

	if (!slot)
		die("out of memory");
	page = *slot;
	if (page == &wanted) {
		page = xcalloc(1, sizeof(*page));
		page->key = wanted.key;
		page->number = wanted.key;
		*slot = page;
		ids->pages++;
	} else if (fault->zero && ids->references - page->last_reference > RECENT) {
		page->number += NEXT_LIFE;
		ids->pages++;
	}
	page->last_reference = ids->references++;
	return page->number;
}

void page_ids_free(struct page_ids *ids)
{
	tdestroy(ids->tree, free);
}
