/* SPDX-License-Identifier: GPL-2.0 */
/* The last faults, and finding evenly spaced pages among them. */
#ifndef PAGELAB_PREFETCH_STREAMS_HISTORY_H
#define PAGELAB_PREFETCH_STREAMS_HISTORY_H

#include <linux/hash.h>
#include <pagelab/prefetch.h>

#define HISTORY		128
#define PLACE_BITS	10

/**
 * struct history - a ring of pages.  All zeros is an empty one.
 * @pages: the ring
 * @places: where in it a page may be, by its hash.  A collision hides the older page.
 * @next: the place to fill
 * @nr: the most recent so many count
 */
struct history {
	u32 pages[HISTORY];
	u8 places[1 << PLACE_BITS];
	u32 next;
	u32 nr;
};

/* @length pages that faulted in order, each @stride from the one before. */
struct progression {
	int stride;
	u32 length;
};

static inline void history_add(struct history *history, long page, u32 most)
{
	history->pages[history->next] = page;
	history->places[hash_32(page, PLACE_BITS)] = history->next;
	history->next = (history->next + 1) % HISTORY;
	history->nr = min3(history->nr + 1, most, (u32)HISTORY);
}

/* 1 for the last page that was added, and 0 for one that is not there. */
static inline u32 history_age(const struct history *history, long page)
{
	u32 place = history->places[hash_32(page, PLACE_BITS)];
	u32 age = (history->next - place - 1) % HISTORY + 1;

	return history->pages[place] == page && age <= history->nr ? age : 0;
}

/* The length of the progression that would end at @page. */
static inline u32 history_length(const struct history *history, long page, long stride)
{
	u32 length = 1, age, newer = 0;

	for (page -= stride; (age = history_age(history, page)) > newer; page -= stride) {
		newer = age;
		length++;
	}
	return length;
}

/* A run of neighbours, up or down, that ends at @page.  Its length is 1 if there is none. */
static inline struct progression history_run(const struct history *history, long page)
{
	struct progression up = { 1, history_length(history, page, 1) };
	struct progression down = { -1, history_length(history, page, -1) };

	return down.length > up.length ? down : up;
}

/* The longest progression of any stride, and of those the densest.  Its length may be 0. */
static inline struct progression history_search(const struct history *history, long page)
{
	struct progression best = {};
	u32 age;

	for (age = 1; age < history->nr; age++) {
		long stride = page - history->pages[(history->next - age) % HISTORY];
		u32 length, before = history_age(history, page - 2 * stride);

		if (before <= age)
			continue;
		length = history_length(history, page, stride);
		/* Most faults are the third of something, but seldom at an even pace. */
		if (length == 3 && 4 * abs((int)(before - 2 * age)) > age + 3)
			continue;
		if (length > best.length || (length == best.length && abs((int)stride) < abs(best.stride)))
			best = (struct progression){ stride, length };
	}
	return best;
}

#endif /* PAGELAB_PREFETCH_STREAMS_HISTORY_H */
