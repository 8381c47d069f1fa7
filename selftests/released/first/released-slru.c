// SPDX-License-Identifier: GPL-2.0
/*
 * Segmented LRU, as a policy from outside the tree: see docs/writing-a-policy.md.
 *
 * A page has to be used again to be protected, so a scan cannot flush the pool.
 *
 *	new --> [ probation: LRU ] --> evicted
 *	            | used   ^
 *	            v        | overflow
 *	        [ protected: LRU ]
 */
#include <pagelab/policy.h>

enum { PROTECTED_SHARE };
enum { PROBATION, PROTECTED };

/* The pages on probation are on policy->pages. */
struct slru {
	struct list_head protected;
	u32 nr_protected;
};

static void slru_init(struct pagelab_policy *policy)
{
	struct slru *slru = pagelab_state(policy);

	INIT_LIST_HEAD(&slru->protected);
}

static void slru_insert(struct pagelab_policy *policy, struct pagelab_page *page)
{
	page->list = PROBATION;
	list_add_tail(&page->link, &policy->pages);
}

static void slru_remove(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct slru *slru = pagelab_state(policy);

	if (page->list == PROTECTED)
		slru->nr_protected--;
	list_del(&page->link);
}

static void slru_used(struct pagelab_policy *policy, struct pagelab_page *page)
{
	u64 room = (u64)policy->frames * policy->tunables[PROTECTED_SHARE] / 100;
	struct slru *slru = pagelab_state(policy);

	slru_remove(policy, page);
	page->list = PROTECTED;
	list_add_tail(&page->link, &slru->protected);
	slru->nr_protected++;

	while (slru->nr_protected > room) {
		struct pagelab_page *oldest = pagelab_first(&slru->protected);

		slru_remove(policy, oldest);
		slru_insert(policy, oldest);
	}
}

static struct pagelab_page *slru_victim(struct pagelab_policy *policy)
{
	struct slru *slru = pagelab_state(policy);

	return pagelab_first(list_empty(&policy->pages) ? &slru->protected : &policy->pages);
}

static void slru_label(struct pagelab_policy *policy, struct pagelab_page *page,
		       char label[PAGELAB_LABEL_SIZE])
{
	snprintf(label, PAGELAB_LABEL_SIZE, "%s", page->list == PROTECTED ? "P" : "");
}

static const struct pagelab_policy_type slru = {
	.name		= "slru",
	.description	= "LRU that protects the pages which were used twice",
	.state_size	= sizeof(struct slru),
	.tunables	= {
		[PROTECTED_SHARE] = { "protected", "percent", 0, 100, 80,
				      "the frames that protected pages may fill" },
	},
	.init		= slru_init,
	.insert		= slru_insert,
	.used		= slru_used,
	.victim		= slru_victim,
	.remove		= slru_remove,
	.label		= slru_label,
};
PAGELAB_POLICY(slru);
