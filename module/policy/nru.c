// SPDX-License-Identifier: GPL-2.0
/*
 * Not recently used.  Each tick clears the reference bits, and the victim is the
 * first page of the lowest class:
 *
 *	0: not referenced, clean	2: referenced, clean
 *	1: not referenced, dirty	3: referenced, dirty
 *
 * Between ticks, use can only raise a page's class.  So the search for each class
 * carries on from where it stopped, and passes a page at most once a tick.
 */
#include <pagelab/policy.h>

#define TOP_CLASS	3

/*
 * Every page up to and including @passed[n] is of a class above n.  A tick that is under way
 * has dealt with those up to @cleared, and has @to_clear more to see.
 */
struct searches {
	struct list_head *passed[TOP_CLASS];
	struct list_head *cleared;
	u32 to_clear;
};

static int class_of(struct pagelab_page *page)
{
	return 2 * pagelab_referenced(page) + pagelab_dirty(page);
}

static void restart_searches(struct pagelab_policy *policy)
{
	struct searches *searches = pagelab_state(policy);
	int class;

	for (class = 0; class < TOP_CLASS; class++)
		searches->passed[class] = &policy->pages;
}

static void nru_insert(struct pagelab_policy *policy, struct pagelab_page *page)
{
	list_add_tail(&page->link, &policy->pages);
}

/* Pages in use go last, or the busiest would be the first to leave after each tick. */
static void nru_tick(struct pagelab_policy *policy)
{
	struct searches *searches = pagelab_state(policy);

	if (!searches->to_clear) {
		searches->cleared = &policy->pages;
		searches->to_clear = policy->resident;
	}
	for (; searches->to_clear && pagelab_may_go_on(policy); searches->to_clear--) {
		struct list_head *next = searches->cleared->next;

		if (next == &policy->pages)
			continue;
		if (pagelab_test_and_clear_referenced(pagelab_first(searches->cleared)))
			list_move_tail(next, &policy->pages);
		else
			searches->cleared = next;
	}
	restart_searches(policy);
}

static struct pagelab_page *nru_victim(struct pagelab_policy *policy)
{
	struct searches *searches = pagelab_state(policy);
	int class;

	for (class = 0; class < TOP_CLASS; class++) {
		while (!list_is_last(searches->passed[class], &policy->pages)) {
			struct pagelab_page *page = pagelab_first(searches->passed[class]);

			if (class_of(page) <= class)
				return page;
			searches->passed[class] = &page->link;
			if (!pagelab_may_scan(policy))
				return NULL;
		}
	}
	return pagelab_first(&policy->pages);
}

static void nru_remove(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct searches *searches = pagelab_state(policy);
	int class;

	for (class = 0; class < TOP_CLASS; class++)
		if (searches->passed[class] == &page->link)
			searches->passed[class] = page->link.prev;
	if (searches->cleared == &page->link)
		searches->cleared = page->link.prev;
	list_del(&page->link);
}

static const struct pagelab_policy_type nru = {
	.name		= "nru",
	.description	= "evicts from the lowest class of (referenced, dirty); ticks clear the bits",
	.state_size	= sizeof(struct searches),
	.init		= restart_searches,
	.insert		= nru_insert,
	.victim		= nru_victim,
	.remove		= nru_remove,
	.tick		= nru_tick,
};
PAGELAB_POLICY(nru);
