// SPDX-License-Identifier: GPL-2.0
/*
 * Getting frames from Linux, and returning them.
 *
 * Under the pool's lock an allocation never sleeps: it may have to wait for the
 * shrinker, and that for the lock.  The pool is unlocked for one that does.
 */
#include <linux/pagemap.h>
#include <linux/sched/signal.h>
#include <linux/swap.h>

#include "kernel/kfault.h"
#include "kernel/lower/memory/memory.h"
#include "kernel/lower/memory/payer.h"

/* One part in this many of the machine's memory is left for others. */
#define HEADROOM_SHARE	128

/* While this many pages are to spare, a CPU looks again only after so many calls. */
#define AMPLE_PAGES	(1024L * num_online_cpus())
#define AMPLE_CALLS	64

static DEFINE_PER_CPU(int, calls_to_skip);

#define FRAME_GFP	(GFP_HIGHUSER | __GFP_ACCOUNT | __GFP_ZERO | __GFP_NOWARN)

/* Pages that are available beyond the headroom, or negative. */
static long spare_pages(void)
{
	/* Neither frames nor the kernel's own memory can come from CMA. */
	return si_mem_available() - (long)global_zone_page_state(NR_FREE_CMA_PAGES) -
	       (long)(totalram_pages() / HEADROOM_SHARE);
}

/*
 * Linux cannot reclaim a RAM store, and frames only slowly.  If they took all that
 * it would give, the next allocation by anyone else would wake the OOM killer.
 * Swap is room only as far as others have memory to put there, and they keep half.
 */
bool pagelab_memory_is_short(void)
{
	long lacking = -spare_pages(), anonymous;

	if (lacking <= 0)
		return false;
	anonymous = global_node_page_state(NR_ACTIVE_ANON) + global_node_page_state(NR_INACTIVE_ANON);
	return lacking > min(get_nr_swap_pages(), anonymous) / 2;
}

/* The opposite, for whoever would take one page.  An old answer costs a few of the headroom's. */
bool pagelab_may_take_page(void)
{
	bool ample;

	if (this_cpu_dec_return(calls_to_skip) >= 0)
		return true;
	ample = spare_pages() > AMPLE_PAGES;
	this_cpu_write(calls_to_skip, ample ? AMPLE_CALLS : 0);
	return ample || !pagelab_memory_is_short();
}

static struct folio *alloc_zeroed(gfp_t gfp)
{
	struct folio *folio = folio_alloc(gfp, 0);

	if (!folio)
		return NULL;
	if (folio_pfn(folio) >= PAGELAB_NO_FRAME) {
		folio_put(folio);
		return NULL;
	}
	__folio_mark_uptodate(folio);
	return folio;
}

static struct folio *alloc_at_once(void)
{
	return alloc_zeroed(FRAME_GFP & ~__GFP_DIRECT_RECLAIM);
}

/* When the machine is short of memory, the pool does better to evict than to kill. */
struct folio *pagelab_folio_alloc(void)
{
	return pagelab_may_take_page() ? alloc_at_once() : NULL;
}

bool pagelab_machine_may_grow(const struct pagelab_pool *pool)
{
	return pool->used < PAGELAB_ASSURED_FRAMES || pagelab_may_take_page();
}

/* Make a frame of @folio, which may be NULL. */
static u32 adopt(struct pagelab_pool *pool, struct folio *folio)
{
	if (!folio)
		return PAGELAB_NO_FRAME;
	if (pagelab_payer_add_frame(to_kpool(pool), folio)) {
		folio_put(folio);
		return PAGELAB_NO_FRAME;
	}
	/* With ->release_folio(), this keeps memory_failure() from taking it for page cache. */
	folio_set_private(folio);
	return folio_pfn(folio);
}

u32 pagelab_machine_alloc_frame(struct pagelab_pool *pool, struct pagelab_fault *fault)
{
	struct pagelab_kfault *kfault = to_kfault(fault);
	struct folio *folio = NULL;

	if (kfault)
		swap(folio, kfault->spare);
	if (!folio && pagelab_machine_may_grow(pool))
		folio = alloc_at_once();
	return adopt(pool, folio);
}

/* A cgroup that is full, and not of frames, is the OOM killer's business as ever. */
static bool may_kill_for_frame(struct pagelab_pool *pool)
{
	return pagelab_own_cgroup_is_full() && !pagelab_memory_is_short() &&
	       pagelab_own_frames(to_kpool(pool)) < PAGELAB_ASSURED_FRAMES;
}

int pagelab_machine_await_frame(struct pagelab_pool *pool, struct pagelab_fault *fault, u32 *frame)
{
	gfp_t gfp = FRAME_GFP;
	struct folio *folio;

	if (fault && !may_kill_for_frame(pool))
		gfp |= __GFP_RETRY_MAYFAIL;

	mutex_unlock(&pool->lock);
	folio = alloc_zeroed(gfp);
	mutex_lock(&pool->lock);

	*frame = adopt(pool, folio);
	if (*frame != PAGELAB_NO_FRAME)
		return 0;
	if (fatal_signal_pending(current))
		return -EINTR;
	return pagelab_own_cgroup_is_full() ? -EDQUOT : -ENOBUFS;
}

void pagelab_machine_free_frame(struct pagelab_pool *pool, u32 frame)
{
	struct folio *folio = pagelab_folio(frame);

	pagelab_payer_remove_frame(to_kpool(pool), folio);
	/* Whoever still has it pinned looks at ->mapping under this lock. */
	folio_lock(folio);
	folio->mapping = NULL;
	folio->private = NULL;
	folio_clear_private(folio);
	folio_unlock(folio);
	folio_put(folio);
}

u32 pagelab_machine_recycle_frame(struct pagelab_pool *pool, u32 frame)
{
	struct folio *folio = pagelab_folio(frame);

	/* A charge cannot be moved.  The exchange takes nothing from a machine that is short. */
	if (!pagelab_is_own_frame(folio) || PageHWPoison(folio_page(folio, 0))) {
		pagelab_machine_free_frame(pool, frame);
		return adopt(pool, alloc_at_once());
	}
	folio->mapping = NULL;
	folio_clear_uptodate(folio);
	return frame;
}
