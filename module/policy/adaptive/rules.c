// SPDX-License-Identifier: GPL-2.0
/* The rules that the adaptive policy chooses from. */
#include "policy/adaptive/rules.h"

/* How long the core takes to read every reference bit, and so how late it reports a use. */
#define SWEEP		(TURN / 16)
#define HALF_LIFE	(4 * TURN)
#define NEVER		U16_MAX
/* What a use adds to a page's weight, which leaves room for halving. */
#define USE		4

/*
 * A fault is stamped at once and a use up to a sweep late, hence the handicap.
 * USE_TWICE is for pages that are written, read once and done with.
 */
const struct rule adaptive_rules[NR_RULES] = {
	[LRU]		= { .window = 1, .test = BY_RECENCY, .handicap = 2 * SWEEP },
	[LIRS]		= { .window = 1, .test = BY_REUSE, .handicap = 2 * SWEEP, .margin = 2 },
	[WIDE_LIRS]	= { .window = 30, .test = BY_REUSE, .handicap = 2 * SWEEP, .margin = 1 },
	[LFU]		= { .window = 30, .test = BY_WEIGHT, .handicap = 2 * SWEEP },
	[USE_TWICE]	= { .window = 1, .test = BY_RECENCY, .handicap = 2 * SWEEP + TURN / 2 },
};

static void move_to(struct cache *cache, struct pagelab_page *page, enum list list)
{
	take_off(cache, page);
	put_on(cache, page, list);
}

static struct pagelab_page *oldest(struct cache *cache, enum list list)
{
	return cache->length[list] ? pagelab_first(&cache->lists[list]) : NULL;
}

static u32 age(const struct cache *cache, const struct history *page)
{
	return cache->now - page->stamp + (page->list == HOT ? cache->rule->handicap : 0);
}

static u32 weight(const struct cache *cache, const struct history *page)
{
	return page->weight >> min_t(u32, cache->now / HALF_LIFE - page->stamp / HALF_LIFE, 8);
}

static struct pagelab_page *incumbent(struct cache *cache)
{
	struct pagelab_page *kept = oldest(cache, KEPT), *hot = oldest(cache, HOT);

	if (!kept || !hot)
		return kept ?: hot;
	return age(cache, history(kept)) > age(cache, history(hot)) ? kept : hot;
}

static bool beats(const struct cache *cache, const struct history *page, const struct history *other)
{
	switch (cache->rule->test) {
	case BY_REUSE:
		/* It was used twice while the other was not used at all. */
		return page->gap != NEVER &&
		       (s32)(page->stamp - other->stamp) > (s32)(page->gap * cache->rule->margin);
	case BY_WEIGHT:
		return weight(cache, page) > weight(cache, other) + USE;
	default:
		return age(cache, page) <= age(cache, other);
	}
}

static void record_use(const struct cache *cache, struct history *page)
{
	if (page->stamp == cache->now)
		return;
	page->weight = min_t(u32, weight(cache, page) + USE, U8_MAX);
	page->gap = min_t(u32, cache->now - page->stamp, NEVER);
	page->stamp = cache->now;
}

void adaptive_cache_init(struct cache *cache, const struct rule *rule)
{
	enum list list;

	for (list = 0; list < NR_LISTS; list++) {
		INIT_LIST_HEAD(&cache->lists[list]);
		cache->length[list] = 0;
	}
	cache->rule = rule;
}

void adaptive_cache_insert(struct cache *cache, struct pagelab_page *page, bool remembered)
{
	if (remembered)
		record_use(cache, history(page));
	else
		*history(page) = (struct history){ .stamp = cache->now, .gap = NEVER, .weight = USE };
	put_on(cache, page, WINDOW);
}

void adaptive_cache_use(struct cache *cache, struct pagelab_page *page)
{
	bool on_trial = history(page)->list == WINDOW;
	struct pagelab_page *other;

	/* Uses that follow a fault closely are part of the same visit, and predict nothing. */
	if (on_trial && age(cache, history(page)) < 2 * SWEEP)
		history(page)->stamp = cache->now;
	else
		record_use(cache, history(page));

	other = on_trial && cache->rule->test != BY_RECENCY ? incumbent(cache) : NULL;
	move_to(cache, page, !other || beats(cache, history(page), history(other)) ? HOT : WINDOW);
}

struct pagelab_page *adaptive_cache_victim(struct cache *cache, const struct pagelab_policy *policy)
{
	u32 window = max_t(u32, div_u64((u64)cache->frames * cache->rule->window, 100), 1);
	s64 room = (s64)cache->frames - window - cache->length[KEPT] - cache->length[HOT];
	struct pagelab_page *challenger, *other;

	for (; room > 0 && cache->length[WINDOW] > window; room--) {
		if (policy && !pagelab_may_scan(policy))
			return NULL;
		move_to(cache, oldest(cache, WINDOW), KEPT);
	}

	challenger = oldest(cache, WINDOW);
	other = incumbent(cache);
	if (!challenger || !other || room < 0)
		return other ?: challenger;
	if (!beats(cache, history(challenger), history(other)))
		return challenger;
	if (cache->length[WINDOW] >= window)
		move_to(cache, challenger, KEPT);
	return other;
}
