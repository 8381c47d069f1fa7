// SPDX-License-Identifier: GPL-2.0
/*
 * The two-handed clock: the front hand clears reference bits, and the back hand
 * follows "handspread" pages behind and evicts what has not been used since.
 *
 * The ring is cut at the hands into two lists, and turns under them:
 *
 *         back hand                 front hand
 *             v                         v
 *        +-- [ cleared, on trial ...] <-- [ ahead ...          ] <--+
 *        |                                                          |
 *        +--> evicted, or still in use: round again ----------------+-- new
 */
#include <pagelab/policy.h>

enum { AHEAD, ON_TRIAL };

struct hands {
	struct list_head on_trial;
	u32 spread;
	bool jumping;
};

static void two_handed_init(struct pagelab_policy *policy)
{
	struct hands *hands = pagelab_state(policy);

	INIT_LIST_HEAD(&hands->on_trial);
}

static void two_handed_insert(struct pagelab_policy *policy, struct pagelab_page *page)
{
	page->list = AHEAD;
	list_add_tail(&page->link, &policy->pages);
}

static void two_handed_remove(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct hands *hands = pagelab_state(policy);

	if (page->list == ON_TRIAL)
		hands->spread--;
	list_del(&page->link);
}

static struct pagelab_page *advance_front_hand(struct pagelab_policy *policy)
{
	struct pagelab_page *page = pagelab_first(&policy->pages);
	struct hands *hands = pagelab_state(policy);

	page->list = ON_TRIAL;
	list_move_tail(&page->link, &hands->on_trial);
	hands->spread++;
	return page;
}

/*
 * The ring and the setting both change size, so put the front hand in its place.
 * Over a short way, as after each batch, it clears bits as usual: pages that it
 * skipped would stay for another turn.  After a long jump the back hand would
 * come upon those pages before there was time to use them.  False if
 * the hand has to stop on its way.
 */
static bool set_spread(struct pagelab_policy *policy, u32 spread)
{
	struct hands *hands = pagelab_state(policy);

	hands->jumping |= hands->spread <= spread / 2 || spread == policy->resident;
	while (hands->spread < spread && pagelab_may_scan(policy)) {
		struct pagelab_page *page = advance_front_hand(policy);

		if (!hands->jumping)
			pagelab_test_and_clear_referenced(page);
	}
	for (; hands->spread > spread && pagelab_may_scan(policy); hands->spread--) {
		struct pagelab_page *page = pagelab_last(&hands->on_trial);

		page->list = AHEAD;
		list_move(&page->link, &policy->pages);
	}
	hands->jumping &= hands->spread < spread;
	return hands->spread == spread;
}

static struct pagelab_page *two_handed_victim(struct pagelab_policy *policy)
{
	struct hands *hands = pagelab_state(policy);
	u32 steps;

	if (!set_spread(policy, min(pagelab_handspread(policy), policy->resident)))
		return NULL;

	/* Hands that coincide give a page no time to be used. */
	if (!hands->spread)
		return pagelab_first(&policy->pages);

	/* Two turns are enough, unless other CPUs set bits as fast as we clear them. */
	for (steps = 2 * policy->resident; pagelab_may_scan(policy); steps--) {
		struct pagelab_page *page = pagelab_first(&hands->on_trial);
		bool in_use = steps && pagelab_referenced(page);

		two_handed_remove(policy, page);
		two_handed_insert(policy, page);
		pagelab_test_and_clear_referenced(advance_front_hand(policy));
		if (!in_use)
			return page;
	}
	return NULL;
}

static void two_handed_label(struct pagelab_policy *policy, struct pagelab_page *page,
			     char label[PAGELAB_LABEL_SIZE])
{
	struct hands *hands = pagelab_state(policy);
	struct list_head *back = hands->spread ? &hands->on_trial : &policy->pages;
	struct list_head *front = list_empty(&policy->pages) ? back : &policy->pages;

	snprintf(label, PAGELAB_LABEL_SIZE, "%s%s", page == pagelab_first(back) ? "<B" : "",
		 page == pagelab_first(front) ? "<F" : "");
}

static const struct pagelab_policy_type two_handed = {
	.name		= "two-handed",
	.description	= "one hand clears reference bits; a second, handspread behind, evicts",
	.state_size	= sizeof(struct hands),
	.init		= two_handed_init,
	.insert		= two_handed_insert,
	.victim		= two_handed_victim,
	.remove		= two_handed_remove,
	.label		= two_handed_label,
};
PAGELAB_POLICY(two_handed);
