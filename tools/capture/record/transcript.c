// SPDX-License-Identifier: GPL-2.0
/*
 * Turns the events of all of a job's regions into one trace, whose pages are numbered
 *
 *	63      52 51        31 30          0
 *	[  life  ][ region - 1 ][    page    ]
 *
 * After a fork, relatives hold the same data, which keeps its number until the last of
 * them lets go. Any other that writes to it gets a copy, as in the pool. If the number was
 * its own, that is taken now, and its page starts a new life.
 */
#include <string.h>

#include "capture/record/transcript.h"
#include "lib/alloc.h"
#include "uapi/pagelab.h"

#define REGION_SHIFT	31
#define LIFE_SHIFT	52
#define MIN_HELD	65536

/* @last_reference is a place in the trace. */
struct page_data {
	u64 number;
	u64 last_reference;
	u32 holders;
};

void transcript_start(struct transcript *transcript, struct trace_writer *writer, u64 mapped)
{
	/* A page is unmapped, and its writes show, about @mapped faults after its own. */
	size_t capacity = MIN_HELD + 4 * mapped;

	*transcript = (struct transcript){
		.writer = writer,
		.held = xcalloc(capacity, sizeof(*transcript->held)),
		.capacity = capacity,
	};
}

static void save(struct transcript *transcript, size_t count)
{
	struct trace_ref *held = transcript->held;

	trace_writer_add(transcript->writer, held, count);
	transcript->saved += count;
	memmove(held, held + count, (transcript->length - transcript->saved) * sizeof(*held));
}

static void append(struct transcript *transcript, struct trace_ref ref)
{
	if (transcript->length - transcript->saved == transcript->capacity)
		save(transcript, transcript->capacity / 2);
	transcript->held[transcript->length++ - transcript->saved] = ref;
}

static void add_reference(struct transcript *transcript, struct page_data *data, bool write)
{
	data->last_reference = transcript->length;
	append(transcript, (struct trace_ref){ .page = data->number, .write = write });
	transcript->references++;
	transcript->writes += write;
}

static u64 own_number(const struct known_page *page, u32 region, u32 index)
{
	return ((u64)page->life << LIFE_SHIFT) + ((u64)(region - 1) << REGION_SHIFT) + index;
}

static void let_go(struct transcript *transcript, struct known_page *page, u32 region, u32 index)
{
	struct page_data *data = page->data;

	page->data = NULL;
	if (--data->holders) {
		page->life += data->number == own_number(page, region, index);
		return;
	}
	append(transcript, (struct trace_ref){ .page = data->number, .free = true });
	transcript->frees++;
	free(data);
}

static void add_fault(struct transcript *transcript, const struct event *fault)
{
	struct known_page *page = tables_page(&transcript->tables, fault->region, fault->page);

	if (fault->write && page->data && page->data->holders > 1) {
		append(transcript, (struct trace_ref){ .page = page->data->number, .source = true });
		let_go(transcript, page, fault->region, fault->page);
	}
	if (!page->data) {
		page->data = xcalloc(1, sizeof(*page->data));
		page->data->number = own_number(page, fault->region, fault->page);
		page->data->holders = 1;
	}
	add_reference(transcript, page->data, fault->write);
	transcript->faults++;
}

/* The write belongs to the reference that mapped the page, unless that is long ago. */
static void add_write(struct transcript *transcript, const struct event *event)
{
	struct page_data *data = tables_page(&transcript->tables, event->region, event->page)->data;
	struct trace_ref *ref;

	if (!data)
		return;
	if (data->last_reference < transcript->saved) {
		add_reference(transcript, data, true);
		return;
	}
	ref = &transcript->held[data->last_reference - transcript->saved];
	transcript->writes += !ref->write;
	ref->write = true;
}

static void add_discard(struct transcript *transcript, const struct event *range)
{
	struct known_page *page;
	u64 index;

	for_each_known_page(page, index, &transcript->tables, range->region, range->page,
			    (u64)range->page + range->nr_pages)
		let_go(transcript, page, range->region, index);
	/* That is how a region ends. */
	if (range->nr_pages == PAGELAB_MAX_PAGES)
		tables_drop(&transcript->tables, range->region);
}

static void add_fork(struct transcript *transcript, const struct event *range)
{
	struct known_page *page;
	u64 index;

	for_each_known_page(page, index, &transcript->tables, range->parent, range->page,
			    (u64)range->page + range->nr_pages) {
		struct known_page *heir = tables_page(&transcript->tables, range->region, index);

		/* The parent may have mapped it twice. */
		if (heir->data)
			continue;
		heir->data = page->data;
		heir->data->holders++;
	}
}

void transcript_add(struct transcript *transcript, const struct event *event)
{
	static void (*const add[NR_EVENT_TYPES])(struct transcript *, const struct event *) = {
		[EVENT_FAULT]		= add_fault,
		[EVENT_MODIFIED]	= add_write,
		[EVENT_DISCARD]		= add_discard,
		[EVENT_FORK]		= add_fork,
	};

	add[event->type](transcript, event);
	transcript->events++;
}

static void put_data(struct page_data *data)
{
	if (!--data->holders)
		free(data);
}

void transcript_finish(struct transcript *transcript)
{
	save(transcript, transcript->length - transcript->saved);
	tables_free(&transcript->tables, put_data);
	free(transcript->held);
}
