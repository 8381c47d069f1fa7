// SPDX-License-Identifier: GPL-2.0
/* Changing a region's page table, and counting the pages in it. */
#include "core/page/page.h"

static void add_to_total(struct pagelab_stats *stats, int pages)
{
	stats->footprint += pages;
	stats->footprint_peak = max(stats->footprint_peak, stats->footprint);
}

void pagelab_footprint_add(struct pagelab_region *region, int pages)
{
	region->footprint += pages;
	if (region->sparse)
		region->size = max(region->size, region->footprint);
	add_to_total(&region->pool->stats, pages);
	if (region->account)
		add_to_total(region->account, pages);
}

/* Replacing or erasing an entry needs no memory, and cannot fail. */
int pagelab_table_store(struct pagelab_region *region, u32 index, void *entry)
{
	void *old = pagelab_table_exchange(region, index, entry, PAGELAB_GFP_LOCKED);
	int change;

	if (xa_is_err(old))
		old = pagelab_table_exchange(region, index, entry, GFP_KERNEL_ACCOUNT);
	if (xa_is_err(old))
		return xa_err(old);
	change = pagelab_in_footprint(region, entry) - pagelab_in_footprint(region, old);
	if (change)
		pagelab_footprint_add(region, change);
	return 0;
}

/* Could any of these pages change through a pin?  May drop the lock. */
bool pagelab_has_pins(struct pagelab_region *region, unsigned long first, unsigned long last)
{
	unsigned long index;
	void *entry;

	pagelab_for_each_entry(region, index, entry, first, last) {
		if (pagelab_has_pin(pagelab_entry_page(entry)))
			return true;
		pagelab_pace(region->pool, 1);
	}
	return false;
}
