// SPDX-License-Identifier: GPL-2.0
/* What the adaptive policy records of pages and their surroundings, and how it describes one. */
#include <linux/hash.h>
#include <linux/log2.h>

#include "policy/adaptive/traits.h"

/* How long the core takes to read every reference bit, and so how late it reports a use. */
#define SWEEP		(TURN / 16)
/* Uses that follow a fault this closely are part of the same visit, and predict nothing. */
#define VISIT		(2 * SWEEP)
#define PAGE_HALF_LIFE	(8 * TURN)
#define TRACT_HALF_LIFE	(2 * TURN)
/* What a use adds to a page's count, which leaves room for halving. */
#define USE		4
#define YES		8
/* What a page that has no gap yet is taken to have. */
#define UNKNOWN_GAP	(4 * TURN)
/* Memory holds up to about this many tracts, each of at least 1 << MIN_TRACT_SHIFT pages. */
#define TRACTS_IN_MEMORY	64
#define MIN_TRACT_SHIFT	3

/* A logarithm that starts from 0, and stays below 63. */
static u32 scale(u32 amount)
{
	u32 x = min_t(u32, amount, U16_MAX) + 4, octave = ilog2(x) - 2;

	return 4 * octave + (x >> octave & 3);
}

/* Differences of much less than a sweep are noise. */
static u32 scale_time(u32 time)
{
	return scale(time / (SWEEP / 4));
}

/* What is left of @count, @age after @stamp. */
static u32 faded(u32 count, u32 stamp, u32 age, u32 half_life)
{
	return count >> min_t(u32, (stamp % half_life + age) / half_life, 8);
}

static u32 tract_uses(const struct scene *scene, const struct tract *tract)
{
	return faded(tract->uses, tract->stamp, (u16)(scene->now - tract->stamp), TRACT_HALF_LIFE);
}

static u32 tract_of(const struct scene *scene, u64 id)
{
	return ((lower_32_bits(id) >> scene->tract_shift) + hash_32(upper_32_bits(id), 16)) % NR_TRACTS;
}

static u64 distance(u64 a, u64 b)
{
	return a > b ? a - b : b - a;
}

void adaptive_scene_init(struct scene *scene)
{
	/* So that tracts which were never used look old. */
	scene->now = U16_MAX / 2;
	scene->tract_shift = MIN_TRACT_SHIFT;
}

/* A change scrambles the tracts for a while, so a quota that wavers is not followed. */
static void fit_tracts(struct scene *scene, u32 frames)
{
	u32 tracts = frames >> scene->tract_shift;

	if (tracts >= 2 * TRACTS_IN_MEMORY)
		scene->tract_shift++;
	else if (tracts < TRACTS_IN_MEMORY / 2 && scene->tract_shift > MIN_TRACT_SHIFT)
		scene->tract_shift--;
}

static void stamp(struct scene *scene, struct pagelab_page *page)
{
	u32 place = tract_of(scene, pagelab_page_id(page));
	struct tract *tract = &scene->tracts[place];

	history(page)->stamp = scene->now;
	tract->uses = min_t(u32, tract_uses(scene, tract) + 1, U8_MAX);
	tract->stamp = scene->now;
	scene->areas[place / TRACTS_PER_AREA] = scene->now;
}

static void count_use(struct history *past, u32 gap)
{
	past->gap = scale_time(gap) + 1;
	past->uses = min_t(u32, faded(past->uses, past->stamp, gap, PAGE_HALF_LIFE) + USE, U8_MAX);
}

static bool follows_stream(const struct scene *scene, u64 id)
{
	u32 i;

	for (i = 0; i < NR_STREAMS; i++)
		if (distance(scene->latest[i], id) <= 2)
			return true;
	return false;
}

void adaptive_note_fault(struct scene *scene, struct pagelab_policy *policy, struct pagelab_page *page)
{
	const struct pagelab_access *access = pagelab_access(policy);
	struct history *past = history(page);
	u64 id = pagelab_page_id(page);

	scene->fraction += TURN;
	scene->now += scene->fraction / policy->frames;
	scene->fraction %= policy->frames;
	fit_tracts(scene, policy->frames);

	if (pagelab_is_ghost(page)) {
		if (scene->now - past->stamp > VISIT)
			scene->echo = past->stamp;
		count_use(past, scene->now - past->stamp);
	} else {
		past->uses = USE;
	}
	past->stay = 0;
	past->reused = false;
	past->in_stream = follows_stream(scene, id);
	past->written = access->write;
	past->site = hash_64(access->ip, SITE_BITS);
	scene->latest[++scene->faults % NR_STREAMS] = id;
	stamp(scene, page);
}

void adaptive_note_use(struct scene *scene, struct pagelab_page *page)
{
	struct history *past = history(page);
	u32 gap = scene->now - past->stamp;

	if (gap && (past->reused || gap > VISIT - past->stay)) {
		count_use(past, gap);
		past->reused = true;
	} else {
		past->stay += gap;
	}
	stamp(scene, page);
}

void adaptive_describe(const struct scene *scene, struct pagelab_page *page, struct traits *traits)
{
	const struct history *past = history(page);
	u64 id = pagelab_page_id(page);
	u32 place = tract_of(scene, id), age = scene->now - past->stamp;
	const struct tract *tract = &scene->tracts[place];
	s32 after_echo = past->stamp - scene->echo;
	u64 pages = distance(id, scene->latest[scene->faults % NR_STREAMS]);
	u8 *value = traits->value;

	value[AGE] = scale_time(age);
	value[GAP] = past->gap ? past->gap - 1 : scale_time(UNKNOWN_GAP);
	value[NO_GAP] = YES * !past->gap;
	value[USES] = scale(faded(past->uses, past->stamp, age, PAGE_HALF_LIFE));
	value[NOT_REUSED] = YES * !past->reused;
	value[IN_STREAM] = YES * past->in_stream;
	value[WRITTEN] = YES * past->written;
	value[DISTANCE] = scale(min_t(u64, pages >> (scene->tract_shift + 1), NR_TRACTS / 4));
	value[TRACT_AGE] = scale_time((u16)(scene->now - tract->stamp));
	value[TRACT_USES] = scale(tract_uses(scene, tract));
	value[AREA_AGE] = scale_time((u16)(scene->now - scene->areas[place / TRACTS_PER_AREA]));
	value[ECHO] = scale_time(abs(after_echo));
	value[NEXT_IN_LINE] = after_echo > 0 ? max_t(int, scale_time(UNKNOWN_GAP) - value[ECHO], 0) : 0;
	traits->site = past->site;
}
