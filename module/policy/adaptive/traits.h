/* SPDX-License-Identifier: GPL-2.0 */
/* What the adaptive policy records of pages and their surroundings, and how it describes one. */
#ifndef PAGELAB_ADAPTIVE_TRAITS_H
#define PAGELAB_ADAPTIVE_TRAITS_H

#include <pagelab/policy.h>

/* Time is counted in faults.  As many of them as there are frames take this long. */
#define TURN		256
#define NR_TRACTS	1024
#define TRACTS_PER_AREA	8
#define NR_STREAMS	4
#define SITE_BITS	8

/* Amounts are on a scale of four steps to a doubling, and "yes" is two doublings above "no". */
enum trait {
	AGE,		/* time since its last use */
	GAP,		/* between its last two uses */
	NO_GAP,		/* it has had only one */
	USES,		/* how many; old ones fade */
	NOT_REUSED,	/* it has not been used since the fault that brought it in */
	IN_STREAM,	/* that fault was next to one just before it */
	WRITTEN,	/* that fault was a write */
	DISTANCE,	/* in pages, from the latest fault */
	TRACT_AGE,	/* time since any of its neighbours was used */
	TRACT_USES,	/* how much they are */
	AREA_AGE,	/* the same as TRACT_AGE, over a wider range */
	ECHO,		/* time between its last use and the previous use of the latest refault */
	NEXT_IN_LINE,	/* how soon after that one it came, which in a loop is how soon it is due */
	NR_TRAITS
};

/* @site is a hash of the instruction that brought the page in. */
struct traits {
	u8 value[NR_TRAITS];
	u8 site;
};

/**
 * struct history - a page's key
 * @stamp: when it was last used
 * @gap: the trait, plus 1; or 0
 * @uses: as of @stamp
 * @stay: time from its fault to @stamp, as far as that is short
 * @site: see struct traits
 * @reused: see NOT_REUSED
 * @in_stream: see IN_STREAM
 * @written: see WRITTEN
 * @shortlisted: it is a candidate to leave
 */
struct history {
	u32 stamp;
	u32 gap:6;
	u32 uses:8;
	u32 stay:6;
	u32 site:SITE_BITS;
	u32 reused:1;
	u32 in_stream:1;
	u32 written:1;
	u32 shortlisted:1;
};

/* A run of pages.  Tracts that are far apart may share one. */
struct tract {
	u16 stamp;
	u8 uses;
};

/**
 * struct scene - the time, and what is known of more than one page
 * @now: the time
 * @fraction: of a unit of it, towards the next
 * @faults: so far
 * @latest: the ids of the last pages that faulted
 * @echo: when the latest page to refault had been used before
 * @tract_shift: the logarithm of the pages in a tract
 * @tracts: by address
 * @areas: when each run of tracts was last used
 */
struct scene {
	u32 now;
	u32 fraction;
	u32 faults;
	u64 latest[NR_STREAMS];
	u32 echo;
	u32 tract_shift;
	struct tract tracts[NR_TRACTS];
	u16 areas[NR_TRACTS / TRACTS_PER_AREA];
};

static inline struct history *history(struct pagelab_page *page)
{
	BUILD_BUG_ON(sizeof(struct history) != sizeof(page->key));
	return (struct history *)&page->key;
}

void adaptive_scene_init(struct scene *scene);
void adaptive_note_fault(struct scene *scene, struct pagelab_policy *policy, struct pagelab_page *page);
void adaptive_note_use(struct scene *scene, struct pagelab_page *page);
void adaptive_describe(const struct scene *scene, struct pagelab_page *page, struct traits *traits);

#endif /* PAGELAB_ADAPTIVE_TRAITS_H */
