// SPDX-License-Identifier: GPL-2.0
/*
 * Adaptive: five rules compete on a sample of the pages, and the pool follows the
 * one that misses least.  docs/adaptive.md has the reasons.
 */
#include "policy/adaptive/contest.h"

/*
 * There is one ghost for each frame.  Half are the latest victims, and half are one in
 * THINNING of those before them, so they reach back twice as far as there are frames.
 */
#define THINNING	3
/* The ghosts that one eviction deals with, so that a pool which has shrunk catches up in steps. */
#define MAX_AGED	16

enum { RECENT, OLD, NR_AGES };

/**
 * struct adaptive - an instance
 * @cache: the resident pages
 * @ghosts: evicted pages that are remembered, oldest first
 * @nr_ghosts: on each of those lists
 * @aged: counts the ghosts that have stopped being RECENT
 * @fraction: of a unit of time, towards the next
 * @has_filled: a victim has been asked for
 * @contest: chooses @cache's rule
 */
struct adaptive {
	struct cache cache;
	struct list_head ghosts[NR_AGES];
	u32 nr_ghosts[NR_AGES];
	u32 aged;
	u32 fraction;
	bool has_filled;
	struct contest contest;
};

static struct adaptive *instance(struct pagelab_policy *policy)
{
	struct adaptive *self = pagelab_state(policy);

	self->cache.frames = policy->frames;
	return self;
}

static void adaptive_init(struct pagelab_policy *policy)
{
	struct adaptive *self = instance(policy);

	adaptive_cache_init(&self->cache, &adaptive_rules[LRU]);
	INIT_LIST_HEAD(&self->ghosts[RECENT]);
	INIT_LIST_HEAD(&self->ghosts[OLD]);
}

static void add_ghost(struct adaptive *self, struct pagelab_page *page, u8 age)
{
	history(page)->list = age;
	list_add_tail(&page->link, &self->ghosts[age]);
	self->nr_ghosts[age]++;
}

static void drop_ghost(struct adaptive *self, struct pagelab_page *page)
{
	list_del(&page->link);
	self->nr_ghosts[history(page)->list]--;
}

static void make_room_for_ghost(struct adaptive *self, u32 most)
{
	u32 *nr = self->nr_ghosts, steps;

	for (steps = 0; steps < MAX_AGED && nr[RECENT] + nr[OLD] >= most; steps++) {
		u8 age = nr[RECENT] > most / 2 ? RECENT : OLD;
		struct pagelab_page *ghost = pagelab_first(&self->ghosts[age]);

		drop_ghost(self, ghost);
		if (age == RECENT && ++self->aged % THINNING == 0)
			add_ghost(self, ghost, OLD);
		else
			pagelab_forget(ghost);
	}
}

static void adaptive_insert(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct adaptive *self = instance(policy);

	self->fraction += TURN;
	self->cache.now += self->fraction / policy->frames;
	self->fraction %= policy->frames;

	if (pagelab_is_ghost(page))
		drop_ghost(self, page);
	adaptive_cache_insert(&self->cache, page, pagelab_is_ghost(page));
	adaptive_observe(&self->contest, &self->cache, page, true);
}

static void adaptive_used(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct adaptive *self = instance(policy);

	adaptive_cache_use(&self->cache, page);
	adaptive_observe(&self->contest, &self->cache, page, false);
}

static struct pagelab_page *adaptive_victim(struct pagelab_policy *policy)
{
	struct adaptive *self = instance(policy);

	/* No model has missed yet.  If few pages were used twice, recency has shown no worth. */
	if (!self->has_filled && self->cache.length[HOT] < policy->resident / 4)
		self->cache.rule = &adaptive_rules[LIRS];
	self->has_filled = true;
	return adaptive_cache_victim(&self->cache, policy);
}

static bool adaptive_evict(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct adaptive *self = instance(policy);

	make_room_for_ghost(self, policy->frames);
	take_off(&self->cache, page);
	add_ghost(self, page, RECENT);
	return true;
}

static void adaptive_remove(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct adaptive *self = instance(policy);

	if (pagelab_is_ghost(page))
		drop_ghost(self, page);
	else
		take_off(&self->cache, page);
	adaptive_withdraw(&self->contest, page);
}

static void adaptive_label(struct pagelab_policy *policy, struct pagelab_page *page,
			   char label[PAGELAB_LABEL_SIZE])
{
	static const char *const names[] = { [WINDOW] = "new", [KEPT] = "kept", [HOT] = "hot" };

	snprintf(label, PAGELAB_LABEL_SIZE, "%s", names[history(page)->list]);
}

static const struct pagelab_policy_type adaptive = {
	.name		= "adaptive",
	.description	= "tries five rules on a sample of the pages, and follows the best",
	.state_size	= sizeof(struct adaptive),
	.init		= adaptive_init,
	.insert		= adaptive_insert,
	.used		= adaptive_used,
	.victim		= adaptive_victim,
	.evict		= adaptive_evict,
	.remove		= adaptive_remove,
	.label		= adaptive_label,
};
PAGELAB_POLICY(adaptive);
