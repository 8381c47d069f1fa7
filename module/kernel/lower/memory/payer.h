/* SPDX-License-Identifier: GPL-2.0 */
/* Memory cgroups, as those who pay for a pool's frames. */
#ifndef PAGELAB_KERNEL_LOWER_MEMORY_PAYER_H
#define PAGELAB_KERNEL_LOWER_MEMORY_PAYER_H

#include <linux/list_lru.h>

#include "kernel/kpool.h"

/* So many frames are not worth taking back, or refusing, for the machine's sake. */
#define PAGELAB_ASSURED_FRAMES	64
/* A cgroup that is nearer than this to its limit counts as full. */
#define PAGELAB_CGROUP_MARGIN	64

/**
 * struct pagelab_payer - the frames that one cgroup has in one pool
 * @ref: one for having frames, and one for each who is asking for some back
 * @kpool: alive for as long as @link is on its list.  Its lock covers the next four.
 * @objcg: what their folios point to, or NULL if they are not charged.  Holds no reference.
 * @node: in @kpool->payers, by @objcg
 * @id: what the core knows it by
 * @frames: how many there are
 * @link: on its cgroup's list in pagelab_payers, until the last frame has gone
 * @returned: counts the frames that have been freed
 * @work: gives some back; holds a reference to @kpool
 * @asked: @work is pending or running
 * @asked_at: since when, in jiffies
 * @rounds: counts the times that @work has run
 *
 * The shrinker cannot take the pool's lock, so it reads @frames and @returned without.
 * Whoever sets @asked, under the list's lock, owns @work until @work clears it.
 */
struct pagelab_payer {
	struct kref ref;
	struct pagelab_kpool *kpool;
	struct obj_cgroup *objcg;
	struct hlist_node node;
	u32 id;
	u32 frames;

	struct list_head link;
	unsigned long returned;
	struct work_struct work;
	bool asked;
	unsigned long asked_at;
	unsigned long rounds;
};

extern struct list_lru pagelab_payers;

int pagelab_payer_init(struct shrinker *shrinker);
void pagelab_payer_exit(void);
void pagelab_payer_put(struct pagelab_payer *payer);

/* These three need the pool's lock. */
int pagelab_payer_add_frame(struct pagelab_kpool *kpool, struct folio *folio);
void pagelab_payer_remove_frame(struct pagelab_kpool *kpool, struct folio *folio);
/* Frames that the current task's cgroup pays for. */
u32 pagelab_own_frames(struct pagelab_kpool *kpool);

bool pagelab_is_own_frame(struct folio *folio);
unsigned long pagelab_cgroup_usage(struct mem_cgroup *memcg);
/* Pages by which it, or an ancestor, is too near its memory.max or memory.high. */
unsigned long pagelab_cgroup_excess(struct mem_cgroup *memcg);
bool pagelab_own_cgroup_is_full(void);

#endif /* PAGELAB_KERNEL_LOWER_MEMORY_PAYER_H */
