// SPDX-License-Identifier: GPL-2.0
/* Taking a page away from whoever holds it, and giving it back. */
#include "core/replace/replace.h"

/* Take a page off every list that it is on.  The caller gives it a new state. */
void pagelab_page_withdraw(struct pagelab_page *page)
{
	if (page->state == PAGELAB_LISTED || pagelab_is_ghost(page))
		pagelab_policy_remove(page);

	if (page->state == PAGELAB_SETTLING)
		pagelab_recent_remove(page);
	else if (page->state == PAGELAB_CACHED || page->state == PAGELAB_PREFETCHED)
		list_del(pagelab_machine_frame_link(page));
}

/* Keep a resident page from its policy, and so from reclaim. */
void pagelab_lock_in_pool(struct pagelab_page *page)
{
	pagelab_page_withdraw(page);
	pagelab_page_set_state(page, PAGELAB_LOCKED);
}

/* Undo an eviction.  An orphan has nowhere to go back to, so this may free @page. */
void pagelab_put_back(struct pagelab_page *page)
{
	if (!(page->flags & PAGELAB_ORPHAN)) {
		/* Its return is no refault, and must not be taken for one. */
		if (pagelab_is_ghost(page))
			pagelab_policy_remove(page);
		pagelab_policy_insert(page);
	} else if (page->flags & PAGELAB_WRITING) {
		pagelab_page_set_state(page, PAGELAB_LEAVING);
	} else {
		pagelab_page_drop(page);
	}
}
