/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's side of the core's objects, and what kernel/'s files share.
 *
 * Lock order:
 *
 *   admin_lock (pools.c)
 *     debugfs's locks
 *       mmap_lock or a VMA's lock
 *         client->lock
 *           table_lock (pools.c)
 *           kpool->config_lock
 *             pool->lock
 *               registry_lock
 *               kpool->wait_lock
 *               a frame's folio lock
 *                 i_mmap_rwsem
 *                   page table lock
 *
 * So user memory is never touched under client->lock or anything below it.  Under
 * pool->lock an mmap lock may only be tried.  No wait for a store holds one, unless
 * the caller of a fault forbids releasing it.
 */
#ifndef PAGELAB_KERNEL_INTERNAL_H
#define PAGELAB_KERNEL_INTERNAL_H

#include <linux/cpumask.h>
#include <linux/hashtable.h>
#include <linux/idr.h>
#include <linux/kref.h>
#include <linux/mm.h>
#include <linux/sched.h>
#include <linux/seq_buf.h>
#include <linux/uidgid.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "core/pool.h"

/* Four buckets to each power of two, up to 2^40 ns. */
#define PAGELAB_LATENCY_BUCKETS	156

/* How long faults took.  Covered by the pool's lock. */
struct pagelab_timing {
	u64 latency[PAGELAB_LATENCY_BUCKETS][PAGELAB_NR_KINDS];
	u64 stall_ns;
};

#define PAGELAB_RETRY_BITS	5

/**
 * struct pagelab_retry - a fault that was told to try again
 * @task: only ever compared
 * @region: its id
 * @page: that it faulted on
 * @error: that the next try is to fail with, or 0
 * @expires: when that no longer holds, in jiffies
 */
struct pagelab_retry {
	const struct task_struct *task;
	u32 region, page;
	int error;
	unsigned long expires;
};

/**
 * struct pagelab_kpool - a pool in the kernel
 * @core: its lock covers all from @accounts to @audits, @nr_waiters and @kicked
 * @ref: keeps all of this; the table of pools holds one
 * @link: in that table
 * @users: clients that keep it from being removed; under table_lock
 * @temporary: remove it when the last of them goes
 * @dying: it is leaving the table; under table_lock
 * @creator_link: on the list of the client that created it, if it is temporary
 * @config_lock: one change of settings at a time
 * @dir: in debugfs; under admin_lock
 * @settings_dir: likewise
 * @accounts: by id
 * @last_account: the newest one's id
 * @timing: of all its faults
 * @stale_tlbs: CPUs that may cache entries whose reference bits were cleared
 * @flushes: of TLBs for that reason: one for each CPU, or for each page that went alone
 * @payers: see struct pagelab_payer
 * @payer_ids: theirs
 * @retries: by a hash of the task.  One that is overwritten costs one more try.
 * @next_audit: when it is due, by ktime_get_ns()
 * @audits: how many there have been
 * @sweep_work: looks for private regions that are no longer mapped
 * @daemon: the pageout thread, if the pool is live
 * @daemon_wait: where that sleeps
 * @kicked: it is to run now
 * @wait_lock: covers @waiters and @completed; taken in interrupts
 * @waiters: tasks in pagelab_machine_wait(), by key
 * @nr_waiters: at least as many as there are
 * @completed: requests that the core has yet to hear of
 * @reap_work: tells it, if no waiter will
 * @destroy_work: waits for a store that has stalled
 */
struct pagelab_kpool {
	struct pagelab_pool core;

	struct kref ref;
	struct list_head link;
	unsigned int users;
	bool temporary;
	bool dying;
	struct list_head creator_link;
	struct mutex config_lock;	/* see above */
	struct dentry *dir;
	struct dentry *settings_dir;

	struct xarray accounts;
	u32 last_account;
	struct pagelab_timing timing;
	cpumask_var_t stale_tlbs;
	u64 flushes;
	DECLARE_HASHTABLE(payers, 4);
	struct ida payer_ids;
	struct pagelab_retry retries[1 << PAGELAB_RETRY_BITS];
	u64 next_audit;
	u64 audits;

	struct delayed_work sweep_work;
	struct task_struct *daemon;
	wait_queue_head_t daemon_wait;
	bool kicked;

	spinlock_t wait_lock;		/* see above */
	DECLARE_HASHTABLE(waiters, 5);
	unsigned int nr_waiters;
	struct list_head completed;
	struct work_struct reap_work;
	struct work_struct destroy_work;
};

/**
 * struct pagelab_account - the sum of some regions; covered by the pool's lock
 * @stats: what their ->account points to
 * @timing: of their faults
 * @kpool: where they are
 * @owner: who may attach to it
 * @id: in @kpool->accounts, while a client holds it
 * @refs: that client's, and those of attached clients and their regions
 */
struct pagelab_account {
	struct pagelab_stats stats;
	struct pagelab_timing timing;
	struct pagelab_kpool *kpool;
	kuid_t owner;
	u32 id;
	unsigned int refs;
};

/**
 * struct pagelab_client - one open of the device.  Each of its VMAs keeps it alive.
 * @lock: covers @created, and the setting of @held and of all from @kpool on
 * @inode: its own, so that unmapping its pages hits nobody else's
 * @created: its temporary pools
 * @held: the account that it opened, or NULL
 * @kpool: the pool that it has joined, or NULL
 * @account: the account that its regions add to, or NULL
 * @private: each address space has a region of its own
 * @regions: one, unless it is private; under the pool's lock
 * @linger_work: finishes its release, once its file region has no pins
 * @hashes: of the pinned pages, meanwhile
 */
struct pagelab_client {
	struct mutex lock;	/* see above */
	struct inode *inode;
	struct list_head created;
	struct pagelab_account *held;

	struct pagelab_kpool *kpool;
	struct pagelab_account *account;
	bool private;
	struct list_head regions;
	struct delayed_work linger_work;
	struct xarray hashes;
};

/**
 * struct pagelab_kregion - a region in the kernel; covered by the pool's lock
 * @core: see struct pagelab_region
 * @inode: its client's; holds a reference, and never changes
 * @link: on its client's list, until it leaves the pool
 * @mm: of a private region, once it is mapped; held by mmgrab()
 * @address: where in @mm it was last seen
 * @pid: of the process that made it or, after a fork, first used it
 * @command: that process's name
 */
struct pagelab_kregion {
	struct pagelab_region core;
	struct inode *inode;
	struct list_head link;
	struct mm_struct *mm;
	unsigned long address;
	struct pid *pid;
	char command[TASK_COMM_LEN];
};

/**
 * struct pagelab_kfault - a fault that came from the hardware
 * @core: its ->thread is set, unlike that of faults which the core makes up
 * @vmf: its ->vma is gone once @file is set
 * @file: keeps the client alive after the mmap or VMA lock has been released
 * @spare: a frame that was allocated before the pool's lock was taken
 * @deadline: when it next checks whether it is waiting for a lock that it holds
 * @spin_until: when it stops spinning for its read, by local_clock()
 * @is_retry: an earlier try released the mmap or VMA lock, and was counted
 * @stalled: psi_memstall_enter() was called
 * @psi_flags: for psi_memstall_leave()
 */
struct pagelab_kfault {
	struct pagelab_fault core;
	struct vm_fault *vmf;
	struct file *file;
	struct folio *spare;
	u64 deadline;
	u64 spin_until;
	bool is_retry;
	bool stalled;
	unsigned long psi_flags;
};

static inline struct pagelab_kpool *to_kpool(struct pagelab_pool *pool)
{
	return container_of(pool, struct pagelab_kpool, core);
}

static inline struct pagelab_kregion *to_kregion(struct pagelab_region *region)
{
	return container_of(region, struct pagelab_kregion, core);
}

static inline struct pagelab_kfault *to_kfault(struct pagelab_fault *fault)
{
	return fault && fault->thread ? container_of(fault, struct pagelab_kfault, core) : NULL;
}

static inline struct pagelab_account *to_account(struct pagelab_stats *stats)
{
	return stats ? container_of(stats, struct pagelab_account, stats) : NULL;
}

/* A frame's number is its pfn. */
static inline struct folio *pagelab_folio(u32 frame)
{
	return page_folio(pfn_to_page(frame));
}

/* mremap() can grow a VMA, unseen, past the last page that a region can have. */
static inline u32 pagelab_vma_pages(const struct vm_area_struct *vma)
{
	u64 pages = (vma->vm_end - vma->vm_start) >> PAGE_SHIFT;

	return min(pages, PAGELAB_MAX_PAGES - min_t(u64, vma->vm_pgoff, PAGELAB_MAX_PAGES));
}

/* main.c */
extern struct workqueue_struct *pagelab_wq;

/* policies.c */
int pagelab_register_builtins(void);

/* pools.c */
int pagelab_pools_add(struct pagelab_kpool *kpool);
int pagelab_pools_remove(const char *name);
void pagelab_pools_remove_all(void);
struct pagelab_kpool *pagelab_pools_get(const char *name);
struct pagelab_kpool *pagelab_pools_use(const char *name);
void pagelab_pools_unuse(struct pagelab_kpool *kpool);
void pagelab_pools_report(struct seq_buf *out);
int pagelab_pools_add_policy(const struct pagelab_policy_type *type, struct module *owner);
void pagelab_pools_remove_policy(const struct pagelab_policy_type *type);

/* kpool.c */
struct pagelab_kpool *pagelab_kpool_new(const struct pagelab_create_args *args,
					struct pagelab_message *why);
void pagelab_kpool_put(struct pagelab_kpool *kpool);
int pagelab_kpool_set(struct pagelab_kpool *kpool, const char *name, const char *text,
		      struct pagelab_message *why);

/* daemon.c */
int pagelab_daemon_start(struct pagelab_kpool *kpool);
void pagelab_daemon_stop(struct pagelab_kpool *kpool);

/* wait.c */
void pagelab_wait_init(struct pagelab_kpool *kpool);
void pagelab_io_complete(struct pagelab_io *io, int error);

/* frame.c */
int pagelab_frame_init(void);
void pagelab_frame_exit(void);

/* memory.c */
bool pagelab_memory_is_short(void);
struct folio *pagelab_folio_alloc(void);

/* shrinker.c */
int pagelab_shrinker_init(void);
void pagelab_shrinker_exit(void);

/* mlock.c */
void pagelab_mlock_init(void);
void pagelab_mlock_exit(void);
void pagelab_drain_all_cpus(void);

/* audit.c */
void pagelab_audit_if_due(struct pagelab_kpool *kpool);

/* harvest.c */
void pagelab_harvest_exit(void);

/* fault.c */
vm_fault_t pagelab_vm_fault(struct vm_fault *vmf);

/* mapping.c */
extern const struct vm_operations_struct pagelab_vm_ops;
int pagelab_mmap(struct file *file, struct vm_area_struct *vma);

/* kregion.c */
struct pagelab_kregion *pagelab_kregion_new(struct pagelab_client *client,
					    struct pagelab_kpool *kpool,
					    struct pagelab_store *file);
void pagelab_kregion_leave(struct pagelab_kregion *kregion);
struct pagelab_kregion *pagelab_kregion_find(struct pagelab_client *client,
					     const struct mm_struct *mm);
void pagelab_kregion_name(struct pagelab_kregion *kregion);

/* sweep.c: all but the first need the pool's lock, and the last three may drop it. */
void pagelab_sweep_init(struct pagelab_kpool *kpool);
/* @vma is the first of a private region. */
void pagelab_sweep_watch(struct pagelab_kregion *kregion, struct vm_area_struct *vma);
void pagelab_sweep(struct pagelab_kpool *kpool);
/* Quicker, but finds only the regions of processes that have exited or called exec. */
void pagelab_sweep_exited(struct pagelab_kpool *kpool);
void pagelab_sweep_own(struct pagelab_client *client, struct mm_struct *mm, bool mm_is_locked);

/* client.c */
int pagelab_client_attach(struct pagelab_client *client, struct pagelab_attach_args *args,
			  struct pagelab_store *file);
struct pagelab_region *pagelab_client_lock_region(struct pagelab_client *client);
void pagelab_unlock_region(struct pagelab_region *region);
void pagelab_client_closed(struct pagelab_client *client);
void pagelab_client_release(struct pagelab_client *client);

/* linger.c */
bool pagelab_linger_start(struct pagelab_region *region, struct xarray *hashes);
bool pagelab_linger_more(struct pagelab_region *region, struct xarray *hashes);

/* account.c */
int pagelab_account_open(struct pagelab_client *client, struct pagelab_account_args *args);
void pagelab_account_close(struct pagelab_account *account);
struct pagelab_account *pagelab_account_get(struct pagelab_kpool *kpool, u32 id);
void pagelab_account_put(struct pagelab_account *account);

/* device.c, ioctl.c and advise.c */
int pagelab_device_init(void);
void pagelab_device_exit(void);
long pagelab_ioctl(struct file *file, unsigned int command, unsigned long arg);
int pagelab_advise_range(const struct pagelab_advise_args *args);

/* report.c */
int pagelab_report_module(const char *name, struct seq_buf *out);
int pagelab_report_pool(struct pagelab_kpool *kpool, const char *name, struct seq_buf *out);
int pagelab_report_account(struct pagelab_account *account, const char *name, struct seq_buf *out);

/* timing.c */
void pagelab_timing_add(struct pagelab_timing *timing, enum pagelab_fault_kind kind, u64 ns);
void pagelab_timing_report(const struct pagelab_timing *timing, struct seq_buf *out);

/* debugfs.c */
void pagelab_debugfs_init(void);
void pagelab_debugfs_exit(void);
void pagelab_debugfs_add_pool(struct pagelab_kpool *kpool);
void pagelab_debugfs_remove_pool(struct pagelab_kpool *kpool);
void pagelab_debugfs_add_policy(struct pagelab_kpool *kpool, const struct pagelab_policy_type *type);
void pagelab_debugfs_remove_policy(struct pagelab_kpool *kpool,
				   const struct pagelab_policy_type *type);

#endif /* PAGELAB_KERNEL_INTERNAL_H */
