/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Learns which traits mean that a page will not be needed for long.
 *
 * A page's score is a weighted sum of its traits.  To find the weights, pairs of pages are
 * entered in races, with their traits at the time.  The first of a pair to be used again
 * is the one that OPT would have kept, so the weights move to give it the lower score.
 */
#ifndef PAGELAB_ADAPTIVE_JUDGE_H
#define PAGELAB_ADAPTIVE_JUDGE_H

#include "policy/adaptive/traits.h"

/* This keeps an instance within 32 KiB. */
#define ENTRANT_BITS	10
#define ALL_RACES	(1 << 16)

/**
 * struct entrant - a page in a race, whether or not it is still resident
 * @tag: a hash of its id, whose top bits are its place in the table
 * @rival: the place of the other page
 * @racing: false if this place is free
 * @traits: at the start
 */
struct entrant {
	u32 tag;
	u16 rival;
	bool racing;
	struct traits traits;
};

/**
 * struct judge - all zeros is one that believes nothing
 * @weights: of the traits
 * @sites: what each adds to a score
 * @upsets: the share of recent races that the page with the lower score did not win, in ALL_RACES
 * @allowance: races that may be cut short, to make room for new ones
 * @allowed_at: the time up to which that has been earned
 * @entrants: a hash table
 */
struct judge {
	s32 weights[NR_TRAITS];
	s32 sites[1 << SITE_BITS];
	s32 upsets;
	u32 allowance;
	u32 allowed_at;
	struct entrant entrants[1 << ENTRANT_BITS];
};

/* The higher, the later a page is expected back. */
static inline s32 adaptive_score(const struct judge *judge, const struct traits *traits)
{
	s32 score = judge->sites[traits->site];
	enum trait trait;

	for (trait = 0; trait < NR_TRAITS; trait++)
		score += judge->weights[trait] * traits->value[trait];
	return score;
}

/* Does it do little better than a coin, as when no page is likelier than another? */
static inline bool adaptive_is_guessing(const struct judge *judge)
{
	return judge->upsets > ALL_RACES * 7 / 16;
}

/* What to believe until races have been run: LRU, or else that memory is too small for a loop. */
void adaptive_presume(struct judge *judge, bool recency);
/* Does nothing if either page is racing already, or there is no room. */
void adaptive_start_race(struct judge *judge, const struct scene *scene, struct pagelab_page *a,
			 struct pagelab_page *b);
/* Ends any race that @page is in.  Unless it has @won, by being used, nothing is learnt. */
void adaptive_end_race(struct judge *judge, const struct pagelab_page *page, bool won);

#endif /* PAGELAB_ADAPTIVE_JUDGE_H */
