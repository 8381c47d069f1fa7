// SPDX-License-Identifier: GPL-2.0
/* Policy instances: creating them, calling them, and not trusting their answers. */
#include <linux/slab.h>

#include "core/replace/registry.h"
#include "core/replace/replace.h"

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

/*
 * Bring ->frames up to date for a call.  It leaves out the frames that the policy never
 * gets to fill: locked ones, the free reserve, and those of settling pages.
 */
static struct pagelab_policy *refresh(struct pagelab_policy *policy)
{
	struct pagelab_pool *pool = policy->pool;
	u32 frames = policy->region ? pagelab_region_capacity(policy->region) : pool->limit;
	u32 held_back = policy->region ? policy->region->locked : pool->nr[PAGELAB_LOCKED];

	if (pagelab_keeps_reserve(pool))
		held_back += min(pagelab_setting(pool, LOTSFREE) + PAGELAB_MIN_FRAMES, frames / 8);
	policy->frames = frames > held_back ? frames - held_back : 1;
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

/* Hand a region's pages to a new instance.  What the old one knew is lost. */
static void adopt_pages(struct pagelab_region *region, struct pagelab_policy *policy)
{
	unsigned long index;
	void *entry;

	pagelab_policy_detach(region);
	region->policy = policy;
	pagelab_for_each_entry(region, index, entry, 0, PAGELAB_LAST_PAGE) {
		struct pagelab_page *page = pagelab_entry_page(entry);

		if (!page || page->region != region)
			continue;
		if (page->state == PAGELAB_LISTED)
			pagelab_policy_insert(page);
		else
			pagelab_forget(page);
		cond_resched();
	}
}

/* Replace every instance, or none.  The caller has pinned @to. */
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
		adopt_pages(region, global ? new[0] : new[i++]);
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
void pagelab_policy_miss(struct pagelab_page *page)
{
	struct pagelab_policy *policy = page->region->policy;

	PAGELAB_WARN_ON_PAGE(page->state == PAGELAB_ABSENT || pagelab_mappable(page), page);
	if (policy->type->miss)
		policy->type->miss(refresh(policy), page);
}

/* Make a page that has its data LISTED. */
void pagelab_policy_insert(struct pagelab_page *page)
{
	struct pagelab_policy *policy = page->region->policy;

	PAGELAB_WARN_ON_PAGE(page->flags & PAGELAB_ORPHAN, page);

	pagelab_page_set_state(page, PAGELAB_LISTED);
	if (!pagelab_is_ghost(page))
		page->key = 0;
	policy->resident++;
	policy->type->insert(refresh(policy), page);
	page->flags &= ~PAGELAB_GHOST;
}

/* Take back a LISTED page or a ghost.  The caller gives it a new state. */
void pagelab_policy_remove(struct pagelab_page *page)
{
	struct pagelab_policy *policy = page->region->policy;

	PAGELAB_WARN_ON_PAGE(page->state != PAGELAB_LISTED && !pagelab_is_ghost(page), page);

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

/* @nr more pages were sampled or, in an exact pool, references made. */
void pagelab_policy_sampled(struct pagelab_policy *policy, u32 nr)
{
	struct pagelab_pool *pool = policy->pool;

	if (!policy->type->tick)
		return;
	policy->since_tick += nr;
	if (policy->since_tick < (pool->mode == PAGELAB_EXACT ? pagelab_setting(pool, PERIOD) :
								policy->resident))
		return;
	policy->since_tick = 0;
	pool->sampler.in_tick = true;
	policy->type->tick(refresh(policy));
	pool->sampler.in_tick = false;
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

/* The LISTED page that the policy names, or NULL if it names none or a wrong one. */
struct pagelab_page *pagelab_policy_victim(struct pagelab_policy *policy)
{
	struct pagelab_page *page = policy->type->victim(refresh(policy));

	VM_WARN_ON_ONCE(!policy->resident);

	if (!page || (policy->pool->policy.owner && !is_page_of(policy->pool, page)))
		return NULL;
	return page->state == PAGELAB_LISTED && page->region->policy == policy ? page : NULL;
}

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

bool pagelab_may_scan(const struct pagelab_policy *policy)
{
	return !policy->scan_limit ||
	       policy->pool->stats.count[PAGELAB_SCANNED] < policy->scan_limit;
}
EXPORT_SYMBOL_GPL(pagelab_may_scan);
