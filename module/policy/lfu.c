// SPDX-License-Identifier: GPL-2.0
/*
 * Least frequently used.  Ties go to the page loaded first, so a key is:
 *
 *	| uses since it was loaded: 20 bits | order of loading: 44 bits |
 *
 * A page that was busy once would stay for ever, unless the counts are halved.
 */
#include <pagelab/policy.h>

#define ORDER_BITS	44
#define ORDER		GENMASK_ULL(ORDER_BITS - 1, 0)
#define MAX_USES	(U64_MAX >> ORDER_BITS)

enum { HALVE };

struct lfu {
	struct pagelab_ranking ranking;
	/* Those that the halving under way has not reached. */
	struct pagelab_ranking unhalved;
	u64 loads;
	u32 ticks;
};

static u64 uses(const struct pagelab_page *page)
{
	return page->key >> ORDER_BITS;
}

static void rank_by(struct pagelab_ranking *ranking, struct pagelab_page *page, u64 count)
{
	page->key = count << ORDER_BITS | (page->key & ORDER);
	pagelab_rank(ranking, page);
}

static void lfu_insert(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct lfu *lfu = pagelab_state(policy);

	page->key = lfu->loads++;
	rank_by(&lfu->ranking, page, 1);
}

/* Returns where it was. */
static struct pagelab_ranking *unrank(struct lfu *lfu, struct pagelab_page *page)
{
	if (pagelab_unrank(&lfu->ranking, page))
		return &lfu->ranking;
	pagelab_unrank(&lfu->unhalved, page);
	return &lfu->unhalved;
}

static void lfu_used(struct pagelab_policy *policy, struct pagelab_page *page)
{
	rank_by(unrank(pagelab_state(policy), page), page, min(uses(page) + 1, MAX_USES));
}

static void halve_one(struct lfu *lfu)
{
	struct pagelab_page *page = pagelab_lowest(&lfu->unhalved);

	pagelab_unrank(&lfu->unhalved, page);
	rank_by(&lfu->ranking, page, uses(page) / 2);
}

static struct pagelab_page *lfu_victim(struct pagelab_policy *policy)
{
	struct lfu *lfu = pagelab_state(policy);

	if (lfu->unhalved.root)
		halve_one(lfu);
	return pagelab_lowest(&lfu->ranking);
}

static void lfu_remove(struct pagelab_policy *policy, struct pagelab_page *page)
{
	unrank(pagelab_state(policy), page);
}

static void lfu_tick(struct pagelab_policy *policy)
{
	struct lfu *lfu = pagelab_state(policy);

	if (!policy->mid_tick) {
		if (!policy->tunables[HALVE] || ++lfu->ticks < policy->tunables[HALVE])
			return;
		lfu->ticks = 0;
		swap(lfu->ranking, lfu->unhalved);
	}
	while (lfu->unhalved.root && pagelab_may_go_on(policy))
		halve_one(lfu);
}

static void lfu_label(struct pagelab_policy *policy, struct pagelab_page *page,
		      char label[PAGELAB_LABEL_SIZE])
{
	snprintf(label, PAGELAB_LABEL_SIZE, "x%u", (u32)uses(page));
}

static const struct pagelab_policy_type lfu = {
	.name		= "lfu",
	.description	= "evicts the page used least often",
	.state_size	= sizeof(struct lfu),
	.tunables	= {
		[HALVE] = { "halve", "ticks", 0, 1000000, 0,
			    "halve every count this often; 0 never does" },
	},
	.insert		= lfu_insert,
	.used		= lfu_used,
	.victim		= lfu_victim,
	.remove		= lfu_remove,
	.tick		= lfu_tick,
	.label		= lfu_label,
};
PAGELAB_POLICY(lfu);
