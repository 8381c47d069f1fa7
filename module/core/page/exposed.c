// SPDX-License-Identifier: GPL-2.0
/*
 * Keeping track of exposed pages: those that are resident and not watched.
 *
 * They are always counted.  Only rationed sampling has to find them, so only it
 * pays for their marks.
 */
#include "core/page/page.h"

static void mark(struct pagelab_region *region, u32 index, bool exposed)
{
	if (exposed)
		xa_set_mark(&region->pages, index, PAGELAB_MARK_EXPOSED);
	else
		xa_clear_mark(&region->pages, index, PAGELAB_MARK_EXPOSED);
}

/* The rest of pagelab_page_expose(). */
void __pagelab_page_expose(struct pagelab_page *page, bool exposed)
{
	struct pagelab_survey *survey = &page->region->usage.survey;

	if (survey->running && !pagelab_survey_saw(page) && (exposed || survey->hidden))
		survey->hidden += exposed ? 1 : -1;
	/* The entry at an orphan's index is another page's by now. */
	if (page->flags & PAGELAB_ORPHAN)
		return;
	mark(page->region, page->index, exposed);
	if (!exposed)
		pagelab_usage_presume(page);
}

/* Bring the marks up to date, for a pool that is changing to rationed sampling. */
void pagelab_mark_exposed(struct pagelab_region *region)
{
	unsigned long index;
	void *entry;

	pagelab_for_each_entry(region, index, entry, 0, PAGELAB_LAST_PAGE) {
		struct pagelab_page *page = pagelab_entry_page(entry);

		mark(region, index, page && page->region == region && pagelab_is_exposed(page));
		cond_resched();
	}
}
