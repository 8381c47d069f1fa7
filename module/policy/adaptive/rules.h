/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The rules that the adaptive policy chooses from.  All of them work on the same
 * three lists, so changing rule moves no page.
 *
 *   fault --> WINDOW --admitted--> KEPT --used--> HOT <--+
 *               |                    |             |  |  | used
 *               | refused            +--displaced--+  +--+
 *               v                           v
 *             ghost                       ghost
 *
 * To free a frame, the oldest page of the window challenges the oldest of the
 * others.  A rule is the size of the window, and the test that decides that duel.
 */
#ifndef PAGELAB_ADAPTIVE_RULES_H
#define PAGELAB_ADAPTIVE_RULES_H

#include <pagelab/policy.h>

/* Time is counted in faults.  As many of them as there are frames take this long. */
#define TURN		256

enum list { WINDOW, KEPT, HOT, NR_LISTS };
enum test { BY_RECENCY, BY_REUSE, BY_WEIGHT };
enum { LRU, LIRS, WIDE_LIRS, LFU, USE_TWICE, NR_RULES };

/**
 * struct rule - one way to choose a victim
 * @window: percent of the frames
 * @test: for the duel
 * @handicap: how much older than its stamp a HOT page is taken to be
 * @margin: how many times over a reuse gap has to fit
 */
struct rule {
	u32 window;
	enum test test;
	u32 handicap;
	u32 margin;
};

extern const struct rule adaptive_rules[NR_RULES];

/* In a page's key: when it was last used, how long after the use before, and how often. */
struct history {
	u32 stamp;
	u16 gap;
	u8 weight;
	u8 list;
};

/* The pool's pages, or a model's.  Each list is oldest first. */
struct cache {
	struct list_head lists[NR_LISTS];
	u32 length[NR_LISTS];
	u32 frames;
	u32 now;
	const struct rule *rule;
};

static inline struct history *history(struct pagelab_page *page)
{
	BUILD_BUG_ON(sizeof(struct history) != sizeof(page->key));
	return (struct history *)&page->key;
}

static inline void put_on(struct cache *cache, struct pagelab_page *page, enum list list)
{
	history(page)->list = list;
	list_add_tail(&page->link, &cache->lists[list]);
	cache->length[list]++;
}

static inline void take_off(struct cache *cache, struct pagelab_page *page)
{
	list_del(&page->link);
	cache->length[history(page)->list]--;
}

static inline u32 cache_size(const struct cache *cache)
{
	return cache->length[WINDOW] + cache->length[KEPT] + cache->length[HOT];
}

void adaptive_cache_init(struct cache *cache, const struct rule *rule);
/* @remembered: the page's history is from an earlier stay. */
void adaptive_cache_insert(struct cache *cache, struct pagelab_page *page, bool remembered);
void adaptive_cache_use(struct cache *cache, struct pagelab_page *page);
/* NULL if @policy has to stop scanning.  A model has none. */
struct pagelab_page *adaptive_cache_victim(struct cache *cache, const struct pagelab_policy *policy);

#endif /* PAGELAB_ADAPTIVE_RULES_H */
