// SPDX-License-Identifier: GPL-2.0
/*
 * Who pays for each frame.
 *
 * A frame is charged, as kernel memory, to the cgroup of the task that brought it
 * in.  Each cgroup with frames in a pool has a payer there.  Payers are kept on a
 * list_lru, which is how Linux learns that the shrinker has something for a cgroup,
 * and which passes them to the parent when their cgroup is removed.  From Linux 7.1 a
 * cgroup has an obj_cgroup, and so a payer, for each NUMA node.
 */
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>
#include <linux/slab.h>

#include "kernel/compat.h"
#include "kernel/lower/memory/memory.h"
#include "kernel/lower/memory/payer.h"

struct list_lru pagelab_payers;
static struct kmem_cache *payer_cache;

#ifdef PAGELAB_HAS_MEMCG

static struct obj_cgroup *objcg_of(struct folio *folio)
{
	return folio_memcg_kmem(folio) ? pagelab_folio_objcg(folio) : NULL;
}

static struct mem_cgroup *get_memcg(struct obj_cgroup *objcg)
{
	return objcg ? get_mem_cgroup_from_objcg(objcg) : NULL;
}

static bool is_own(struct obj_cgroup *objcg)
{
	struct mem_cgroup *own;
	bool same;

	if (mem_cgroup_disabled())
		return true;
	rcu_read_lock();
	own = mem_cgroup_from_task(current);
	same = objcg ? obj_cgroup_memcg(objcg) == own : !parent_mem_cgroup(own);
	rcu_read_unlock();
	return same;
}

unsigned long pagelab_cgroup_usage(struct mem_cgroup *memcg)
{
	return memcg ? page_counter_read(&memcg->memory) : 0;
}

unsigned long pagelab_cgroup_excess(struct mem_cgroup *memcg)
{
	long excess = 0;

	for (; memcg; memcg = parent_mem_cgroup(memcg)) {
		long limit = min(READ_ONCE(memcg->memory.max), READ_ONCE(memcg->memory.high));
		long used = page_counter_read(&memcg->memory);

		excess = max(excess, used + PAGELAB_CGROUP_MARGIN - limit);
	}
	return excess;
}

bool pagelab_own_cgroup_is_full(void)
{
	bool full;

	rcu_read_lock();
	full = !mem_cgroup_disabled() && pagelab_cgroup_excess(mem_cgroup_from_task(current));
	rcu_read_unlock();
	return full;
}

#else /* !PAGELAB_HAS_MEMCG */

static struct obj_cgroup *objcg_of(struct folio *folio)
{
	return NULL;
}

static struct mem_cgroup *get_memcg(struct obj_cgroup *objcg)
{
	return NULL;
}

static bool is_own(struct obj_cgroup *objcg)
{
	return true;
}

unsigned long pagelab_cgroup_usage(struct mem_cgroup *memcg)
{
	return 0;
}

unsigned long pagelab_cgroup_excess(struct mem_cgroup *memcg)
{
	return 0;
}

bool pagelab_own_cgroup_is_full(void)
{
	return false;
}

#endif

bool pagelab_is_own_frame(struct folio *folio)
{
	return is_own(objcg_of(folio));
}

u32 pagelab_own_frames(struct pagelab_kpool *kpool)
{
	struct pagelab_payer *payer;
	u32 bucket, frames = 0;

	hash_for_each(kpool->payers.by_objcg, bucket, payer, node)
		if (is_own(payer->objcg))
			frames += payer->frames;
	return frames;
}

static struct pagelab_payer *payer_of(struct pagelab_kpool *kpool, struct folio *folio)
{
	struct obj_cgroup *objcg = objcg_of(folio);
	struct pagelab_payer *payer;

	hash_for_each_possible(kpool->payers.by_objcg, payer, node, (unsigned long)objcg)
		if (payer->objcg == objcg)
			break;
	return payer;
}

u32 pagelab_machine_payer(const struct pagelab_page *page)
{
	return payer_of(to_kpool(page->region->pool), pagelab_folio(page->frame))->id;
}

/* A list_lru files an object under the cgroup that is charged for it. */
static struct pagelab_payer *alloc_payer(struct obj_cgroup *objcg)
{
	struct mem_cgroup *memcg = get_memcg(objcg), *old = set_active_memcg(memcg);
	gfp_t mask = memcg ? ~(gfp_t)0 : ~__GFP_ACCOUNT;
	struct pagelab_payer *payer;

	payer = kmem_cache_alloc_lru(payer_cache, &pagelab_payers, PAGELAB_GFP_LOCKED & mask) ?:
		kmem_cache_alloc_lru(payer_cache, &pagelab_payers, GFP_KERNEL_ACCOUNT & mask);
	set_active_memcg(old);
	mem_cgroup_put(memcg);
	return payer;
}

static struct pagelab_payer *payer_new(struct pagelab_kpool *kpool, struct obj_cgroup *objcg)
{
	struct pagelab_payer *payer = alloc_payer(objcg);
	int id;

	if (!payer)
		return NULL;
	id = ida_alloc_min(&kpool->payers.ids, PAGELAB_ANY_PAYER + 1, GFP_KERNEL);
	if (id < 0) {
		kmem_cache_free(payer_cache, payer);
		return NULL;
	}
	*payer = (struct pagelab_payer){ .kpool = kpool, .objcg = objcg, .id = id };
	kref_init(&payer->ref);
	INIT_LIST_HEAD(&payer->link);
	hash_add(kpool->payers.by_objcg, &payer->node, (unsigned long)objcg);
	list_lru_add_obj(&pagelab_payers, &payer->link);
	return payer;
}

static void payer_free(struct kref *ref)
{
	kmem_cache_free(payer_cache, container_of(ref, struct pagelab_payer, ref));
}

void pagelab_payer_put(struct pagelab_payer *payer)
{
	kref_put(&payer->ref, payer_free);
}

int pagelab_payer_add_frame(struct pagelab_kpool *kpool, struct folio *folio)
{
	struct pagelab_payer *payer = payer_of(kpool, folio) ?: payer_new(kpool, objcg_of(folio));

	pagelab_assert_locked(&kpool->core);

	if (!payer)
		return -ENOMEM;
	WRITE_ONCE(payer->frames, payer->frames + 1);
	return 0;
}

void pagelab_payer_remove_frame(struct pagelab_kpool *kpool, struct folio *folio)
{
	struct pagelab_payer *payer = payer_of(kpool, folio);

	pagelab_assert_locked(&kpool->core);

	WRITE_ONCE(payer->returned, payer->returned + 1);
	WRITE_ONCE(payer->frames, payer->frames - 1);
	if (payer->frames)
		return;
	list_lru_del_obj(&pagelab_payers, &payer->link);
	hash_del(&payer->node);
	ida_free(&kpool->payers.ids, payer->id);
	pagelab_payer_put(payer);
}

int __init pagelab_payer_init(struct shrinker *shrinker)
{
	payer_cache = KMEM_CACHE(pagelab_payer, 0);
	return payer_cache ? list_lru_init_memcg(&pagelab_payers, shrinker) : -ENOMEM;
}

void pagelab_payer_exit(void)
{
	list_lru_destroy(&pagelab_payers);
	kmem_cache_destroy(payer_cache);
}
