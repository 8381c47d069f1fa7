// SPDX-License-Identifier: GPL-2.0
/*
 * Adaptive: evicts the page that it expects back last, and learns what to expect from the
 * program as it runs.  docs/adaptive.md has the reasons.
 *
 * Scores change as time passes, so pages cannot be kept in their order.  Each search scores
 * a few, and the best of those wait on a shortlist for the next.
 */
#include "policy/adaptive/judge.h"

#define NR_RINGS	16
/* For each victim.  The races need the first few, and the rest are wasted on a guess. */
#define DRAWS		8
#define FEW_DRAWS	3
#define SHORTLIST	5
/* Pages that are looked at to choose the first belief. */
#define POLL		64
/* The ghosts that one eviction forgets, so that a pool which has shrunk catches up in steps. */
#define MAX_FORGOTTEN	16

/* @score was right when there had been @faults. */
struct candidate {
	struct pagelab_page *page;
	s32 score;
	u32 faults;
};

/**
 * struct adaptive - an instance
 * @rings: the resident pages.  They are of unequal length, so each turns at its own pace.
 * @draws: so far; the rings take turns
 * @ghosts: the latest victims, one for each frame, oldest first
 * @nr_ghosts: on that list
 * @shortlist: the best victims that are known, in no order
 * @nr_shortlisted: in that
 * @has_filled: a victim has been asked for
 * @scene: what the traits come from
 * @judge: what they are worth
 */
struct adaptive {
	struct list_head rings[NR_RINGS];
	u32 draws;
	struct list_head ghosts;
	u32 nr_ghosts;
	struct candidate shortlist[SHORTLIST];
	u32 nr_shortlisted;
	bool has_filled;
	struct scene scene;
	struct judge judge;
};

static void adaptive_init(struct pagelab_policy *policy)
{
	struct adaptive *self = pagelab_state(policy);
	u32 i;

	for (i = 0; i < NR_RINGS; i++)
		INIT_LIST_HEAD(&self->rings[i]);
	INIT_LIST_HEAD(&self->ghosts);
	adaptive_scene_init(&self->scene);
}

/* As good as a page at random: those that came in together are soon far apart in this order. */
static struct pagelab_page *draw(struct adaptive *self)
{
	struct list_head *ring;

	do {
		ring = &self->rings[self->draws++ % NR_RINGS];
	} while (list_empty(ring));
	list_rotate_left(ring);
	return pagelab_last(ring);
}

static s32 score(struct adaptive *self, struct pagelab_page *page)
{
	struct traits traits;

	adaptive_describe(&self->scene, page, &traits);
	/* The traits are coarse, and of two equal pages the older goes. */
	return adaptive_score(&self->judge, &traits) +
	       min_t(u32, self->scene.now - history(page)->stamp, U16_MAX);
}

/* Put @page on the shortlist if there is room, or a worse victim. */
static void consider(struct adaptive *self, struct pagelab_page *page)
{
	struct candidate new = { .page = page, .faults = self->scene.faults };
	struct candidate *place = self->shortlist, *other;

	if (!page || history(page)->shortlisted)
		return;
	new.score = score(self, page);
	if (self->nr_shortlisted < SHORTLIST) {
		place += self->nr_shortlisted++;
	} else {
		for (other = place + 1; other < self->shortlist + SHORTLIST; other++)
			if (other->score < place->score)
				place = other;
		if (place->score >= new.score)
			return;
		history(place->page)->shortlisted = false;
	}
	*place = new;
	history(page)->shortlisted = true;
}

static void strike_off(struct adaptive *self, struct pagelab_page *page)
{
	struct candidate *place = self->shortlist;

	if (!history(page)->shortlisted)
		return;
	while (place->page != page)
		place++;
	*place = self->shortlist[--self->nr_shortlisted];
	history(page)->shortlisted = false;
}

static void rescore_shortlist(struct adaptive *self)
{
	struct candidate *candidate;

	for (candidate = self->shortlist; candidate < self->shortlist + self->nr_shortlisted; candidate++) {
		if (candidate->faults != self->scene.faults)
			candidate->score = score(self, candidate->page);
		candidate->faults = self->scene.faults;
	}
}

static struct pagelab_page *best_candidate(const struct adaptive *self)
{
	const struct candidate *best = self->shortlist, *other;

	for (other = best + 1; other < self->shortlist + self->nr_shortlisted; other++)
		if (other->score > best->score)
			best = other;
	return best->page;
}

/* If few pages were used twice while memory filled, recency has shown no worth. */
static bool has_seen_reuse(struct adaptive *self)
{
	u32 i, reused = 0;

	for (i = 0; i < POLL; i++)
		reused += history(draw(self))->reused;
	return reused >= POLL / 4;
}

static void drop_ghost(struct adaptive *self, struct pagelab_page *page)
{
	list_del(&page->link);
	self->nr_ghosts--;
}

static void adaptive_insert(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct adaptive *self = pagelab_state(policy);
	u32 dice = pagelab_random(policy, NR_RINGS * NR_RINGS);

	if (pagelab_is_ghost(page))
		drop_ghost(self, page);
	adaptive_end_race(&self->judge, page, true);
	adaptive_note_fault(&self->scene, policy, page);
	list_add_tail(&page->link, &self->rings[min(dice / NR_RINGS, dice % NR_RINGS)]);
	/* In a scan it is the one to go, and no draw would find it soon. */
	if (self->has_filled)
		consider(self, page);
}

static void adaptive_used(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct adaptive *self = pagelab_state(policy);

	strike_off(self, page);
	adaptive_end_race(&self->judge, page, true);
	adaptive_note_use(&self->scene, page);
}

static struct pagelab_page *adaptive_victim(struct pagelab_policy *policy)
{
	struct adaptive *self = pagelab_state(policy);
	struct pagelab_page *drawn[DRAWS], *victim;
	u32 i, draws = adaptive_is_guessing(&self->judge) ? FEW_DRAWS : DRAWS;

	if (!self->has_filled)
		adaptive_presume(&self->judge, has_seen_reuse(self));
	self->has_filled = true;

	rescore_shortlist(self);
	for (i = 0; i < draws; i++) {
		drawn[i] = draw(self);
		consider(self, drawn[i]);
	}
	victim = best_candidate(self);

	/* One race tests this decision, and one looks for what the weights have missed. */
	adaptive_start_race(&self->judge, &self->scene, victim, drawn[0]);
	adaptive_start_race(&self->judge, &self->scene, drawn[1], drawn[2]);
	return victim;
}

static bool adaptive_evict(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct adaptive *self = pagelab_state(policy);
	u32 i;

	for (i = 0; i < MAX_FORGOTTEN && self->nr_ghosts >= policy->frames; i++) {
		struct pagelab_page *ghost = pagelab_first(&self->ghosts);

		drop_ghost(self, ghost);
		pagelab_forget(ghost);
	}
	strike_off(self, page);
	list_move_tail(&page->link, &self->ghosts);
	self->nr_ghosts++;

	/* The neighbours of a good victim often are too, and they can be written together. */
	consider(self, pagelab_neighbour(page, -1));
	consider(self, pagelab_neighbour(page, 1));
	return true;
}

static void adaptive_remove(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct adaptive *self = pagelab_state(policy);

	adaptive_end_race(&self->judge, page, false);
	strike_off(self, page);
	if (pagelab_is_ghost(page))
		drop_ghost(self, page);
	else
		list_del(&page->link);
}

static void adaptive_label(struct pagelab_policy *policy, struct pagelab_page *page,
			   char label[PAGELAB_LABEL_SIZE])
{
	snprintf(label, PAGELAB_LABEL_SIZE, "%d", score(pagelab_state(policy), page) / 4096);
}

static const struct pagelab_policy_type adaptive = {
	.name		= "adaptive",
	.description	= "learns from the program which pages come back last",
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
