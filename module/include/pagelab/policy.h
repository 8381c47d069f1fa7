/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All that a replacement policy needs.
 *
 * A policy only decides.  The core calls it with the pool's lock held, one call
 * at a time, and it must neither block nor allocate.  The same file compiles
 * into the module, into a module of its own, and into the simulator.
 */
#ifndef PAGELAB_POLICY_H
#define PAGELAB_POLICY_H

#include <linux/kernel.h>
#include <linux/list.h>
#include <linux/minmax.h>
#include <linux/module.h>
#include <linux/types.h>
#include <pagelab/register.h>

/* The value of a setting that is to be derived from the pool's size. */
#define PAGELAB_AUTO		U32_MAX
#define PAGELAB_MAX_TUNABLES	4
#define PAGELAB_LABEL_SIZE	16

struct pagelab_pool;
struct pagelab_reclaim;
struct pagelab_region;

/**
 * struct pagelab_page - a page that has a frame, or a ghost of one that had
 * @link: the policy's, to keep the page on a list
 * @child: the same space, while the page is in a struct pagelab_ranking
 * @key: the policy's; zero when a page that is no ghost is inserted
 * @stamp: the same space as @key, in pieces
 * @count: likewise
 * @list: likewise
 * @mark: likewise
 */
struct pagelab_page {
	union {
		struct list_head link;
		struct pagelab_page *child[2];
	};
	union {
		u64 key;
		struct {
			u32 stamp;
			u16 count;
			u8 list;
			u8 mark;
		};
	};
	/* private: the core's */
	struct pagelab_region *region;
	u32 index;
	u32 slot;
	u32 frame;
	u16 last_used;
	u8 state;
	u8 flags;
};

/**
 * struct pagelab_access - what a program did to make a page fault.  Zero means not known.
 * @address: that it touched
 * @mapping: where the VMA around that starts
 * @ip: the instruction or, for a fault in the kernel, the system call that did it
 * @thread: its id, in the first PID namespace
 * @write: it was a write
 *
 * A trace has only pages and writes.  So in the simulator and in an exact pool, @address is
 * 4096 times the page's place in its region, and @mapping, @ip and @thread are zero.
 */
struct pagelab_access {
	unsigned long address;
	unsigned long mapping;
	unsigned long ip;
	u32 thread;
	bool write;
};

/**
 * struct pagelab_policy - one instance: for a region, or for a whole pool
 * @pages: an empty list to begin with, for the policy to use as it likes
 * @frames: how many pages it can expect to hold; changes under load
 * @resident: how many it holds.  A page counts from the start of ->insert() to
 *	the end of ->evict() or ->remove().
 * @tunables: the values of its type's tunables, in order; change under load
 * @mid_tick: the last ->tick() was told to stop, so the next only carries on
 */
struct pagelab_policy {
	struct list_head pages;
	u32 frames;
	u32 resident;
	const u32 *tunables;
	bool mid_tick;
	/* private: the core's */
	u16 steps;
	u32 since_tick;
	const struct pagelab_policy_type *type;
	struct pagelab_pool *pool;
	struct pagelab_region *region;
	struct pagelab_reclaim *search;
	u64 state[];
};

/* The instance's own ->state_size bytes, which start as zeros. */
static inline void *pagelab_state(struct pagelab_policy *policy)
{
	return policy->state;
}

/* A number that users set as POLICY.NAME.  @initial may be PAGELAB_AUTO. */
struct pagelab_tunable {
	const char *name;
	const char *unit;
	u32 min, max, initial;
	const char *help;
};

/**
 * struct pagelab_policy_type - a rule for choosing which page leaves
 * @name: what users call it: lower-case letters, digits, '-' and '_'
 * @description: one line for "pagelab list"
 * @state_size: bytes to allocate for pagelab_state()
 * @tunables: its own settings
 * @settle: the access that faults a page in is not to set its reference bit.
 *	Implied by @used.
 * @init: Optional.  Prepare pagelab_state().  There is no counterpart: an
 *	instance is simply freed, whatever it holds.
 * @miss: Optional.  @page, maybe a ghost, has faulted.  Comes before any victim
 *	is chosen for it.  The fault may yet fail, so leave the page where it is.
 * @insert: Take @page, which is now resident.  If it is a ghost it is still
 *	where @evict left it, and is a ghost no more once this returns.
 * @used: Optional.  @page was used again.  An exact pool says so after every
 *	reference, a live one whenever it finds the reference bit set.
 * @victim: Name the page that should leave, and keep holding it.  Called only
 *	while @resident is not 0.  @evict, @remove or @used follows.  If this
 *	returns NULL, or a page that it does not hold, the core picks one.
 * @evict: Optional, else @remove is called.  The victim is leaving.  Return
 *	true to keep it as a ghost, until @insert, @remove or pagelab_forget().
 * @remove: Optional if pages are on plain lists.  Let go of a page or a ghost,
 *	which was pinned, locked or freed, or which the core picked.
 * @tick: Optional.  Called after each round of sampling, which in an exact pool
 *	is every "period" references.  May visit every page, but see pagelab_may_go_on().
 * @label: Optional.  Write a few characters (a hand, a count, a list's name)
 *	that "pagelab sim --steps" draws beside @page.  Changes nothing.
 */
struct pagelab_policy_type {
	const char *name;
	const char *description;
	size_t state_size;
	struct pagelab_tunable tunables[PAGELAB_MAX_TUNABLES];
	bool settle;

	void (*init)(struct pagelab_policy *policy);
	void (*miss)(struct pagelab_policy *policy, struct pagelab_page *page);
	void (*insert)(struct pagelab_policy *policy, struct pagelab_page *page);
	void (*used)(struct pagelab_policy *policy, struct pagelab_page *page);
	struct pagelab_page *(*victim)(struct pagelab_policy *policy);
	bool (*evict)(struct pagelab_policy *policy, struct pagelab_page *page);
	void (*remove)(struct pagelab_policy *policy, struct pagelab_page *page);
	void (*tick)(struct pagelab_policy *policy);
	void (*label)(struct pagelab_policy *policy, struct pagelab_page *page,
		      char label[PAGELAB_LABEL_SIZE]);
};

/* The ends of a list of pages, which must not be empty. */
static inline struct pagelab_page *pagelab_first(struct list_head *list)
{
	return list_first_entry(list, struct pagelab_page, link);
}

static inline struct pagelab_page *pagelab_last(struct list_head *list)
{
	return list_last_entry(list, struct pagelab_page, link);
}

/* Questions about a resident page.  None of them calls back into the policy. */
bool pagelab_referenced(struct pagelab_page *page);
bool pagelab_test_and_clear_referenced(struct pagelab_page *page);
bool pagelab_dirty(struct pagelab_page *page);
/* Was it written to since the last such call?  It stays dirty until it is cleaned. */
bool pagelab_test_and_clear_modified(struct pagelab_page *page);
/* Was it seen in use within the working-set window? */
bool pagelab_in_working_set(const struct pagelab_page *page);

/* Start writing a dirty page, which stays resident.  False if that can't be, as while it is pinned. */
bool pagelab_clean(struct pagelab_page *page);
/* Unmap a resident page, so that its next use faults and calls ->used(). */
void pagelab_watch(struct pagelab_page *page);

bool pagelab_is_ghost(const struct pagelab_page *page);
/* Give up a ghost, after unlinking it.  This may free @page. */
void pagelab_forget(struct pagelab_page *page);
/*
 * Tells the pages of a pool apart, and outlasts their struct pagelab_page.  The upper half is
 * the region, and the lower the page's place in it, so neighbours in a mapping differ by one.
 */
u64 pagelab_page_id(const struct pagelab_page *page);
/* The resident page @offset places from a page or a ghost, if the policy holds one there. */
struct pagelab_page *pagelab_neighbour(const struct pagelab_page *page, s32 offset);
/*
 * In ->miss() and ->insert(), the access that the page is wanted for.  All zeros if there
 * was none, as for a page that has been unlocked, or is handed over from another policy.
 */
const struct pagelab_access *pagelab_access(const struct pagelab_policy *policy);

/* A number below @bound, from the pool's seeded generator. */
u32 pagelab_random(struct pagelab_policy *policy, u32 bound);
/* The pool's "handspread", in pages of this instance. */
u32 pagelab_handspread(const struct pagelab_policy *policy);
/*
 * Ask before each step of a search.  False once the daemon has scanned as much as its
 * rate allows, or others are due a turn at the pool's lock.  ->victim() may then
 * return NULL, and carry on from there in the next call.
 */
bool pagelab_may_scan(const struct pagelab_policy *policy);
/*
 * The same for a long job in ->insert(), ->evict() or ->tick().  A tick that is told to stop is
 * soon called again to carry on, and other calls may come between.  Only a live pool says so.
 */
bool pagelab_may_go_on(struct pagelab_policy *policy);

/*
 * Pages in order of their @key, which must be unique and must not change while
 * the page is ranked.  Each call takes O(log n).  All zeros is an empty one.
 */
struct pagelab_ranking {
	struct pagelab_page *root;
};

void pagelab_rank(struct pagelab_ranking *ranking, struct pagelab_page *page);
/* False if it was not there. */
bool pagelab_unrank(struct pagelab_ranking *ranking, struct pagelab_page *page);
/* The page with the smallest key, or NULL. */
struct pagelab_page *pagelab_lowest(const struct pagelab_ranking *ranking);

int pagelab_register_policy(const struct pagelab_policy_type *type, struct module *owner);
void pagelab_unregister_policy(const struct pagelab_policy_type *type);

/* A policy's file ends with PAGELAB_POLICY(its struct pagelab_policy_type). */
#define PAGELAB_POLICY(type)	PAGELAB_REGISTER(policy, type)

#endif /* PAGELAB_POLICY_H */
