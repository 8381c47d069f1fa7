// SPDX-License-Identifier: GPL-2.0
/*
 * Aging: each tick shifts a page's register right, with its reference bit
 * entering on top.  The page with the smallest register leaves.
 *
 * Between ticks, the bit that is waiting to enter already counts, or a new page
 * would always be the smallest.  Ties go to the page loaded first.  So a key is:
 *
 *	| reference bit | register: 8 bits | order of loading: 48 bits |
 */
#include <pagelab/policy.h>

#define REGISTER_BITS	8
#define ORDER_BITS	48
#define ORDER		GENMASK_ULL(ORDER_BITS - 1, 0)
#define REFERENCED	BIT_ULL(ORDER_BITS + REGISTER_BITS)

struct aging {
	struct pagelab_ranking ranking;
	/* Those that the tick under way has not reached. */
	struct pagelab_ranking unaged;
	u64 loads;
};

static void aging_insert(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct aging *aging = pagelab_state(policy);

	page->key = aging->loads++ & ORDER;
	pagelab_rank(&aging->ranking, page);
}

static void aging_remove(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct aging *aging = pagelab_state(policy);

	if (!pagelab_unrank(&aging->ranking, page))
		pagelab_unrank(&aging->unaged, page);
}

static void age_one(struct aging *aging)
{
	struct pagelab_page *page = pagelab_lowest(&aging->unaged);
	u64 history = page->key >> ORDER_BITS;

	if (pagelab_test_and_clear_referenced(page))
		history |= BIT(REGISTER_BITS);
	history >>= 1;

	pagelab_unrank(&aging->unaged, page);
	page->key = history << ORDER_BITS | (page->key & ORDER);
	pagelab_rank(&aging->ranking, page);
}

static void aging_tick(struct pagelab_policy *policy)
{
	struct aging *aging = pagelab_state(policy);

	if (!policy->mid_tick)
		swap(aging->ranking, aging->unaged);
	while (aging->unaged.root && pagelab_may_go_on(policy))
		age_one(aging);
}

static struct pagelab_page *aging_victim(struct pagelab_policy *policy)
{
	struct aging *aging = pagelab_state(policy);

	/* A key learns of its reference bit only when that could matter. */
	while (pagelab_may_scan(policy)) {
		struct pagelab_page *page;

		if (aging->unaged.root)
			age_one(aging);
		page = pagelab_lowest(&aging->ranking);
		if (page->key & REFERENCED || !pagelab_referenced(page))
			return page;
		pagelab_unrank(&aging->ranking, page);
		page->key |= REFERENCED;
		pagelab_rank(&aging->ranking, page);
	}
	return NULL;
}

static void aging_label(struct pagelab_policy *policy, struct pagelab_page *page,
			char label[PAGELAB_LABEL_SIZE])
{
	int i;

	for (i = 0; i < REGISTER_BITS; i++)
		label[i] = page->key & (REFERENCED >> (i + 1)) ? '1' : '0';
	label[i] = '\0';
}

static const struct pagelab_policy_type aging = {
	.name		= "aging",
	.description	= "shifts reference bits into a register each tick, and evicts the smallest",
	.state_size	= sizeof(struct aging),
	.insert		= aging_insert,
	.victim		= aging_victim,
	.remove		= aging_remove,
	.tick		= aging_tick,
	.label		= aging_label,
};
PAGELAB_POLICY(aging);
