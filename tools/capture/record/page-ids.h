/* SPDX-License-Identifier: GPL-2.0 */
/* Gives the pages of all of a job's regions their numbers in one trace. */
#ifndef PAGELAB_RECORD_PAGE_IDS_H
#define PAGELAB_RECORD_PAGE_IDS_H

#include "capture/record/fault-events.h"

/* Starts as zeros. */
struct page_ids {
	void *tree;
	u64 references;
	u64 pages;
};

u64 page_ids_add(struct page_ids *ids, const struct fault *fault);
void page_ids_free(struct page_ids *ids);

#endif
