// SPDX-License-Identifier: GPL-2.0
/* Policy instances: creating them, calling them, and not trusting their answers. */
#include <linux/slab.h>

#include "core/replace/registry.h"
#include "core/replace/replace.h"

/* A tick that was stopped gets a slice for this many pages sampled, so it ends early in a round. */
#define PAGES_PER_SLICE	(PAGELAB_SLICE / 4)

/* The pool's values for the tunables of the policy in place @place of the registry. */
u32 *pagelab_tuning(struct pagelab_pool *pool, u32 place, const struct pagelab_registration *of)
{
	struct pagelab_tuning *tuning = &pool->tuning[place];
	u32 i;

	if (tuning->serial != of->serial) {
		tuning->serial = of->serial;
		for (i = 0; i < PAGELAB_MAX_TUNABLES; i++)
			tuning->values[i] = of->type->tunables[i].initial;
	}
	return tuning->values;
}

/* Of @frames, those that neither the free reserve nor settling pages take. */
static u32 usable(const struct pagelab_pool *pool, u32 frames)
{
	if (!pagelab_keeps_reserve(pool))
		return frames;
	return frames - min(pagelab_setting(pool, LOTSFREE) + PAGELAB_MIN_FRAMES, frames / 8);
}

static u32 less_prefetch(u32 frames, const struct pagelab_prefetch_peak *peak)
{
	return frames - min(peak->frames, frames / 4);
}

/* Its capacity, likewise.  The pool's whole reserve is not for a small region to borrow. */
static u32 usable_by(const struct pagelab_region *region)
{
	const struct pagelab_pool *pool = region->pool;
	u32 others = pagelab_pool_resident(pool) - region->resident, all = usable(pool, pool->limit);
	u32 frames = max(usable(pool, region->quota), all - min(others, all));

	frames = less_prefetch(frames, &region->prefetch.peak);
	return min(frames, usable(pool, pagelab_region_hard_limit(region)));
}

/* Bring ->frames up to date for a call.  It leaves out those that the policy never gets to fill. */
static struct pagelab_policy *refresh(struct pagelab_policy *policy)
{
	struct pagelab_pool *pool = policy->pool;
	u32 frames = policy->region ? usable_by(policy->region) :
		     less_prefetch(usable(pool, pool->limit), &pool->prefetch_peak);
	u32 locked = policy->region ? policy->region->locked : pool->nr[PAGELAB_LOCKED];

	policy->frames = frames > locked ? frames - locked : 1;
	policy->steps = 0;
	return policy;
}

static struct pagelab_policy *instance_new(struct pagelab_pool *pool, struct pagelab_region *region,
					   const struct pagelab_registration *of)
{
	size_t size = sizeof(struct pagelab_policy) + of->type->state_size;
	struct pagelab_policy *policy;

	policy = kzalloc(size, PAGELAB_GFP_LOCKED) ?: kvzalloc(size, GFP_KERNEL_ACCOUNT);
	if (!policy)
		return NULL;
	INIT_LIST_HEAD(&policy->pages);
	policy->type = of->type;
	policy->pool = pool;
	policy->region = region;
	policy->tunables = pagelab_tuning(pool, pagelab_registry_find(of->type->name), of);
	if (of->type->init)
		of->type->init(refresh(policy));
	return policy;
}

/* Give a new region an instance of its own, or the pool's. */
int pagelab_policy_attach(struct pagelab_region *region)
{
	struct pagelab_pool *pool = region->pool;

	region->policy = pool->shared_policy ?: instance_new(pool, region, &pool->policy);
	return region->policy ? 0 : -ENOMEM;
}

/* The instance is not told, so its pages must have gone or be about to get another. */
void pagelab_policy_detach(struct pagelab_region *region)
{
	if (region->policy->region)
		kvfree(region->policy);
	region->policy = NULL;
}

/*
 * Give a region's strays to its new instance.  What the old one knew is lost.
 * May drop the lock.
 */
void pagelab_policy_hand_over(struct pagelab_region *region)
{
	unsigned long index;
	void *entry;

	pagelab_for_each_entry(region, index, entry, PAGELAB_MAX_PAGES - region->stray_pages,
			       PAGELAB_LAST_PAGE) {
		struct pagelab_page *page = pagelab_entry_page(entry);

		region->stray_pages = PAGELAB_LAST_PAGE - index;
		if (page && page->region == region && page->state == PAGELAB_LISTED)
			pagelab_policy_insert(page);
		else if (page && page->region == region)
			pagelab_forget(page);
		pagelab_pace(region->pool, 1);
	}
	region->stray_pages = 0;
}

/* Replace every instance with an empty one, or none.  The caller has pinned @to. */
int pagelab_policy_switch(struct pagelab_pool *pool, const struct pagelab_registration *to,
			  bool global)
{
	u32 i, nr = global ? 1 : pool->nr_regions;
	struct pagelab_region *region;
	struct pagelab_policy **new;
	unsigned long id;

	new = kvcalloc(nr + 1, sizeof(*new), GFP_KERNEL);
	if (!new)
		return -ENOMEM;
	for (i = 0; i < nr; i++) {
		new[i] = instance_new(pool, NULL, to);
		if (!new[i])
			goto out_of_memory;
	}

	i = 0;
	xa_for_each(&pool->regions, id, region) {
		if (!global)
			new[i]->region = region;
		pagelab_policy_detach(region);
		region->policy = global ? new[0] : new[i++];
		region->stray_pages = PAGELAB_MAX_PAGES;
	}
	kvfree(pool->shared_policy);
	pool->shared_policy = global ? new[0] : NULL;
	kvfree(new);
	return 0;

out_of_memory:
	while (i--)
		kvfree(new[i]);
	kvfree(new);
	return -ENOMEM;
}

/* @page has faulted.  It must not be ABSENT, or a policy could free it by forgetting it. */
void pagelab_policy_miss(const struct pagelab_fault *fault, struct pagelab_page *page)
{
	struct pagelab_policy *policy = page->region->policy;

	PAGELAB_WARN_ON_PAGE(page->state == PAGELAB_ABSENT || pagelab_mappable(page), page);
	if (!policy->type->miss || pagelab_is_stray(page))
		return;
	policy->pool->access = &fault->access;
	policy->type->miss(refresh(policy), page);
	policy->pool->access = NULL;
}

/* Make a page that has its data LISTED. */
void pagelab_policy_insert(struct pagelab_page *page)
{
	struct pagelab_policy *policy = page->region->policy;

	PAGELAB_WARN_ON_PAGE(page->flags & PAGELAB_ORPHAN, page);

	pagelab_page_set_state(page, PAGELAB_LISTED);
	if (!pagelab_is_ghost(page))
		page->key = 0;
	if (!pagelab_is_stray(page)) {
		policy->resident++;
		policy->type->insert(refresh(policy), page);
	}
	page->flags &= ~PAGELAB_GHOST;
}

/* Take back a LISTED page or a ghost.  The caller gives it a new state. */
void pagelab_policy_remove(struct pagelab_page *page)
{
	struct pagelab_policy *policy = page->region->policy;

	PAGELAB_WARN_ON_PAGE(page->state != PAGELAB_LISTED && !pagelab_is_ghost(page), page);

	if (pagelab_is_stray(page)) {
		page->flags &= ~PAGELAB_GHOST;
		return;
	}
	if (policy->type->remove)
		policy->type->remove(policy, page);
	else
		list_del(&page->link);

	if (pagelab_is_ghost(page))
		page->flags &= ~PAGELAB_GHOST;
	else
		policy->resident--;
}

/* The same for the policy's own victim, which it may keep as a ghost. */
void pagelab_policy_evict(struct pagelab_page *page)
{
	struct pagelab_policy *policy = page->region->policy;

	pagelab_assert_state(page, PAGELAB_IN(LISTED));

	if (!policy->type->evict) {
		pagelab_policy_remove(page);
		return;
	}
	if (policy->type->evict(policy, page))
		page->flags |= PAGELAB_GHOST;
	policy->resident--;
}

static void run_tick(struct pagelab_policy *policy)
{
	struct pagelab_pool *pool = policy->pool;

	pool->sampler.in_tick = true;
	policy->type->tick(refresh(policy));
	pool->sampler.in_tick = false;
	policy->mid_tick = policy->steps > PAGELAB_SLICE;
	pool->toil += policy->steps;
}

/* @nr more pages were sampled or, in an exact pool, references made. */
void pagelab_policy_sampled(struct pagelab_policy *policy, u32 nr)
{
	struct pagelab_pool *pool = policy->pool;
	u32 round = pool->mode == PAGELAB_EXACT ? pagelab_setting(pool, PERIOD) : policy->resident;

	if (!policy->type->tick)
		return;
	policy->since_tick += nr;
	if (policy->mid_tick) {
		if (policy->since_tick % PAGES_PER_SLICE < nr)
			run_tick(policy);
	} else if (policy->since_tick >= round) {
		policy->since_tick = 0;
		run_tick(policy);
	}
}

/* May drop the lock. */
void pagelab_policy_finish_tick(struct pagelab_region *region)
{
	while (!region->gone && region->policy->mid_tick)
		if (!pagelab_pace(region->pool, 0))
			run_tick(region->policy);
}

/* Is @page a page at all?  It came from code outside the tree. */
static bool is_page_of(struct pagelab_pool *pool, struct pagelab_page *page)
{
	struct pagelab_page copy;
	u32 id;

	return pagelab_machine_peek(&copy, page, sizeof(copy)) && copy.region &&
	       pagelab_machine_peek(&id, &copy.region->id, sizeof(id)) &&
	       xa_load(&pool->regions, id) == copy.region &&
	       pagelab_lookup(copy.region, copy.index) == page;
}

/* The LISTED page that the policy names, or NULL if it has none or names a wrong one. */
struct pagelab_page *pagelab_policy_victim(struct pagelab_policy *policy)
{
	struct pagelab_page *page = policy->resident ? policy->type->victim(refresh(policy)) : NULL;

	if (!page || (policy->pool->policy.owner && !is_page_of(policy->pool, page)))
		return NULL;
	return pagelab_policy_holds(page) && page->region->policy == policy ? page : NULL;
}

const struct pagelab_access *pagelab_access(const struct pagelab_policy *policy)
{
	static const struct pagelab_access none;

	return policy->pool->access ?: &none;
}
EXPORT_SYMBOL_GPL(pagelab_access);

struct pagelab_page *pagelab_neighbour(const struct pagelab_page *page, s32 offset)
{
	s64 index = (s64)page->index + offset;
	struct pagelab_page *other;

	if (index < 0 || index > PAGELAB_LAST_PAGE)
		return NULL;
	other = pagelab_lookup(page->region, index);
	return other && other->region == page->region && pagelab_policy_holds(other) ? other : NULL;
}
EXPORT_SYMBOL_GPL(pagelab_neighbour);

u32 pagelab_random(struct pagelab_policy *policy, u32 bound)
{
	policy->pool->random += 0x9e3779b97f4a7c15ULL;
	return (pagelab_mix(policy->pool->random) >> 32) * bound >> 32;
}
EXPORT_SYMBOL_GPL(pagelab_random);

u32 pagelab_handspread(const struct pagelab_policy *policy)
{
	const struct pagelab_pool *pool = policy->pool;
	u32 spread = pagelab_setting(pool, HANDSPREAD);

	/* "auto" was worked out for the whole pool. */
	if (pool->given[PAGELAB_SET_HANDSPREAD] == PAGELAB_AUTO && policy->region)
		return DIV_ROUND_UP((u64)spread * policy->resident, pool->limit);
	return spread;
}
EXPORT_SYMBOL_GPL(pagelab_handspread);
