// SPDX-License-Identifier: GPL-2.0
/*
 * A model of Linux 6.12's active and inactive lists (mm/vmscan.c, mm/workingset.c), as they
 * treat mapped anonymous pages in a memory cgroup that has swap and no files.  Names in comments
 * are Linux's.
 *
 *	                +-- found in use once --+
 *	                v                       |
 *	new --> [ inactive ] -------------------+-- not in use --> [ leaving ] --> [ shadows ]
 *	                ^                       |                                       |
 *	   used or not  |                       | twice running      a refault, if soon |
 *	                +------ [ active ] <----+---------------------------------------+
 *
 * A call to reclaim frees 32 pages or more, in rounds of rising urgency.  Here those leave one
 * at a time, as frames are needed, but a use no longer saves them.
 *
 * Linux balances the lists by the cgroup's statistics, which are gathered only every two seconds.
 * In between it may drain the active list, or starve the inactive one.  A policy has no clock,
 * so the model counts that time in faults.
 */
#include <pagelab/policy.h>

#define BATCH		32	/* SWAP_CLUSTER_MAX */
#define FIRST_PRIORITY	12	/* DEF_PRIORITY */
#define PAGES_PER_GIB	(1 << 18)	/* of 4 KiB on any machine, as in the simulator */

enum { STALE };
enum lru { INACTIVE, ACTIVE, LEAVING, SHADOWS, NR_LISTS };
enum phase { REBALANCE, SCAN_INACTIVE, SCAN_ACTIVE };

/* The cgroup's statistics. */
struct stats {
	u32 length[NR_LISTS];
	u32 soon_refaults;
};

/**
 * struct linux_lru - a page's ->mark is PG_referenced, and its ->stamp is @age as it was freed
 * @lists: oldest first
 * @now: the true statistics
 * @seen: those that reclaim goes by, which are gathered only now and then
 * @faults: since they were
 * @age: evictions and activations so far (nonresident_age)
 * @known_refaults: @seen.soon_refaults as the call began
 * @thrashing: it had grown since the call before
 * @priority: a round looks at 1 / 2^priority of each list
 * @freed: by this call
 * @freed_before: by its earlier rounds
 * @quota: what the round has yet to scan of each list
 * @phase: of the round
 * @left: pages to look at in this phase
 */
struct linux_lru {
	struct list_head lists[NR_LISTS];
	struct stats now, seen;
	u32 faults;
	u32 age;
	u32 known_refaults;
	bool thrashing;
	u32 priority;
	u32 freed, freed_before;
	u32 quota[ACTIVE + 1];
	enum phase phase;
	u32 left;
};

static void enqueue(struct linux_lru *lru, struct pagelab_page *page, enum lru list)
{
	page->list = list;
	list_add_tail(&page->link, &lru->lists[list]);
	lru->now.length[list]++;
}

static void dequeue(struct linux_lru *lru, struct pagelab_page *page)
{
	lru->now.length[page->list]--;
	list_del(&page->link);
}

static void requeue(struct linux_lru *lru, struct pagelab_page *page, enum lru list)
{
	dequeue(lru, page);
	enqueue(lru, page, list);
}

static const struct stats *stats(struct pagelab_policy *policy)
{
	struct linux_lru *lru = pagelab_state(policy);

	return policy->tunables[STALE] ? &lru->seen : &lru->now;
}

/* The lists are to be equal below 1 GiB, and from there as 1 to the root of 10 times the GiB. */
static bool inactive_is_low(struct pagelab_policy *policy)
{
	const u32 *length = stats(policy)->length;
	u32 gib = (length[INACTIVE] + length[ACTIVE]) / PAGES_PER_GIB;
	u64 ratio = 1;

	while ((ratio + 1) * (ratio + 1) <= 10 * gib)
		ratio++;
	return length[INACTIVE] * ratio < length[ACTIVE];
}

/*
 * get_scan_count().  Files get their share even if there are none.  Swappiness 60 weighs the two
 * as 60 to 140, and anonymous memory's weight is halved because all the cost has been its own.
 */
static u32 scan_count(const struct linux_lru *lru, enum lru list)
{
	u32 length = lru->now.length[list];

	return lru->priority ? (length >> lru->priority) * 30ULL / (30 + 140) : length;
}

static void start_call(struct pagelab_policy *policy)
{
	struct linux_lru *lru = pagelab_state(policy);

	lru->thrashing = stats(policy)->soon_refaults != lru->known_refaults;
	lru->known_refaults = stats(policy)->soon_refaults;
	lru->priority = FIRST_PRIORITY;
	lru->freed = 0;
}

static bool is_last_round(const struct linux_lru *lru)
{
	return !lru->priority || lru->freed >= BATCH;
}

/* do_try_to_free_pages() and prepare_scan_control() */
static void start_round(struct pagelab_policy *policy)
{
	struct linux_lru *lru = pagelab_state(policy);

	if (!is_last_round(lru)) {
		lru->priority--;
	} else {
		/* Linux tries again and again, until newer statistics let it go on. */
		if (!lru->freed)
			lru->seen = lru->now;
		start_call(policy);
	}

	lru->freed_before = lru->freed;
	lru->quota[INACTIVE] = scan_count(lru, INACTIVE);
	lru->quota[ACTIVE] = lru->thrashing || inactive_is_low(policy) ? scan_count(lru, ACTIVE) : 0;
}

static void start_batch(struct linux_lru *lru, enum lru list)
{
	lru->phase = list == ACTIVE ? SCAN_ACTIVE : SCAN_INACTIVE;
	lru->left = min_t(u32, lru->quota[list], BATCH);
	lru->quota[list] -= lru->left;
}

/* shrink_lruvec(): a batch from each list in turn, and in the end one to keep them in balance. */
static void next_phase(struct pagelab_policy *policy)
{
	struct linux_lru *lru = pagelab_state(policy);

	if (lru->phase == SCAN_INACTIVE) {
		start_batch(lru, ACTIVE);
		return;
	}
	if (lru->phase == REBALANCE)
		start_round(policy);
	if (lru->quota[INACTIVE] && lru->freed - lru->freed_before < BATCH) {
		start_batch(lru, INACTIVE);
	} else {
		lru->phase = REBALANCE;
		lru->left = inactive_is_low(policy) ? BATCH : 0;
	}
}

/* folio_check_references().  The fault itself is one use, so every page goes round once. */
static bool spare(struct linux_lru *lru, struct pagelab_page *page)
{
	bool again = page->mark;

	page->mark = pagelab_test_and_clear_referenced(page);
	if (!page->mark)
		return false;
	requeue(lru, page, again ? ACTIVE : INACTIVE);
	lru->age += again;
	return true;
}

/* shrink_active_list().  Use saves only a program's text, and is forgotten for all else. */
static void deactivate(struct linux_lru *lru, struct pagelab_page *page)
{
	pagelab_test_and_clear_referenced(page);
	requeue(lru, page, INACTIVE);
}

static struct list_head *scanned_list(struct linux_lru *lru)
{
	return &lru->lists[lru->phase == SCAN_INACTIVE ? INACTIVE : ACTIVE];
}

/* workingset_eviction() */
static void condemn(struct linux_lru *lru, struct pagelab_page *page)
{
	requeue(lru, page, LEAVING);
	page->stamp = lru->age++;
	lru->freed++;
}

/* Start a call, or carry on with one.  In a small pool it pauses, rather than take every page. */
static void reclaim(struct pagelab_policy *policy)
{
	struct linux_lru *lru = pagelab_state(policy);
	u64 chances = 4ULL * policy->resident;

	while (lru->now.length[LEAVING] < max(policy->resident / 2, 1U) && pagelab_may_scan(policy)) {
		struct pagelab_page *page;

		if (list_empty(scanned_list(lru)))
			lru->left = 0;
		if (!lru->left) {
			if (lru->phase == REBALANCE && is_last_round(lru) && lru->now.length[LEAVING])
				return;
			next_phase(policy);
			continue;
		}
		page = pagelab_first(scanned_list(lru));
		lru->left--;
		if (page->list == ACTIVE)
			deactivate(lru, page);
		else if (chances && spare(lru, page))
			chances--;
		else
			condemn(lru, page);
	}
}

static struct pagelab_page *linux_lru_victim(struct pagelab_policy *policy)
{
	struct linux_lru *lru = pagelab_state(policy);

	if (!lru->now.length[LEAVING])
		reclaim(policy);
	return lru->now.length[LEAVING] ? pagelab_first(&lru->lists[LEAVING]) : NULL;
}

static bool linux_lru_evict(struct pagelab_policy *policy, struct pagelab_page *page)
{
	requeue(pagelab_state(policy), page, SHADOWS);
	return true;
}

/* Linux keeps every shadow, but one that is older than the pool is large can change nothing. */
static void drop_old_shadows(struct pagelab_policy *policy)
{
	struct linux_lru *lru = pagelab_state(policy);

	while (lru->now.length[SHADOWS] && pagelab_may_go_on(policy)) {
		struct pagelab_page *shadow = pagelab_first(&lru->lists[SHADOWS]);

		if (lru->age - shadow->stamp <= policy->frames)
			return;
		dequeue(lru, shadow);
		pagelab_forget(shadow);
	}
}

/* workingset_refault(): would the page have stayed, had it had the active list's frames too? */
static void linux_lru_insert(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct linux_lru *lru = pagelab_state(policy);
	bool soon = false;

	if (pagelab_is_ghost(page)) {
		dequeue(lru, page);
		soon = lru->age - page->stamp <= stats(policy)->length[ACTIVE];
	}
	page->mark = false;
	enqueue(lru, page, soon ? ACTIVE : INACTIVE);
	lru->age += soon;
	lru->now.soon_refaults += soon;

	if (++lru->faults >= policy->tunables[STALE]) {
		lru->seen = lru->now;
		lru->faults = 0;
	}
	drop_old_shadows(policy);
}

static void linux_lru_remove(struct pagelab_policy *policy, struct pagelab_page *page)
{
	dequeue(pagelab_state(policy), page);
}

static void linux_lru_init(struct pagelab_policy *policy)
{
	struct linux_lru *lru = pagelab_state(policy);

	for (enum lru list = 0; list < NR_LISTS; list++)
		INIT_LIST_HEAD(&lru->lists[list]);
}

static void linux_lru_label(struct pagelab_policy *policy, struct pagelab_page *page,
			    char label[PAGELAB_LABEL_SIZE])
{
	static const char *const names[] = { [INACTIVE] = "in", [ACTIVE] = "act", [LEAVING] = "out" };

	snprintf(label, PAGELAB_LABEL_SIZE, "%s%s", names[page->list], page->mark ? "+" : "");
}

static const struct pagelab_policy_type linux_lru = {
	.name		= "linux-lru",
	.description	= "a model of Linux's active and inactive lists, with refault distances",
	.state_size	= sizeof(struct linux_lru),
	.tunables	= {
		[STALE] = { "stale", "faults", 0, 1 << 30, 2000,
			    "how long reclaim goes by the same statistics; 0 keeps them true" },
	},
	.init		= linux_lru_init,
	.insert		= linux_lru_insert,
	.victim		= linux_lru_victim,
	.evict		= linux_lru_evict,
	.remove		= linux_lru_remove,
	.label		= linux_lru_label,
};
PAGELAB_POLICY(linux_lru);
