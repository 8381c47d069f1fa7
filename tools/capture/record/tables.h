/* SPDX-License-Identifier: GPL-2.0 */
/* What the recorder knows of each page of each region. Regions are large and sparse. */
#ifndef PAGELAB_RECORD_TABLES_H
#define PAGELAB_RECORD_TABLES_H

#include "lib/util.h"

/**
 * struct known_page - all zeros for one that holds nothing
 * @data: what it holds, which relatives may hold too
 * @life: how often it has left its number to a relative
 */
struct known_page {
	struct page_data *data;
	u32 life;
};

/* Starts as zeros. */
struct tables {
	void *tree;
};

/* Makes the page if need be. It stays where it is until its region is dropped. */
struct known_page *tables_page(struct tables *tables, u32 region, u32 index);

/* The first page that holds data from *@index up to @end, which it leaves out, or NULL. */
struct known_page *tables_next(struct tables *tables, u32 region, u64 *index, u64 end);

#define for_each_known_page(page, index, tables, region, first, end) \
	for ((index) = (first); ((page) = tables_next(tables, region, &(index), end)); (index)++)

/* None of its pages may hold data. */
void tables_drop(struct tables *tables, u32 region);
/* Calls @put for each page that still does. */
void tables_free(struct tables *tables, void (*put)(struct page_data *data));

#endif
