// SPDX-License-Identifier: GPL-2.0
/* Runs every rule on a sample of the pages, to find the one that misses least. */
#include <linux/hash.h>

#include "policy/adaptive/contest.h"

/* Regret is the misses of a rule beyond the best one's, as a share of the frames. */
#define WHOLE		(1U << 20)
#define PERCENT		(WHOLE / 100)
/* The regret at which the pool gives a rule up.  LRU is the safe one, and is left later. */
#define PATIENCE	(2 * PERCENT)
#define LRU_PATIENCE	(5 * PERCENT)

static struct sampled *owner(struct contest *contest, struct model *model, struct pagelab_page *page)
{
	return &contest->sample[model->owner[page - model->pages]];
}

static struct pagelab_page *model_alloc(struct contest *contest, u32 rule, struct sampled *entry)
{
	struct model *model = &contest->models[rule];
	struct pagelab_page *page = pagelab_first(&model->free);

	list_del(&page->link);
	model->owner[page - model->pages] = entry - contest->sample;
	entry->frame[rule] = page - model->pages + 1;
	return page;
}

static void model_evict(struct contest *contest, u32 rule, struct pagelab_page *page)
{
	struct model *model = &contest->models[rule];

	owner(contest, model, page)->frame[rule] = 0;
	take_off(&model->cache, page);
	list_add(&page->link, &model->free);
}

static void model_init(struct contest *contest, u32 rule)
{
	struct model *model = &contest->models[rule];
	u32 i;

	adaptive_cache_init(&model->cache, &adaptive_rules[rule]);
	INIT_LIST_HEAD(&model->free);
	for (i = 0; i < MODEL_FRAMES; i++)
		list_add(&model->pages[i].link, &model->free);
}

/* In a small instance this is frequent, so it visits only the pages that the model holds. */
static void model_empty(struct contest *contest, u32 rule)
{
	struct model *model = &contest->models[rule];
	struct pagelab_page *page;
	enum list list;

	for (list = 0; list < NR_LISTS; list++) {
		list_for_each_entry(page, &model->cache.lists[list], link)
			owner(contest, model, page)->frame[rule] = 0;
		list_splice(&model->cache.lists[list], &model->free);
	}
	adaptive_cache_init(&model->cache, &adaptive_rules[rule]);
}

static void model_copy(struct contest *contest, u32 rule, struct model *from)
{
	struct pagelab_page *page, *copy;
	enum list list;

	model_empty(contest, rule);
	for (list = 0; list < NR_LISTS; list++) {
		list_for_each_entry(page, &from->cache.lists[list], link) {
			copy = model_alloc(contest, rule, owner(contest, from, page));
			copy->key = page->key;
			put_on(&contest->models[rule].cache, copy, list);
		}
	}
}

static struct pagelab_page *model_reference(struct contest *contest, u32 rule, struct sampled *entry,
					    u32 frames, u32 now)
{
	struct model *model = &contest->models[rule];
	struct pagelab_page *page;

	model->cache.frames = frames;
	model->cache.now = now;
	if (entry->frame[rule]) {
		page = &model->pages[entry->frame[rule] - 1];
		adaptive_cache_use(&model->cache, page);
		return page;
	}

	model->regret += WHOLE / frames;
	while (cache_size(&model->cache) >= frames)
		model_evict(contest, rule, adaptive_cache_victim(&model->cache, NULL));
	page = model_alloc(contest, rule, entry);
	*history(page) = entry->history;
	adaptive_cache_insert(&model->cache, page, entry->history.weight);
	return page;
}

/* The frames of a model.  The contest starts afresh when the pool's size is far from what it was. */
static u32 scale_models(struct contest *contest, const struct cache *pool)
{
	u32 frames = contest->stride ? pool->frames / contest->stride : U32_MAX, rule;

	if (frames <= MODEL_FRAMES && (frames >= MODEL_FRAMES / 3 || contest->stride == 1))
		return frames;
	contest->stride = DIV_ROUND_UP(pool->frames, MODEL_FRAMES * 15 / 16);
	memset(contest->sample, 0, sizeof(contest->sample));
	for (rule = 0; rule < NR_RULES; rule++)
		model_init(contest, rule);
	return pool->frames / contest->stride;
}

static bool is_modelled(const struct sampled *entry)
{
	u32 rule;

	for (rule = 0; rule < NR_RULES; rule++)
		if (entry->frame[rule])
			return true;
	return false;
}

/*
 * The sample has one page from each run of @stride, so a range of pages is scaled
 * down exactly, and one that just fits in the pool just fits in a model.
 */
static bool is_sampled(const struct contest *contest, const struct pagelab_page *page, u32 *run)
{
	u64 id = pagelab_page_id(page);
	u32 mixed;

	*run = lower_32_bits(id) / contest->stride + upper_32_bits(id) * GOLDEN_RATIO_32;
	mixed = hash_32(*run, 32);
	mixed = hash_32(mixed ^ mixed >> 15, 32);
	return lower_32_bits(id) % contest->stride == (u64)mixed * contest->stride >> 32;
}

static struct sampled *set_of(struct contest *contest, u32 run)
{
	return &contest->sample[((u64)hash_32(run, 32) * SETS >> 32) * WAYS];
}

static struct sampled *find_entry(struct contest *contest, u32 run)
{
	struct sampled *set = set_of(contest, run), *entry;

	for (entry = set; entry < set + WAYS; entry++)
		if (entry->run == run && entry->history.weight)
			return entry;
	return NULL;
}

/* Replaces the stalest page that is in no model.  NULL if there is none. */
static struct sampled *add_entry(struct contest *contest, u32 run, u32 now)
{
	struct sampled *set = set_of(contest, run), *entry, *stalest = NULL;

	for (entry = set; entry < set + WAYS; entry++) {
		if (!entry->history.weight) {
			stalest = entry;
			break;
		}
		if (!is_modelled(entry) &&
		    (!stalest || now - entry->history.stamp > now - stalest->history.stamp))
			stalest = entry;
	}
	if (stalest)
		*stalest = (struct sampled){ .run = run };
	return stalest;
}

/*
 * A model may be ahead thanks to pages that the pool has long given up.  So after a
 * change they all start again from what the pool holds.
 */
static void level_models(struct contest *contest, u32 followed)
{
	u32 rule;

	for (rule = 0; rule < NR_RULES; rule++)
		if (rule != followed)
			model_copy(contest, rule, &contest->models[followed]);
}

/* Regret is capped, so that a rule that was wrong for long can still lead soon. */
static void follow_leader(struct contest *contest, struct cache *pool)
{
	u32 followed = pool->rule - adaptive_rules, best = followed, least, rule;
	struct model *models = contest->models;

	for (rule = 0; rule < NR_RULES; rule++)
		if (models[rule].regret < models[best].regret)
			best = rule;
	least = models[best].regret;
	for (rule = 0; rule < NR_RULES; rule++)
		models[rule].regret = min(models[rule].regret - least, WHOLE + 2 * contest->reluctance);
	if (models[followed].regret < (followed == LRU ? LRU_PATIENCE : PATIENCE) + contest->reluctance)
		return;

	level_models(contest, followed);
	pool->rule = &adaptive_rules[best];
	contest->reluctance = min(2 * contest->reluctance + PERCENT, WHOLE);
}

void adaptive_observe(struct contest *contest, struct cache *pool, struct pagelab_page *page,
		      bool fault)
{
	u32 frames = scale_models(contest, pool), rule;
	struct sampled *entry;
	u32 run;

	if (!is_sampled(contest, page, &run))
		return;
	entry = find_entry(contest, run) ?: add_entry(contest, run, pool->now);
	if (!entry)
		return;

	/* LRU comes last, and its history of the page is the one to keep. */
	for (rule = NR_RULES; rule--;)
		page = model_reference(contest, rule, entry, frames, pool->now);
	entry->history = *history(page);
	if (fault)
		contest->reluctance -= DIV_ROUND_UP(contest->reluctance, 4 * frames);
	follow_leader(contest, pool);
}

void adaptive_withdraw(struct contest *contest, struct pagelab_page *page)
{
	struct sampled *entry;
	u32 run, rule;

	entry = is_sampled(contest, page, &run) ? find_entry(contest, run) : NULL;
	if (!entry)
		return;
	for (rule = 0; rule < NR_RULES; rule++)
		if (entry->frame[rule])
			model_evict(contest, rule, &contest->models[rule].pages[entry->frame[rule] - 1]);
	entry->history.weight = 0;
}
