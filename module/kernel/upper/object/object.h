/* SPDX-License-Identifier: GPL-2.0 */
/* Objects: making and ending pools, regions and stores, and the work that runs for them. */
#ifndef PAGELAB_KERNEL_UPPER_OBJECT_H
#define PAGELAB_KERNEL_UPPER_OBJECT_H

#include <linux/seq_buf.h>
#include <linux/slab.h>
#include <linux/uidgid.h>

#include "core/settings/settings.h"
#include "core/usage/curve.h"
#include "kernel/kpool.h"
#include "kernel/kregion.h"

/**
 * struct pagelab_account - the sum of some regions
 * @stats: what their ->account points to
 * @timing: of their faults
 * @curve: their misses over all time, had they shared any number of frames
 * @kpool: where they are
 * @owner: who may attach to it
 * @id: in @kpool->accounts, while a client holds it
 * @refs: that client's, and those of its jobs, of attached clients and of their regions
 * @outside: the private pages that its captured processes have outside the pool
 * @outside_peak: the most that this has been
 * @uncaptured: programs that its job ran, and that could only be measured
 * @unseen_advice: calls of madvise() that they made through io_uring
 *
 * The pool's lock covers @stats, @timing, @curve and @refs.  The rest is atomic or never changes.
 */
struct pagelab_account {
	struct pagelab_stats stats;
	struct pagelab_timing timing;
	struct pagelab_curve curve;
	struct pagelab_kpool *kpool;
	kuid_t owner;
	u32 id;
	unsigned int refs;
	atomic_long_t outside;
	atomic_long_t outside_peak;
	atomic_long_t uncaptured;
	atomic_long_t unseen_advice;
};

static inline struct pagelab_account *to_account(struct pagelab_stats *stats)
{
	return stats ? container_of(stats, struct pagelab_account, stats) : NULL;
}

/* Needs the pool's lock.  @account may be NULL. */
static inline void pagelab_account_put(struct pagelab_account *account)
{
	if (account && !--account->refs)
		kfree(account);
}

/**
 * struct pagelab_family - the regions of one open of the device
 * @inode: their own, so that unmapping their pages hits nobody else's
 * @account: that they add to, or NULL
 * @private: each address space has a region of its own
 * @captured: each is sparse, and lasts as long as its address space
 * @regions: one, unless it is private
 *
 * The pool's lock covers @regions.  The rest does not change once there is a region.
 */
struct pagelab_family {
	struct inode *inode;
	struct pagelab_account *account;
	bool private;
	bool captured;
	struct list_head regions;
};

/* kpool.c */
struct pagelab_kpool *pagelab_kpool_new(const struct pagelab_create_args *args,
					struct pagelab_message *why);
void pagelab_kpool_put(struct pagelab_kpool *kpool);
int pagelab_kpool_set(struct pagelab_kpool *kpool, const char *name, const char *text,
		      struct pagelab_message *why);

/* daemon.c */
int pagelab_daemon_start(struct pagelab_kpool *kpool);
void pagelab_daemon_stop(struct pagelab_kpool *kpool);

/* sweep.c: all but the first need the pool's lock, and the last three may drop it. */
void pagelab_sweep_init(struct pagelab_kpool *kpool);
/* A private region is getting its first VMA, at @address. */
void pagelab_sweep_watch(struct pagelab_kregion *kregion, struct mm_struct *mm, unsigned long address);
void pagelab_sweep(struct pagelab_kpool *kpool);
/* Quicker: finds only those of processes that have exited or called exec, and of many not all. */
void pagelab_sweep_exited(struct pagelab_kpool *kpool);
void pagelab_sweep_own(struct pagelab_family *family, struct mm_struct *mm, bool mm_is_locked);

/* kregion.c */
struct pagelab_kregion *pagelab_kregion_new(struct pagelab_family *family,
					    struct pagelab_kpool *kpool,
					    struct pagelab_store *file);
void pagelab_kregion_set_mm(struct pagelab_kregion *kregion, struct mm_struct *mm);
void pagelab_kregion_leave(struct pagelab_kregion *kregion);
struct pagelab_kregion *pagelab_kregion_find(struct pagelab_family *family,
					     const struct mm_struct *mm);
void pagelab_kregion_name(struct pagelab_kregion *kregion);
void pagelab_unlock_region(struct pagelab_region *region);

/* store.c: an open returns an ERR_PTR() on failure.  0 @slots: half of RAM, or the whole file. */
struct pagelab_store *pagelab_store_open_ram(u32 slots);
struct pagelab_store *pagelab_store_open(int fd, u32 slots, struct pagelab_message *why);
struct pagelab_store *pagelab_store_open_for_region(int fd);
void pagelab_store_close(struct pagelab_store *store);

/* audit.c */
void pagelab_audit_if_due(struct pagelab_kpool *kpool);

/* timing.c */
void pagelab_timing_add(struct pagelab_timing *timing, enum pagelab_fault_kind kind, u64 ns);
void pagelab_timing_report(const struct pagelab_timing *timing, struct seq_buf *out);

#endif /* PAGELAB_KERNEL_UPPER_OBJECT_H */
