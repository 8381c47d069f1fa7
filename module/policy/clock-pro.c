// SPDX-License-Identifier: GPL-2.0
/*
 * CLOCK-Pro (Jiang, Chen and Zhang, USENIX 2005): LIRS with reference bits alone.
 *
 * A new page is cold, and starts a test period that goes on, as a ghost, if it is
 * evicted.  A use within that period makes it hot.  Three hands go round one ring:
 *
 *	the cold hand	evicts unused cold pages, and promotes those that pass the test
 *	the hot hand	demotes unused hot pages, and ends each test that it passes
 *	the test hand	ends the oldest tests, when there are more ghosts than frames
 *
 * Each test that is passed gives the cold pages one more frame, and each that
 * ends without a use takes one away.
 */
#include <pagelab/policy.h>

enum kind { HOT, COLD, COLD_ON_TEST, GHOST, NR_KINDS };

/*
 * The list is the ring, cut at the hot hand, and its end is the paper's "head".
 * The other hands point to the last entry that they passed: nothing up to there
 * concerns them, so neither has to wrap around.
 */
struct clock_pro {
	struct list_head *cold_hand;
	struct list_head *test_hand;
	u32 nr[NR_KINDS];
	u32 cold_target;
};

static void clock_pro_init(struct pagelab_policy *policy)
{
	struct clock_pro *pro = pagelab_state(policy);

	pro->cold_hand = &policy->pages;
	pro->test_hand = &policy->pages;
}

static void add_at_head(struct pagelab_policy *policy, struct pagelab_page *page, enum kind kind)
{
	struct clock_pro *pro = pagelab_state(policy);

	page->list = kind;
	pro->nr[kind]++;
	list_add_tail(&page->link, &policy->pages);
}

static void clock_pro_remove(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct clock_pro *pro = pagelab_state(policy);

	if (pro->cold_hand == &page->link)
		pro->cold_hand = page->link.prev;
	if (pro->test_hand == &page->link)
		pro->test_hand = page->link.prev;
	pro->nr[page->list]--;
	list_del(&page->link);
}

static void move_to_head(struct pagelab_policy *policy, struct pagelab_page *page, enum kind kind)
{
	clock_pro_remove(policy, page);
	add_at_head(policy, page, kind);
}

static void set_kind(struct clock_pro *pro, struct pagelab_page *page, enum kind kind)
{
	pro->nr[page->list]--;
	page->list = kind;
	pro->nr[kind]++;
}

/* Hot and cold pages each keep a hundredth of the frames, and cold ones at least one. */
static u32 cold_frames(struct pagelab_policy *policy)
{
	struct clock_pro *pro = pagelab_state(policy);
	u32 least = max(policy->frames / 100, 1U);

	return max(min(pro->cold_target, policy->frames - least), least);
}

/* This may free a ghost. */
static void end_test(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct clock_pro *pro = pagelab_state(policy);

	pro->cold_target = cold_frames(policy) - 1;
	if (page->list == GHOST) {
		clock_pro_remove(policy, page);
		pagelab_forget(page);
	} else {
		set_kind(pro, page, COLD);
	}
}

/* Never all the resident pages, though eviction in batches can use up the cold ones. */
static u32 max_hot(struct pagelab_policy *policy)
{
	return min(policy->frames - cold_frames(policy), policy->resident - 1);
}

static void run_hot_hand(struct pagelab_policy *policy)
{
	struct clock_pro *pro = pagelab_state(policy);
	/* One turn's worth: other CPUs may set bits as fast as we clear them. */
	u32 chances = pro->nr[HOT];

	while (pro->nr[HOT] > max_hot(policy) && pagelab_may_go_on(policy)) {
		struct pagelab_page *page = pagelab_first(&policy->pages);

		move_to_head(policy, page, page->list);
		if (page->list == COLD_ON_TEST || page->list == GHOST)
			end_test(policy, page);
		else if (page->list == HOT && chances && pagelab_test_and_clear_referenced(page))
			chances--;
		else
			set_kind(pro, page, COLD);
	}
}

static void run_test_hand(struct pagelab_policy *policy)
{
	struct clock_pro *pro = pagelab_state(policy);

	while (pro->nr[GHOST] > policy->frames && pagelab_may_go_on(policy)) {
		struct pagelab_page *page = pagelab_first(pro->test_hand);

		pro->test_hand = &page->link;
		if (page->list == COLD_ON_TEST || page->list == GHOST)
			end_test(policy, page);
	}
}

static void promote(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct clock_pro *pro = pagelab_state(policy);

	pro->cold_target = cold_frames(policy) + 1;
	move_to_head(policy, page, HOT);
	run_hot_hand(policy);
}

/* As in LIRS, the first pages are hot without a test. */
static bool warming_up(struct pagelab_policy *policy)
{
	struct clock_pro *pro = pagelab_state(policy);

	return pro->nr[HOT] == policy->resident - 1 &&
	       pro->nr[HOT] < policy->frames - cold_frames(policy);
}

static void clock_pro_insert(struct pagelab_policy *policy, struct pagelab_page *page)
{
	if (pagelab_is_ghost(page))
		promote(policy, page);
	else if (warming_up(policy))
		add_at_head(policy, page, HOT);
	else
		add_at_head(policy, page, COLD_ON_TEST);
	run_test_hand(policy);
}

/* The cold hand. */
static struct pagelab_page *clock_pro_victim(struct pagelab_policy *policy)
{
	struct clock_pro *pro = pagelab_state(policy);
	u32 chances = policy->resident;

	run_hot_hand(policy);
	while (pagelab_may_scan(policy)) {
		struct pagelab_page *page = pagelab_first(pro->cold_hand);

		if (page->list == HOT || page->list == GHOST)
			pro->cold_hand = &page->link;
		else if (!pagelab_test_and_clear_referenced(page) || !chances--)
			return page;
		else if (page->list == COLD_ON_TEST)
			promote(policy, page);
		else
			move_to_head(policy, page, COLD_ON_TEST);
	}
	return NULL;
}

static bool clock_pro_evict(struct pagelab_policy *policy, struct pagelab_page *page)
{
	if (page->list != COLD_ON_TEST) {
		clock_pro_remove(policy, page);
		return false;
	}
	set_kind(pagelab_state(policy), page, GHOST);
	return true;
}

static void clock_pro_label(struct pagelab_policy *policy, struct pagelab_page *page,
			    char label[PAGELAB_LABEL_SIZE])
{
	snprintf(label, PAGELAB_LABEL_SIZE, "%s",
		 page->list == HOT ? "hot" : page->list == COLD ? "cold" : "test");
}

static const struct pagelab_policy_type clock_pro = {
	.name		= "clock-pro",
	.description	= "a clock of hot and cold pages; a cold one reused soon enough turns hot",
	.state_size	= sizeof(struct clock_pro),
	.settle		= true,
	.init		= clock_pro_init,
	.insert		= clock_pro_insert,
	.victim		= clock_pro_victim,
	.evict		= clock_pro_evict,
	.remove		= clock_pro_remove,
	.label		= clock_pro_label,
};
PAGELAB_POLICY(clock_pro);
