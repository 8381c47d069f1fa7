// SPDX-License-Identifier: GPL-2.0
/*
 * A model of Linux 6.12's multi-generational LRU (mm/vmscan.c), as it treats mapped anonymous
 * pages in a memory cgroup that has swap and no files.  Names in comments are Linux's.
 *
 *	faults --> [ youngest ] [          ] [          ] [ oldest ] -- not in use --> [ leaving ]
 *	                ^                                     |
 *	                +-- in use, and such neighbours too --+
 *
 * There are two to four generations, and nothing is evicted from the youngest two.  Aging walks
 * the busy page tables, moves what is in use to the youngest generation, and opens a new one.
 *
 * A call to reclaim frees 32 pages or more.  Here those leave one at a time, as frames are
 * needed, but a use no longer saves them.
 *
 * Tiers and shadows would decide nothing here.  A tier counts uses through a file descriptor,
 * and a page that is faulted in joins the youngest generation however lately it left.
 */
#include <pagelab/policy.h>

#define MIN_GENS	2
#define MAX_GENS	4
#define LEAVING		MAX_GENS
#define GOAL		32	/* SWAP_CLUSTER_MAX: the pages that a call is to free */
#define BATCH		64	/* MIN_LRU_BATCH: those isolated, or looked around at, in one go */
#define FIRST_PRIORITY	12	/* DEF_PRIORITY */
#define TABLE_ENTRIES	512
#define BUSY_SHARE	8	/* suitable_to_scan(): one entry in use for each cache line */
#define NR_BUCKETS	1021

/**
 * struct table - the page tables that hash alike, in place of Linux's Bloom filters
 * @busy: the next walk is to visit them
 * @in_use: the entries that the walk has found so, until there are enough
 */
struct table {
	u8 busy : 1;
	u8 in_use : 7;
};

/**
 * struct linux_mglru - a page's ->list is its generation, modulo MAX_GENS, or LEAVING
 * @lists: oldest first.  A page that a walk has promoted stays on its old one for a while.
 * @size: the pages of each generation, whichever list they are on
 * @oldest: the number of that generation (min_seq)
 * @youngest: likewise (max_seq)
 * @scanned: pages that this call has looked at
 * @freed: and condemned
 * @left: pages to look at in this batch
 * @walked: the generation whose list the walk is on
 * @hand: the walk's next page or that list's head, or NULL between walks
 * @tables: by table_of()
 */
struct linux_mglru {
	struct list_head lists[LEAVING + 1];
	u32 size[LEAVING + 1];
	u32 oldest, youngest;
	u32 scanned, freed;
	u32 left;
	u32 walked;
	struct list_head *hand;
	struct table tables[NR_BUCKETS];
};

static u32 nr_gens(const struct linux_mglru *lru)
{
	return lru->youngest - lru->oldest + 1;
}

static struct list_head *list_of(struct linux_mglru *lru, u32 gen)
{
	return &lru->lists[gen % MAX_GENS];
}

static bool is_in(const struct pagelab_page *page, u32 gen)
{
	return page->list == gen % MAX_GENS;
}

static struct table *table_of(struct linux_mglru *lru, const struct pagelab_page *page)
{
	u64 id = pagelab_page_id(page);

	return &lru->tables[((u32)id / TABLE_ENTRIES + (u32)(id >> 32) * 97) % NR_BUCKETS];
}

static void assign(struct linux_mglru *lru, struct pagelab_page *page, u8 list)
{
	lru->size[page->list]--;
	page->list = list;
	lru->size[list]++;
}

static void move_to(struct linux_mglru *lru, struct pagelab_page *page, u8 list)
{
	assign(lru, page, list);
	list_move_tail(&page->link, &lru->lists[list]);
}

/* lru_gen_look_around(): @page is in use, so the entries beside its own may be too. */
static void look_around(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct linux_mglru *lru = pagelab_state(policy);
	s32 entry = pagelab_page_id(page) % TABLE_ENTRIES;
	s32 first = clamp_t(s32, entry - BATCH / 2, 0, TABLE_ENTRIES - BATCH) - entry;
	u32 in_use = 1;

	for (s32 offset = first; offset < first + BATCH; offset++) {
		struct pagelab_page *other = offset ? pagelab_neighbour(page, offset) : NULL;

		if (!other || other->list == LEAVING)
			continue;
		if (!pagelab_may_scan(policy))
			break;
		if (!pagelab_test_and_clear_referenced(other))
			continue;
		in_use++;
		if (!is_in(other, lru->youngest))
			move_to(lru, other, lru->youngest % MAX_GENS);
	}
	if (in_use >= BATCH / BUSY_SHARE)
		table_of(lru, page)->busy = true;
}

/* walk_pte_range(), for one entry */
static void visit(struct linux_mglru *lru, struct pagelab_page *page)
{
	struct table *table = table_of(lru, page);

	if (!table->busy || !pagelab_test_and_clear_referenced(page))
		return;
	assign(lru, page, lru->youngest % MAX_GENS);
	if (table->in_use < TABLE_ENTRIES / BUSY_SHARE)
		table->in_use++;
}

/* inc_max_seq() */
static void end_walk(struct linux_mglru *lru)
{
	for (struct table *table = lru->tables; table < lru->tables + NR_BUCKETS; table++)
		*table = (struct table){ .busy = table->in_use == TABLE_ENTRIES / BUSY_SHARE };
	lru->youngest++;
	lru->hand = NULL;
}

static void walk_list(struct linux_mglru *lru, u32 gen)
{
	lru->walked = gen;
	lru->hand = list_of(lru, gen)->next;
}

/* A walk moves no page on its list, so the order of the lists does as well as that of addresses. */
static void walk_on(struct linux_mglru *lru)
{
	if (lru->hand != list_of(lru, lru->walked)) {
		visit(lru, list_entry(lru->hand, struct pagelab_page, link));
		lru->hand = lru->hand->next;
	} else if (lru->walked != lru->youngest) {
		walk_list(lru, lru->walked + 1);
	} else {
		end_walk(lru);
	}
}

/* should_run_aging().  A call's first round does without, if it can. */
static bool should_age(struct pagelab_policy *policy)
{
	struct linux_mglru *lru = pagelab_state(policy);
	u32 total = policy->resident - lru->size[LEAVING];

	if (nr_gens(lru) != MIN_GENS + 1)
		return nr_gens(lru) == MIN_GENS;
	if (lru->scanned < total >> FIRST_PRIORITY)
		return false;
	return lru->size[lru->youngest % MAX_GENS] * 2ULL > total ||
	       lru->size[lru->oldest % MAX_GENS] * 4ULL < total;
}

/* try_to_shrink_lruvec() */
static void start_walk_or_batch(struct pagelab_policy *policy)
{
	struct linux_mglru *lru = pagelab_state(policy);

	while (nr_gens(lru) > MIN_GENS && list_empty(list_of(lru, lru->oldest)))
		lru->oldest++;
	if (lru->freed >= GOAL) {
		lru->freed = 0;
		lru->scanned = 0;
	}
	lru->left = should_age(policy) ? 0 : BATCH;
	if (!lru->left)
		walk_list(lru, lru->oldest);
}

/* evict_folios().  The fault itself is a use, so a page that no walk has visited goes round again. */
static void scan_oldest(struct pagelab_policy *policy, bool may_spare)
{
	struct linux_mglru *lru = pagelab_state(policy);
	struct pagelab_page *page = pagelab_first(list_of(lru, lru->oldest));

	lru->scanned++;
	if (!is_in(page, lru->oldest)) {
		move_to(lru, page, page->list);
		return;
	}
	lru->left--;
	if (may_spare && pagelab_test_and_clear_referenced(page)) {
		look_around(policy, page);
		move_to(lru, page, lru->youngest % MAX_GENS);
	} else {
		move_to(lru, page, LEAVING);
		lru->freed++;
	}
}

/* Start a call, or carry on with one.  In a small pool it pauses, rather than take every page. */
static void reclaim(struct pagelab_policy *policy)
{
	struct linux_mglru *lru = pagelab_state(policy);
	u64 looks = 0;

	while (lru->size[LEAVING] < max(policy->resident / 2, 1U) && pagelab_may_scan(policy)) {
		if (lru->hand)
			walk_on(lru);
		else if (lru->left && !list_empty(list_of(lru, lru->oldest)))
			scan_oldest(policy, looks++ < (u64)MAX_GENS * policy->resident);
		else if (lru->freed < GOAL || !lru->size[LEAVING])
			start_walk_or_batch(policy);
		else
			return;
	}
}

static struct pagelab_page *linux_mglru_victim(struct pagelab_policy *policy)
{
	struct linux_mglru *lru = pagelab_state(policy);

	if (!lru->size[LEAVING])
		reclaim(policy);
	return lru->size[LEAVING] ? pagelab_first(&lru->lists[LEAVING]) : NULL;
}

static void linux_mglru_insert(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct linux_mglru *lru = pagelab_state(policy);

	page->list = lru->youngest % MAX_GENS;
	lru->size[page->list]++;
	list_add_tail(&page->link, list_of(lru, lru->youngest));
}

static void linux_mglru_remove(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct linux_mglru *lru = pagelab_state(policy);

	if (lru->hand == &page->link)
		lru->hand = page->link.next;
	lru->size[page->list]--;
	list_del(&page->link);
}

static void linux_mglru_init(struct pagelab_policy *policy)
{
	struct linux_mglru *lru = pagelab_state(policy);

	for (u32 i = 0; i <= LEAVING; i++)
		INIT_LIST_HEAD(&lru->lists[i]);
	lru->youngest = MAX_GENS - 1;
	/* A process's first walk visits every table. */
	for (u32 i = 0; i < NR_BUCKETS; i++)
		lru->tables[i].busy = true;
}

static void linux_mglru_label(struct pagelab_policy *policy, struct pagelab_page *page,
			      char label[PAGELAB_LABEL_SIZE])
{
	struct linux_mglru *lru = pagelab_state(policy);
	u32 age = (lru->youngest - page->list) % MAX_GENS;

	if (page->list == LEAVING)
		snprintf(label, PAGELAB_LABEL_SIZE, "out");
	else
		snprintf(label, PAGELAB_LABEL_SIZE, "g%u", lru->youngest - age);
}

static const struct pagelab_policy_type linux_mglru = {
	.name		= "linux-mglru",
	.description	= "a model of Linux's generations, with page-table walks and look-around",
	.state_size	= sizeof(struct linux_mglru),
	.init		= linux_mglru_init,
	.insert		= linux_mglru_insert,
	.victim		= linux_mglru_victim,
	.remove		= linux_mglru_remove,
	.label		= linux_mglru_label,
};
PAGELAB_POLICY(linux_mglru);
