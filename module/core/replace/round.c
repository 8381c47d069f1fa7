// SPDX-License-Identifier: GPL-2.0
/*
 * Reading the bits of the samples behind miss-ratio curves (usage/curve.c).
 *
 * A round shows each sample's use once at most, so a curve is too low at sizes under the
 * pages that are used between two rounds.  Rounds therefore keep pace with the pool's
 * faults, whoever takes them: a region that fits is then seen to save more than the others
 * lose meanwhile.  While there are few faults, ticks make the rounds.
 *
 * A policy that heard of the samples' uses sooner than of the rest would treat them
 * differently.  So a round keeps the bits that it takes for whoever reads them next.
 */
#include "core/quota/quota.h"
#include "core/replace/replace.h"
#include "core/replace/round.h"
#include "core/usage/curve.h"

/* A round begins when faults have replaced this part of the resident pages, */
#define ROUNDS_PER_TURNOVER	8
/* and have paid for a visit to each region. */
#define FAULTS_PER_REGION	32
/* Curves lose one part in 2^this at each such round, and at each tick. */
#define ROUND_FADE		5
#define TICK_FADE		6
/* A region that has had fewer rounds by the clock is too young to be judged by them. */
#define FEWEST_ROUNDS		4
/* With more relatives than this, a region that lends pages goes by the bits that others read. */
#define MAX_BORROWERS		4

static void watch_sample(struct pagelab_page *page)
{
	if (page->flags & PAGELAB_WATCHED)
		return;
	pagelab_machine_finish_mapping(page);
	pagelab_machine_unmap(page->region, page->index, 1);
	pagelab_page_set_watched(page, true);
}

/* Take a sample's bit, and say whether it was used. */
static bool read_sample(struct pagelab_sample *sample, struct pagelab_page *page)
{
	struct pagelab_pool *pool = page->region->pool;
	bool referenced;

	if (pagelab_in_software(pool)) {
		watch_sample(page);
		return false;
	}
	referenced = pagelab_machine_take_reference(page);
	pool->sampler.needs_flush |= referenced;
	sample->owed |= referenced;
	return referenced && page->state != PAGELAB_SETTLING;
}

static struct pagelab_sample *sample_with_bit(const struct pagelab_page *page)
{
	struct pagelab_region *region = page->region;

	if (!pagelab_is_sample(region, page->index) || pagelab_in_software(region->pool) ||
	    !pagelab_mappable(page))
		return NULL;
	return pagelab_stack_find(&region->usage.curve->stack, region->id, page->index);
}

/* @page is about to settle.  The access that faulted it in must not pass for a second use. */
void pagelab_round_first_look(struct pagelab_page *page)
{
	struct pagelab_sample *sample = sample_with_bit(page);

	if (sample)
		read_sample(sample, page);
}

/*
 * @page is being freed, and its bit has gone with its PTE.  If the time since the last round
 * may be much of the region's life, presume a use: better to ask for too much memory than too little.
 */
void pagelab_round_last_look(struct pagelab_page *page)
{
	struct pagelab_sample *sample = sample_with_bit(page);

	if (sample && pagelab_is_live(page->region->pool) &&
	    page->region->usage.curve->timed_rounds < FEWEST_ROUNDS)
		sample->used = true;
}

/* Each reading of a lent page's bit walks every relative.  Sweeps share that cost among 64 pages. */
static bool lends_to_many(const struct pagelab_region *region)
{
	const struct list_head *link;
	u32 nr = 0;

	if (region->lent)
		list_for_each(link, &region->relatives)
			if (++nr > MAX_BORROWERS)
				return true;
	return false;
}

static void read_samples(struct pagelab_region *region, bool may_read)
{
	struct pagelab_stack *stack = &region->usage.curve->stack;
	struct pagelab_sample *sample;
	u32 resident = 0;

	may_read = may_read && !lends_to_many(region);
	pagelab_for_each_sample(stack, sample) {
		struct pagelab_page *page = pagelab_lookup(region, sample->index);

		if (!page || page->region != region || !pagelab_mappable(page))
			continue;
		resident++;
		if (may_read)
			sample->used |= read_sample(sample, page);
	}
	pagelab_reuse_end_round(region, resident);
}

/* Keeps the pace of the region's sweeps.  May drop the lock. */
void pagelab_round_for_tick(struct pagelab_region *region, u32 ticks)
{
	struct pagelab_usage *usage = &region->usage;
	struct pagelab_pool *pool = region->pool;
	u32 interval = usage->working_set ? max_t(u32, usage->probes.sweep_ticks, 1) : PAGELAB_SLOW_SWEEP;

	if (!usage->curve)
		return;
	if (pagelab_is_live(pool)) {
		pagelab_curve_fade(usage->curve, pagelab_now(pool), TICK_FADE);
		pool->rounds.news |= pagelab_latest_faults(region) != 0;
	}
	if (usage->tick % interval >= ticks)
		return;
	usage->curve->timed_rounds++;
	read_samples(region, !pagelab_in_software(pool));
	pagelab_pace(pool, usage->curve->stack.nr);
}

/* In software a reading costs a fault, which only an allocation scheme's needs can justify. */
static bool may_read_for_fault(const struct pagelab_pool *pool)
{
	if (pool->mode == PAGELAB_EXACT)
		return false;
	return !pagelab_in_software(pool) || pool->allocation->reads_curves;
}

/* Each fault visits one region at most, so that no hold of the lock grows with their number. */
static void visit_next(struct pagelab_pool *pool)
{
	unsigned long id = pool->rounds.next;
	struct pagelab_region *region = xa_find(&pool->regions, &id, U32_MAX, XA_PRESENT);

	pool->rounds.next = region ? id + 1 : 0;
	if (region && region->usage.curve && !pagelab_is_suspended(region)) {
		read_samples(region, may_read_for_fault(pool));
		pagelab_curve_fade(region->usage.curve, pagelab_now(pool), ROUND_FADE);
	}
	pool->rounds.news |= !region;
	if (!region && pool->allocation->reads_curves)
		pagelab_balance(pool);
}

/* True if it may have cleared bits, which the caller is to flush. */
bool pagelab_round_for_fault(struct pagelab_region *region)
{
	struct pagelab_pool *pool = region->pool;
	struct pagelab_rounds *rounds = &pool->rounds;

	if (!region->usage.curve)
		return false;
	if (++rounds->faults >= pagelab_pool_resident(pool) / ROUNDS_PER_TURNOVER &&
	    rounds->faults >= pool->nr_regions * FAULTS_PER_REGION && !rounds->next) {
		rounds->faults = 0;
		rounds->next = 1;
	}
	if (!rounds->next)
		return false;
	visit_next(pool);
	return true;
}
