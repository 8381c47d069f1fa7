/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Capture: keeping all the private memory of an address space in a pool.
 *
 * Linux makes each system call as usual, with its own checks and its own choice of
 * address.  Before the thread is back in user mode, this layer finishes the job: it puts
 * a mapping of the process's region in place of new anonymous memory, and does in the
 * pool what the call would have done to such memory.
 *
 * A page's index in the region follows from its address, unless that is taken: see place.c.
 * Indices are emptied before they are given out, so no result depends on munmap() having
 * been seen.  That only gives frames and slots back early.
 *
 * All of this runs in a thread of the address space, and may sleep, unless it says otherwise.
 */
#ifndef PAGELAB_KERNEL_UPPER_CAPTURE_H
#define PAGELAB_KERNEL_UPPER_CAPTURE_H

#include <linux/maple_tree.h>
#include <linux/pkeys.h>
#include <linux/sizes.h>

#include "kernel/upper/mapping/mapping.h"

/* A region has 2^31 pages, and a sanitizer reserves more.  Other programs need one bank. */
#define PAGELAB_MAX_BANKS	32

/* The stack that Linux maps for a new program. */
#define PAGELAB_FIRST_STACK	SZ_128K

#define PAGELAB_VM_LOCKS	(VM_LOCKED | VM_LOCKONFAULT)
/* The flags that a VMA keeps when it is replaced, beside VM_ACCESS_FLAGS. */
#define PAGELAB_VM_KEPT		(PAGELAB_VM_LOCKS | VM_DONTCOPY | VM_WIPEONFORK | VM_DONTDUMP | \
				 VM_FLAGS_CLEAR)

#define PAGELAB_NR_ZONES	3

/**
 * struct pagelab_zone - a part of the address space, from the end of the one before: see home.c
 * @end: the virtual page after its last
 * @shift: what to add to a virtual page's number, modulo the size of a region, for its home
 */
struct pagelab_zone {
	unsigned long end, shift;
};

/**
 * struct pagelab_image - what one exec made, and fork() shares
 * @ref: each space holds one
 * @account: pinned; never changes
 * @captured: false if the program is only measured; likewise
 * @zones: likewise
 * @argument_pages: those at the top of its stack, which stay outside; likewise
 * @lock: covers the setting of @banks
 * @banks: the files that captured memory maps, each a family of regions.  Once set, one
 *	stays, and is read without the lock.
 */
struct pagelab_image {
	struct kref ref;
	struct pagelab_account *account;
	bool captured;
	struct pagelab_zone zones[PAGELAB_NR_ZONES];
	unsigned long argument_pages;
	struct mutex lock;	/* see above */
	struct file *banks[PAGELAB_MAX_BANKS];
};

/**
 * struct pagelab_space - an address space whose tasks are followed
 * @ref: each of them holds one
 * @image: never changes
 * @lock: covers from here to @stack_start, and which indices are mapped where
 * @regions: its own in each bank, once looked up
 * @displaced: by virtual page, where those are that are not at home
 * @inherited: fork() left some of those out of @displaced
 * @stack_start: where the main thread's stack ends up, if it is captured
 * @stack_end: and where it began; never changes
 * @outside_lock: covers @outside, and the clearing of @mm
 * @mm: held by mmgrab()
 * @outside: its private pages that are not in the pool, when they were last counted
 * @inherited_outside: of those, the arguments' pages, which its parent counts; never changes
 * @populating: calls under way whose pages are about to be replaced, and must not count
 * @rcu: it may be counted until then
 */
struct pagelab_space {
	struct kref ref;
	struct pagelab_image *image;

	struct mutex lock;	/* see above */
	struct pagelab_kregion *regions[PAGELAB_MAX_BANKS];
	struct maple_tree displaced;
	bool inherited;
	unsigned long stack_start, stack_end;

	raw_spinlock_t outside_lock;
	struct mm_struct *mm;
	long outside, inherited_outside;
	atomic_t populating;
	struct rcu_head rcu;
};

/**
 * struct pagelab_source - the private data of a view: see source.c
 * @bank: what it is a view of
 * @file: where the pages were copied from
 * @shift: what to add to a page's index for its place in @file
 */
struct pagelab_source {
	struct file *bank, *file;
	pgoff_t shift;
};

/**
 * struct pagelab_call - a system call that Linux has just made
 * @args: as the program gave them
 * @old_brk: the break before it
 * @result: what it returned
 */
struct pagelab_call {
	unsigned long args[6];
	unsigned long old_brk;
	long result;
};

/* Finishes a call, and returns the result that the program is to get. */
typedef long pagelab_finish_fn(struct pagelab_space *space, const struct pagelab_call *call);

enum pagelab_piece_kind {
	PAGELAB_PIECE_ANONYMOUS,
	PAGELAB_PIECE_CAPTURED,
	PAGELAB_PIECE_OTHER,
};

/**
 * struct pagelab_piece - part of one VMA, as it was a moment ago or as it is to be
 * @start: its first address
 * @end: the one after its last
 * @kind: what it maps
 * @flags: the VMA's
 * @written: the VMA may have anonymous pages
 * @copied: it is captured, and @file is a view with a struct pagelab_source
 * @file: the VMA's, and only for comparing until pagelab_piece_hold_file()
 * @region: if it is captured
 * @first: its first page in @file
 */
struct pagelab_piece {
	unsigned long start, end;
	enum pagelab_piece_kind kind;
	vm_flags_t flags;
	bool written, copied;
	struct file *file;
	struct pagelab_kregion *region;
	pgoff_t first;
};

static inline unsigned long pagelab_piece_pages(const struct pagelab_piece *piece)
{
	return (piece->end - piece->start) >> PAGE_SHIFT;
}

static inline unsigned long pagelab_protection_of(vm_flags_t flags)
{
	return (flags & VM_READ ? PROT_READ : 0) | (flags & VM_WRITE ? PROT_WRITE : 0) |
	       (flags & VM_EXEC ? PROT_EXEC : 0);
}

/* No other thread can touch the current address space. */
static inline bool pagelab_is_alone(void)
{
	return atomic_read(&current->mm->mm_users) == 1;
}

#define pagelab_for_each_piece(piece, from, to) \
	for ((piece)->end = (from); pagelab_piece_find(piece, (piece)->end, to);)

#define pagelab_for_each_captured(piece, from, to) \
	for ((piece)->end = (from); pagelab_piece_find_captured(piece, (piece)->end, to);)

/* The files, from the top down.  First those that finish calls; they take the space's lock. */

/* exec.c */
struct pagelab_space *pagelab_capture_exec(struct pagelab_account *account, bool privileged);

/* stack.c */
void pagelab_capture_stack(struct pagelab_space *space);
pagelab_finish_fn pagelab_finish_setrlimit, pagelab_finish_mprotect;

/* map.c */
pagelab_finish_fn pagelab_finish_mmap, pagelab_finish_munmap, pagelab_finish_brk;

/* remap.c */
pagelab_finish_fn pagelab_finish_mremap;

/* advice.c */
pagelab_finish_fn pagelab_finish_madvise, pagelab_finish_process_madvise, pagelab_finish_mincore;

/* lock.c */
pagelab_finish_fn pagelab_finish_mlock, pagelab_finish_munlock;
pagelab_finish_fn pagelab_finish_mlockall, pagelab_finish_munlockall;

/* reload.c, adopt.c, place.c and review.c need the space's lock. */
int pagelab_reload(struct pagelab_space *space, unsigned long start, unsigned long end);

/* adopt.c */
void pagelab_adopt_zeros(struct pagelab_space *space, unsigned long start, unsigned long end,
			 bool unseen);
void pagelab_adopt_data(struct pagelab_space *space, unsigned long start, unsigned long end);
int pagelab_renew(struct pagelab_space *space, unsigned long start, unsigned long end,
		  vm_flags_t flags);
int pagelab_change_flags(unsigned long start, unsigned long end, vm_flags_t clear, vm_flags_t set);

/* place.c */
int pagelab_place(struct pagelab_space *space, struct pagelab_piece *piece);

/* review.c */
void pagelab_note_place(struct pagelab_space *space, const struct pagelab_piece *piece);
void pagelab_note_places(struct pagelab_space *space, unsigned long start, unsigned long end);
void pagelab_review(struct pagelab_space *space, unsigned long start, unsigned long end);

/* home.c */
void pagelab_zones_init(struct pagelab_image *image);
const struct pagelab_zone *pagelab_zone_of(const struct pagelab_space *space, unsigned long page);
pgoff_t pagelab_home_of(const struct pagelab_space *space, unsigned long address);
void pagelab_fit_to_bank(const struct pagelab_space *space, struct pagelab_piece *piece);

/* space.c */
struct pagelab_space *pagelab_space_alloc(void);
int pagelab_space_exec(struct pagelab_space *space, struct pagelab_account *account);
void pagelab_space_fork(struct pagelab_space *space, struct pagelab_space *parent,
			struct mm_struct *mm);
void pagelab_space_put(struct pagelab_space *space);
struct pagelab_kregion *pagelab_space_region(struct pagelab_space *space, unsigned int bank);

/* outside.c: these do not sleep, and any task may call them. */
void pagelab_outside_count(struct pagelab_space *space);
void pagelab_count_unseen(struct pagelab_space *space);
struct mm_struct *pagelab_outside_end(struct pagelab_space *space);

/* source.c */
int pagelab_note_source(struct pagelab_piece *new, const struct pagelab_piece *old,
			struct file **view);

/* bank.c */
struct file *pagelab_bank_new(struct pagelab_account *account);
struct file *pagelab_bank_view(const struct pagelab_source *source);
int pagelab_bank_map(const struct pagelab_piece *new, const struct pagelab_piece *old);
int pagelab_bank_map_again(const struct pagelab_piece *from, const struct pagelab_piece *new,
			   const struct pagelab_piece *old);

/* fault.c */
extern const struct pagelab_vm_ops pagelab_captured_vm_ops;

/* mapped.c: the first needs the mmap lock. */
struct vm_area_struct *pagelab_lowest_vma(struct pagelab_kregion *kregion, u32 first, u32 last,
					  const struct pagelab_piece *except);
bool pagelab_is_exclusive(const struct pagelab_piece *piece);

/* piece.c */
bool pagelab_piece_find(struct pagelab_piece *piece, unsigned long start, unsigned long end);
bool pagelab_piece_find_captured(struct pagelab_piece *piece, unsigned long start,
				 unsigned long end);
bool pagelab_piece_is_current(const struct pagelab_piece *piece);
bool pagelab_piece_hold_file(const struct pagelab_piece *piece);
int pagelab_piece_advise(const struct pagelab_piece *piece, enum pagelab_advice advice);
void pagelab_piece_empty(const struct pagelab_piece *piece);
void pagelab_populate(unsigned long start, unsigned long end);
unsigned long pagelab_reserve(unsigned long address, unsigned long length, unsigned long how);
void pagelab_give_up(struct task_struct *task, const char *cause);

#endif /* PAGELAB_KERNEL_UPPER_CAPTURE_H */
