/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The seam: all that the core asks of the machine under it.
 *
 * kernel/lower/ implements this on real hardware, and the simulator on a trace.
 * Neither calls back into the core.  Calls are made with the pool's lock held
 * unless they say otherwise.
 */
#ifndef PAGELAB_CORE_MACHINE_H
#define PAGELAB_CORE_MACHINE_H

#include <linux/list.h>
#include <linux/types.h>

struct pagelab_fault;
struct pagelab_io;
struct pagelab_page;
struct pagelab_pool;
struct pagelab_region;
struct pagelab_store;

#define PAGELAB_NO_FRAME	U32_MAX
#define PAGELAB_ANY_PAYER	0
#define PAGELAB_FOREVER		U32_MAX
/* The most pages whose reference bits are read in one call. */
#define PAGELAB_CHUNK		64

/* Frames */

/* A clean frame of zeros if there is one at hand, else PAGELAB_NO_FRAME.  @fault may be NULL. */
u32 pagelab_machine_alloc_frame(struct pagelab_pool *pool, struct pagelab_fault *fault);
/* False while the machine is so short of memory that the pool should evict instead. */
bool pagelab_machine_may_grow(const struct pagelab_pool *pool);
/*
 * A frame, after making room for it.  That drops the lock and may wait for the pool's
 * writes, so submit them first.  Fails with -ENOBUFS (the machine is short of memory),
 * -EDQUOT (the caller's cgroup is) or -EINTR.  With no @fault it tries as hard as Linux
 * would for a page of its own.
 */
int pagelab_machine_await_frame(struct pagelab_pool *pool, struct pagelab_fault *fault, u32 *frame);
/* The frame is unmapped.  It may still be pinned. */
void pagelab_machine_free_frame(struct pagelab_pool *pool, u32 frame);
/* Trade an unmapped, unpinned frame for one of zeros: mostly itself, perhaps PAGELAB_NO_FRAME. */
u32 pagelab_machine_recycle_frame(struct pagelab_pool *pool, u32 frame);
void pagelab_machine_copy_frame(struct pagelab_pool *pool, u32 to, u32 from);

/*
 * Each frame comes with a list node, so that pages need not carry one for the
 * cache list.  The second call finds the page that was last given to the first.
 */
struct list_head *pagelab_machine_frame_link(struct pagelab_page *page);
struct pagelab_page *pagelab_machine_link_page(struct list_head *link);

/* Is something other than the pool and page tables using the page's frame? */
bool pagelab_machine_pinned(const struct pagelab_page *page);
/* The same, but for a reference that @fault has itself. */
bool pagelab_machine_pinned_by_others(const struct pagelab_page *page, struct pagelab_fault *fault);
/* The same for certain, where the above also counts a passing glance by the kernel. */
bool pagelab_machine_held_for_io(const struct pagelab_page *page);
/* Drop the lock, and have other CPUs let go of the frames that they only seem to be using. */
void pagelab_machine_shed_false_pins(struct pagelab_pool *pool);
unsigned int pagelab_machine_map_count(const struct pagelab_page *page);
/* Has the frame's memory failed?  Then it must not be read. */
bool pagelab_machine_poisoned(const struct pagelab_page *page);
/* Stands for the cgroup that the frame counts against: a small number, and not 0. */
u32 pagelab_machine_payer(const struct pagelab_page *page);

/* Page tables */

/* Make any holder's next access fault, and move dirty bits to the frames.  Needs no lock. */
void pagelab_machine_unmap(struct pagelab_region *region, u32 first, u32 nr);
/* The same, but relatives keep the pages that they share with @region. */
void pagelab_machine_unmap_own(struct pagelab_region *region, u32 first, u32 nr);
/*
 * During a fork, for up to PAGELAB_CHUNK pages: move dirty bits to the frames, and allow no
 * new pin for writing.  By the end of the fork, a write faults.
 */
void pagelab_machine_write_protect(struct pagelab_region *region, u32 first, u32 nr);
/* Let any fault that has been given the page finish mapping it. */
void pagelab_machine_finish_mapping(const struct pagelab_page *page);

/* Without them, the four calls below are never made. */
bool pagelab_machine_has_reference_bits(void);
/*
 * Read and clear the reference bits of up to PAGELAB_CHUNK pages; bit 0 is
 * @first.  A shared page's bits are its owner's to read, whoever set them.
 * Adds the number of those pages that are mapped to @mapped.
 */
u64 pagelab_machine_take_references(struct pagelab_region *region, u32 first, u32 nr, u32 *mapped);
/* The same for one page that is resident. */
bool pagelab_machine_take_reference(const struct pagelab_page *page);
/* Make sure that the next access sets the bits that were cleared. */
void pagelab_machine_flush_references(struct pagelab_pool *pool);
/* Is the dirty bit set in a page table?  True if only an unmap could tell. */
bool pagelab_machine_mapped_dirty(const struct pagelab_page *page);

/* The frame's own dirty flag. */
bool pagelab_machine_dirty(const struct pagelab_page *page);
void pagelab_machine_set_dirty(const struct pagelab_page *page);
/* After an unmap.  The flag stays if someone could still write to the frame unseen. */
void pagelab_machine_clear_dirty(const struct pagelab_page *page);

/* Stores */

/* Zeroed, to be freed with kfree(), or NULL. */
struct pagelab_io *pagelab_machine_alloc_io(void);
/*
 * Start each request on @ios, without the lock.  Those that finish at once stay
 * on the list, with ->error set.  The machine takes off the others.  As each of
 * those ends it wakes a waiter or, failing that, has pagelab_io_reap() called.
 */
void pagelab_machine_submit(struct pagelab_pool *pool, struct list_head *ios);
/* Add the requests that have ended to @ios.  False if there are none. */
bool pagelab_machine_collect(struct pagelab_pool *pool, struct list_head *ios);
void pagelab_machine_free_slot(struct pagelab_store *store, u32 slot);

/* Time and waiting */

/* Milliseconds on the monotonic clock. */
u64 pagelab_machine_now(void);

/* Nanoseconds, for timing short jobs.  CPUs may disagree a little. */
u64 pagelab_machine_clock(void);

enum pagelab_wait {
	PAGELAB_WAIT_KILLABLE,
	PAGELAB_WAIT_SUSPENDED,		/* may be long: any signal ends it */
	PAGELAB_WAIT_UNINTERRUPTIBLE,
};

/*
 * Drop the lock until @key is woken, or for at most @timeout milliseconds.  The end
 * of a request wakes its first page's waiters, or else the pool's.  Returns 0, which
 * may be spurious, -ETIMEDOUT, or an error that the caller must give up with.
 * @fault may be NULL.
 */
int pagelab_machine_wait(struct pagelab_pool *pool, struct pagelab_fault *fault,
			 const void *key, u32 timeout, enum pagelab_wait how);
void pagelab_machine_wake(struct pagelab_pool *pool, const void *key);
/* In the middle of a long job: drop the lock, and let whoever wants it have a turn. */
void pagelab_machine_yield(struct pagelab_pool *pool);
/* Get ready for waits on @fault's behalf, as the above does by itself.  Fails as they do. */
int pagelab_machine_expect_waits(struct pagelab_fault *fault);
/* From here on, @fault is losing time for want of memory.  In both it may be NULL. */
void pagelab_machine_stall(struct pagelab_fault *fault);
/* Have pagelab_pageout() called soon. */
void pagelab_machine_wake_daemon(struct pagelab_pool *pool);

/* Objects */

/*
 * For what a cgroup pays for under the pool's lock.  A charge that may sleep is
 * where Linux throttles a cgroup, or kills in it, and the whole pool would wait.
 * This kind always goes through, and the caller makes up for it at its next charge.
 * It fails only if the machine has no free page; then try GFP_KERNEL_ACCOUNT.
 */
#define PAGELAB_GFP_LOCKED	(GFP_ATOMIC | __GFP_ACCOUNT | __GFP_NOWARN)

/* Zeroed, or NULL. */
struct pagelab_page *pagelab_machine_alloc_page(struct pagelab_pool *pool);
void pagelab_machine_free_page(struct pagelab_pool *pool, struct pagelab_page *page);
/* Copy from an address that may be wild.  False if it is. */
bool pagelab_machine_peek(void *to, const void *from, size_t size);

#endif /* PAGELAB_CORE_MACHINE_H */
