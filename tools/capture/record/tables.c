// SPDX-License-Identifier: GPL-2.0
/* A tree of regions, each with a sorted array of the chunks that it has used. */
#include <search.h>
#include <string.h>

#include "capture/record/tables.h"
#include "lib/alloc.h"
#include "lib/message.h"

#define CHUNK_PAGES	128

struct chunk {
	u32 first;
	struct known_page *pages;
};

struct table {
	u32 region;
	u32 nr_chunks;
	struct chunk *chunks;
};

static int compare_regions(const void *left, const void *right)
{
	const struct table *a = left, *b = right;

	return (a->region > b->region) - (a->region < b->region);
}

static struct table *find_table(struct tables *tables, u32 region)
{
	struct table **found = tfind(&(struct table){ .region = region }, &tables->tree,
				     compare_regions);

	return found ? *found : NULL;
}

static struct table *add_table(struct tables *tables, u32 region)
{
	struct table *table = xcalloc(1, sizeof(*table));

	table->region = region;
	if (!tsearch(table, &tables->tree, compare_regions))
		die("out of memory");
	return table;
}

/* The place of the chunk that has @index, or else of the next one. */
static u32 find_chunk(const struct table *table, u64 index)
{
	u32 low = 0, high = table->nr_chunks;

	while (low < high) {
		u32 middle = (low + high) / 2;

		if (table->chunks[middle].first + CHUNK_PAGES <= index)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static void insert_chunk(struct table *table, u32 place, u32 first)
{
	struct chunk *chunk;

	table->chunks = xreallocarray(table->chunks, table->nr_chunks + 1, sizeof(*chunk));
	chunk = &table->chunks[place];
	memmove(chunk + 1, chunk, (table->nr_chunks++ - place) * sizeof(*chunk));
	*chunk = (struct chunk){ first, xcalloc(CHUNK_PAGES, sizeof(*chunk->pages)) };
}

struct known_page *tables_page(struct tables *tables, u32 region, u32 index)
{
	struct table *table = find_table(tables, region) ?: add_table(tables, region);
	u32 place = find_chunk(table, index);

	if (place == table->nr_chunks || table->chunks[place].first > index)
		insert_chunk(table, place, index - index % CHUNK_PAGES);
	return &table->chunks[place].pages[index % CHUNK_PAGES];
}

struct known_page *tables_next(struct tables *tables, u32 region, u64 *index, u64 end)
{
	const struct table *table = find_table(tables, region);

	for (u32 n = table ? find_chunk(table, *index) : 0; table && n < table->nr_chunks; n++) {
		const struct chunk *chunk = &table->chunks[n];

		if (*index < chunk->first)
			*index = chunk->first;
		for (; *index < chunk->first + CHUNK_PAGES; ++*index) {
			if (*index >= end)
				return NULL;
			if (chunk->pages[*index - chunk->first].data)
				return &chunk->pages[*index - chunk->first];
		}
	}
	return NULL;
}

void tables_drop(struct tables *tables, u32 region)
{
	struct table *table = find_table(tables, region);

	if (!table)
		return;
	tdelete(table, &tables->tree, compare_regions);
	while (table->nr_chunks)
		free(table->chunks[--table->nr_chunks].pages);
	free(table->chunks);
	free(table);
}

void tables_free(struct tables *tables, void (*put)(struct page_data *data))
{
	while (tables->tree) {
		u32 region = (*(struct table **)tables->tree)->region;
		struct known_page *page;
		u64 index;

		for_each_known_page(page, index, tables, region, 0, U64_MAX)
			put(page->data);
		tables_drop(tables, region);
	}
}
