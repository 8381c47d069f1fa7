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
	pagelab_table_mark(region, index, PAGELAB_MARK_EXPOSED, exposed);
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

/* Set the marks that are missing.  A survey that begins meanwhile lacks some of its probes. */
static void mark_all(struct pagelab_region *region)
{
	struct pagelab_page *page;
	bool partial = false;
	unsigned long index;

	pagelab_for_each_resident(region, index, page, 0, PAGELAB_LAST_PAGE) {
		if (pagelab_is_exposed(page) &&
		    !xa_get_mark(&region->pages, index, PAGELAB_MARK_EXPOSED)) {
			mark(region, index, true);
			partial = true;
		}
		pagelab_pace(region->pool, 1);
	}
	if (partial)
		pagelab_survey_dismiss(region);
}

/* Or they would be wrong when rationed sampling starts again. */
static void unmark_all(struct pagelab_region *region)
{
	unsigned long index = 0;

	while (xa_find(&region->pages, &index, PAGELAB_LAST_PAGE, PAGELAB_MARK_EXPOSED)) {
		mark(region, index, false);
		pagelab_pace(region->pool, 1);
	}
}

/* Bring the marks up to date after a change of sampling.  May drop the lock. */
void pagelab_mark_exposed(struct pagelab_region *region)
{
	if (pagelab_is_rationed(region->pool))
		mark_all(region);
	else
		unmark_all(region);
}
