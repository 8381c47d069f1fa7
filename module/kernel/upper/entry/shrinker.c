// SPDX-License-Identifier: GPL-2.0
/*
 * Answering Linux's reclaim, for the machine and for each cgroup.
 *
 * A pool is an instrument, and a stream through the page cache must not disturb it.
 * So it gives frames back only when memory has really run out.  That also ends the
 * matter: a cgroup's reclaim does not count what a shrinker frees, and would take all.
 *
 * Reclaim can start under any lock, and evicting takes locks, memory and I/O of its
 * own.  So a worker evicts, and the shrinker waits for it, though never for long.
 */
#include <linux/swap.h>

#include "core/reclaim/reclaim.h"
#include "kernel/compat.h"
#include "kernel/lower/base/base.h"
#include "kernel/lower/memory/memory.h"
#include "kernel/lower/memory/payer.h"
#include "kernel/lower/store/store.h"
#include "kernel/upper/entry/entry.h"
#include "kernel/upper/object/object.h"

/* For a store to take a batch.  After that it has stalled, and Linux must look elsewhere. */
#define PATIENCE	(10 * HZ)
/* For a caller that may itself be what the worker is waiting for. */
#define BRIEF_PATIENCE	DIV_ROUND_UP(HZ, 50)
/* Linux scans in proportion to a count: at these, when little else is left, and at every visit. */
#define LAST_RESORT	(4UL * PAGELAB_CGROUP_MARGIN)
#define AT_ONCE		((unsigned long)PAGELAB_CGROUP_MARGIN << (DEF_PRIORITY - 1))
/* Frames that are less than one part in this many of a cgroup are not what crowds its files out. */
#define CROWDING_SHARE	4

static struct shrinker *shrinker;
static bool ready;
static DECLARE_WAIT_QUEUE_HEAD(round_ended);

static void give_back(struct work_struct *work)
{
	struct pagelab_payer *payer = container_of(work, struct pagelab_payer, work);
	struct pagelab_kpool *kpool = payer->kpool;
	struct pagelab_pool *pool = &kpool->core;
	bool alone;

	mutex_lock(&pool->lock);
	pagelab_sweep(kpool);
	alone = payer->frames == pool->used - pool->on_order;
	if (payer->frames)
		pagelab_give_back(pool, alone ? PAGELAB_ANY_PAYER : payer->id, PAGELAB_CGROUP_MARGIN);
	mutex_unlock(&pool->lock);

	smp_store_release(&payer->rounds, payer->rounds + 1);	/* pairs with round_has_ended() */
	smp_store_release(&payer->asked, false);	/* pairs with ask() */
	wake_up_all(&round_ended);
	pagelab_payer_put(payer);
	pagelab_kpool_put(kpool);
}

/**
 * struct visit - a look at one cgroup's payers
 * @keep: frames that each of them may keep
 * @frames: the sum of the rest
 * @payer: the one that was asked to give some back; holds a reference
 * @returned: its count of that name beforehand
 * @rounds: likewise
 * @locked: its pool was locked, perhaps by the caller
 */
struct visit {
	u32 keep;
	unsigned long frames;
	struct pagelab_payer *payer;
	unsigned long returned, rounds;
	bool locked;
};

static u32 spare_frames(const struct pagelab_payer *payer, const struct visit *visit)
{
	u32 frames = READ_ONCE(payer->frames);

	return frames - min(frames, visit->keep);
}

static PAGELAB_LRU_CALLBACK(add_up, link, data)
{
	struct visit *visit = data;

	visit->frames += spare_frames(list_entry(link, struct pagelab_payer, link), visit);
	return LRU_SKIP;
}

static PAGELAB_LRU_CALLBACK(ask, link, data)
{
	struct pagelab_payer *payer = list_entry(link, struct pagelab_payer, link);
	struct visit *visit = data;
	bool asked;

	if (!spare_frames(payer, visit))
		return LRU_ROTATE;
	visit->returned = READ_ONCE(payer->returned);
	visit->rounds = READ_ONCE(payer->rounds);
	visit->locked = mutex_is_locked(&payer->kpool->core.lock);

	asked = smp_load_acquire(&payer->asked);	/* pairs with give_back() */
	if (!asked) {
		if (!kref_get_unless_zero(&payer->kpool->ref))
			return LRU_ROTATE;
		kref_get(&payer->ref);
		WRITE_ONCE(payer->asked, true);
		WRITE_ONCE(payer->asked_at, jiffies);
		INIT_WORK(&payer->work, give_back);
		queue_work(pagelab_wq, &payer->work);
	}
	kref_get(&payer->ref);
	visit->payer = payer;
	return LRU_ROTATE;
}

static long patience(const struct visit *visit, gfp_t gfp)
{
	long left = READ_ONCE(visit->payer->asked_at) + PATIENCE - jiffies;
	bool brief = visit->locked || !(gfp & __GFP_FS) || current->flags & PF_KTHREAD ||
		     pagelab_current_has_locked_a_store();

	return clamp_t(long, left, 0, brief ? BRIEF_PATIENCE : PATIENCE);
}

static bool round_has_ended(const struct visit *visit)
{
	const struct pagelab_payer *payer = visit->payer;

	/* Pairs with give_back(), so that the caller sees the frames that it returned. */
	return smp_load_acquire(&payer->rounds) != visit->rounds || !smp_load_acquire(&payer->asked);
}

/* Ask a cgroup's payers in turn until one has freed frames, and return how many. */
static unsigned long press(struct shrink_control *sc, u32 keep)
{
	unsigned long nr = list_lru_shrink_count(&pagelab_payers, sc), freed = 0;

	for (; nr && !freed; nr--) {
		struct visit visit = { .keep = keep };
		unsigned long one = 1;

		list_lru_walk_one(&pagelab_payers, sc->nid, sc->memcg, ask, &visit, &one);
		if (!visit.payer)
			continue;
		wait_event_killable_timeout(round_ended, round_has_ended(&visit),
					    patience(&visit, sc->gfp_mask));
		freed = READ_ONCE(visit.payer->returned) - visit.returned;
		pagelab_payer_put(visit.payer);
	}
	return freed;
}

/* U32_MAX if there is no need to give anything back. */
static u32 frames_to_keep(struct mem_cgroup *memcg)
{
	if (pagelab_cgroup_excess(memcg))
		return 0;
	return pagelab_memory_is_short() ? PAGELAB_ASSURED_FRAMES : U32_MAX;
}

/* Since the last look, if that was just now.  A module can see only the whole machine's count. */
static bool files_have_refaulted(void)
{
	static unsigned long last_count, last_time;
	unsigned long count = global_node_page_state(WORKINGSET_REFAULT_FILE);
	bool recent = time_before(jiffies, xchg(&last_time, jiffies) + HZ);

	return xchg(&last_count, count) != count && recent;
}

/*
 * A cgroup that streams a file is always full, and needs no frames.  But Linux would
 * also drop a program's code, again and again, before it asked for them in earnest.
 */
static unsigned long count_for_cgroup(struct mem_cgroup *memcg, unsigned long frames)
{
	if (frames > pagelab_cgroup_usage(memcg) / CROWDING_SHARE && files_have_refaulted())
		return AT_ONCE;
	return min(frames, LAST_RESORT);
}

static unsigned long count_frames(struct shrinker *unused, struct shrink_control *sc)
{
	struct visit visit = {};
	unsigned long all = ULONG_MAX;

	/* Pairs with pagelab_shrinker_init(). */
	if (!smp_load_acquire(&ready) || !list_lru_shrink_count(&pagelab_payers, sc))
		return SHRINK_EMPTY;
	visit.keep = frames_to_keep(sc->memcg);
	if (visit.keep != U32_MAX)
		list_lru_walk_one(&pagelab_payers, sc->nid, sc->memcg, add_up, &visit, &all);
	if (!visit.frames || pagelab_memory_is_short())
		return visit.frames;
	return count_for_cgroup(sc->memcg, visit.frames);
}

/*
 * How far a node is from allowing an allocation that cannot move.  Those that can, such as
 * huge pages, count CMA's free pages too, and so leave the rest well below the watermark.
 */
static unsigned long node_deficit(int nid)
{
	struct zone *zones = NODE_DATA(nid)->node_zones, *zone;
	unsigned long deficit = 0;

	for (zone = zones; zone < zones + MAX_NR_ZONES; zone++) {
		long free;

		if (!managed_zone(zone))
			continue;
		free = zone_page_state_snapshot(zone, NR_FREE_PAGES) -
		       zone_page_state(zone, NR_FREE_CMA_PAGES);
		deficit += max_t(long, min_wmark_pages(zone) + PAGELAB_CGROUP_MARGIN - free, 0);
	}
	return deficit;
}

static unsigned long scan_frames(struct shrinker *unused, struct shrink_control *sc)
{
	unsigned long excess = pagelab_cgroup_excess(sc->memcg), freed = 0, batch;

	/* A limit that was lowered has only a few rounds of reclaim before it kills, the machine one. */
	if (pagelab_memory_is_short())
		excess = max(excess, node_deficit(sc->nid));
	do {
		batch = press(sc, frames_to_keep(sc->memcg));
		freed += batch;
	} while (batch && freed < excess && !fatal_signal_pending(current));
	mm_account_reclaimed_pages(freed);
	return freed ?: SHRINK_STOP;
}

int __init pagelab_shrinker_init(void)
{
	int err;

	shrinker = pagelab_shrinker_alloc(count_frames, scan_frames, PAGELAB_CGROUP_MARGIN);
	if (!shrinker)
		return -ENOMEM;
	err = pagelab_payer_init(shrinker);
	if (err)
		return err;
	/* Older kernels call a shrinker before it can have a list. */
	smp_store_release(&ready, true);
	shrinker_register(shrinker);
	return 0;
}

/* There is no pool left. */
void pagelab_shrinker_exit(void)
{
	if (shrinker)
		shrinker_free(shrinker);
	pagelab_payer_exit();
}
