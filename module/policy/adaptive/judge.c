// SPDX-License-Identifier: GPL-2.0
/* Learns which traits mean that a page will not be needed for long. */
#include <linux/hash.h>

#include "policy/adaptive/judge.h"

/* A page whose score is lower by this much is sure to win.  With equal scores the odds are even. */
#define SURE		(3 << 16)
/* The surprise when such a page loses. */
#define SHOCK		1024
/* That moves a weight by this much for each step between the two traits, and a site's by that. */
#define LESSON		16
#define SITE_LESSON	1536
#define RECENT_RACES	256
/* So that a score cannot overflow. */
#define MAX_WEIGHT	(1 << 19)
#define FIRST_WEIGHT	(SURE / 32)
/*
 * Races of pages that never return would fill the table.  Cutting this many short for each unit
 * of time keeps new ones coming, and still lets some last for turns, in a pool of any size.
 */
#define CUTS		3
#define MAX_ALLOWANCE	64

void adaptive_presume(struct judge *judge, bool recency)
{
	judge->weights[AGE] = recency ? FIRST_WEIGHT : -FIRST_WEIGHT;
	judge->weights[NOT_REUSED] = recency ? 0 : 2 * FIRST_WEIGHT;
}

static void nudge(s32 *weight, s32 by)
{
	*weight = clamp(*weight + by, -MAX_WEIGHT, MAX_WEIGHT);
}

/* A step of logistic regression on the difference, with a ramp for the sigmoid. */
static void learn(struct judge *judge, const struct traits *winner, const struct traits *loser)
{
	s32 lead = adaptive_score(judge, loser) - adaptive_score(judge, winner);
	s32 surprise = (SURE - clamp(lead, -SURE, SURE)) / (2 * SURE / SHOCK);
	enum trait trait;

	for (trait = 0; trait < NR_TRAITS; trait++)
		nudge(&judge->weights[trait],
		      LESSON * (loser->value[trait] - winner->value[trait]) * surprise / SHOCK);
	nudge(&judge->sites[loser->site], SITE_LESSON * surprise / SHOCK);
	nudge(&judge->sites[winner->site], -SITE_LESSON * surprise / SHOCK);
	judge->upsets += ((lead > 0 ? 0 : ALL_RACES) - judge->upsets) / RECENT_RACES;
}

static u32 tag_of(const struct pagelab_page *page)
{
	return hash_64(pagelab_page_id(page), 32);
}

static struct entrant *place_of(struct judge *judge, u32 tag)
{
	return &judge->entrants[tag >> (32 - ENTRANT_BITS)];
}

static bool is_racing(struct judge *judge, u32 tag)
{
	const struct entrant *entrant = place_of(judge, tag);

	return entrant->racing && entrant->tag == tag;
}

static void finish(struct judge *judge, struct entrant *entrant)
{
	entrant->racing = false;
	judge->entrants[entrant->rival].racing = false;
}

static bool make_room(struct judge *judge, struct entrant *first, struct entrant *second, u32 now)
{
	u32 cuts = first->racing + second->racing;

	judge->allowance = min_t(u64, judge->allowance + (u64)(now - judge->allowed_at) * CUTS,
				 MAX_ALLOWANCE);
	judge->allowed_at = now;
	if (cuts > judge->allowance)
		return false;
	judge->allowance -= cuts;
	if (first->racing)
		finish(judge, first);
	if (second->racing)
		finish(judge, second);
	return true;
}

static void enter(struct judge *judge, const struct scene *scene, struct pagelab_page *page,
		  const struct entrant *rival)
{
	u32 tag = tag_of(page);
	struct entrant *entrant = place_of(judge, tag);

	entrant->tag = tag;
	entrant->rival = rival - judge->entrants;
	entrant->racing = true;
	adaptive_describe(scene, page, &entrant->traits);
}

void adaptive_start_race(struct judge *judge, const struct scene *scene, struct pagelab_page *a,
			 struct pagelab_page *b)
{
	u32 tag_a = tag_of(a), tag_b = tag_of(b);
	struct entrant *first = place_of(judge, tag_a), *second = place_of(judge, tag_b);

	if (first == second || is_racing(judge, tag_a) || is_racing(judge, tag_b) ||
	    !make_room(judge, first, second, scene->now))
		return;
	enter(judge, scene, a, second);
	enter(judge, scene, b, first);
}

void adaptive_end_race(struct judge *judge, const struct pagelab_page *page, bool won)
{
	u32 tag = tag_of(page);
	struct entrant *entrant = place_of(judge, tag);

	if (!is_racing(judge, tag))
		return;
	if (won)
		learn(judge, &entrant->traits, &judge->entrants[entrant->rival].traits);
	finish(judge, entrant);
}
