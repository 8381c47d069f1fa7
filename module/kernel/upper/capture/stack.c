// SPDX-License-Identifier: GPL-2.0
/*
 * The main thread's stack.
 *
 * A file's mapping cannot grow down, so this one is as large as RLIMIT_STACK allows from
 * the start.  It takes no more than an eighth of RLIMIT_AS, and then overflows into an
 * ordinary stack below it.  The pages that hold the arguments and the environment stay
 * anonymous, as /proc/PID/cmdline reads no others.
 */
#include <linux/mman.h>
#include <linux/sched/signal.h>
#include <linux/sched/task_stack.h>
#include <linux/sizes.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "kernel/upper/capture/capture.h"

/* Left free below it, as by Linux's default stack_guard_gap. */
#define GUARD_GAP	(256 * PAGE_SIZE)
#define STACK_ALIGN_BYTES	16

static unsigned long affordable_size(void)
{
	return rlimit(RLIMIT_AS) / 8;
}

/* How far down a stack that starts at @end is to be captured.  It is mapped from @start on. */
static unsigned long find_bottom(struct pagelab_space *space, unsigned long start, unsigned long end)
{
	/* No more than this could ever be filled. */
	unsigned long pages = totalram_pages() + space->image->account->kpool->core.store->nr_slots;
	unsigned long size = min3(rlimit(RLIMIT_STACK), affordable_size(), pages << PAGE_SHIFT);
	unsigned long bottom = end - (min(size, end / 2) & PAGE_MASK);
	struct pagelab_piece below;

	pagelab_for_each_piece(&below, bottom - GUARD_GAP, start)
		bottom = min(below.end + GUARD_GAP, start);
	return bottom;
}

static void add_overflow(struct pagelab_space *space, vm_flags_t flags)
{
	const unsigned long how = MAP_PRIVATE | MAP_ANONYMOUS | MAP_GROWSDOWN | MAP_FIXED_NOREPLACE;
	unsigned long page = space->stack_start - PAGE_SIZE;

	if (affordable_size() < min(rlimit(RLIMIT_STACK), TASK_SIZE) &&
	    vm_mmap(NULL, page, PAGE_SIZE, pagelab_protection_of(flags), how, 0) != page)
		pr_warn_ratelimited("pagelab: %s[%d]: its stack cannot grow past %lu KiB\n", current->comm,
				    task_pid_nr(current), (space->stack_end - space->stack_start) >> 10);
}

/* False if it stays, as it may be in use. */
static bool remove_overflow(struct pagelab_space *space)
{
	struct pagelab_piece below;

	if (!pagelab_piece_find(&below, space->stack_start - PAGE_SIZE, space->stack_start))
		return true;
	return below.flags & VM_GROWSDOWN && !below.written && pagelab_is_alone() &&
	       !vm_munmap(below.start, PAGE_SIZE);
}

/*
 * The C library takes the VMA that holds argc for the whole stack.  So argc, and the
 * vectors after it, move down out of the arguments' page if need be.
 */
void pagelab_capture_stack(struct pagelab_space *space)
{
	struct mm_struct *mm = current->mm;
	unsigned long end = mm->arg_start & PAGE_MASK, old_sp = mm->start_stack;
	unsigned long size = (old_sp < end ? end : mm->arg_start) - old_sp;
	unsigned long sp = ALIGN_DOWN(end - size, STACK_ALIGN_BYTES), bottom;
	struct pagelab_piece stack;
	void *vectors;
	bool reserved;

	/* Linux has mapped less than this, and nothing else is so near. */
	if (!pagelab_piece_find(&stack, sp - GUARD_GAP, mm->arg_start + 1) ||
	    !(stack.flags & VM_GROWSDOWN))
		return;
	bottom = min(find_bottom(space, stack.start, end), stack.start);
	if (bottom > sp)
		return;
	vectors = vmemdup_user((const void __user *)old_sp, size);
	if (IS_ERR(vectors))
		return;

	/* This can fail for RLIMIT_AS, and then changes nothing. */
	reserved = pagelab_reserve(bottom, end - bottom, MAP_FIXED) == bottom;
	if (reserved && (pagelab_renew(space, bottom, end, stack.flags) ||
			 copy_to_user((void __user *)sp, vectors, size)))
		pagelab_give_up(current, "its stack cannot be put in the pool");
	kvfree(vectors);
	if (!reserved)
		return;
	mm->start_stack = sp;
	pagelab_set_user_stack(sp);
	space->stack_start = bottom;
	space->stack_end = end;
	space->image->argument_pages = PFN_UP(mm->env_end - end);
	add_overflow(space, stack.flags);
}

static void extend(struct pagelab_space *space, unsigned long bottom, vm_flags_t flags)
{
	unsigned long start = space->stack_start;

	if (pagelab_reserve(bottom, start - bottom, MAP_FIXED_NOREPLACE) != bottom)
		return;
	if (pagelab_renew(space, bottom, start, flags))
		vm_munmap(bottom, start - bottom);
	else
		WRITE_ONCE(space->stack_start, bottom);
}

/* Toward @limit, as far as the stack was never touched. */
static void trim(struct pagelab_space *space, unsigned long limit)
{
	unsigned long start = space->stack_start, bottom = start, index;
	struct pagelab_piece piece;

	pagelab_for_each_captured(&piece, start, limit) {
		if (piece.start != bottom)
			break;
		index = piece.first;
		bottom = piece.end;
		if (xa_find(&piece.region->core.pages, &index, index + pagelab_piece_pages(&piece) - 1,
			    XA_PRESENT))
			bottom = piece.start + ((index - piece.first) << PAGE_SHIFT);
	}
	if (bottom > start && pagelab_is_alone() && !vm_munmap(start, bottom - start))
		WRITE_ONCE(space->stack_start, bottom);
}

static void follow_limits(struct pagelab_space *space)
{
	unsigned long start = space->stack_start, bottom;
	struct pagelab_piece lowest;

	if (!pagelab_piece_find_captured(&lowest, start, space->stack_end) || lowest.start != start ||
	    !remove_overflow(space))
		return;
	bottom = min(find_bottom(space, start, space->stack_end), space->stack_end - PAGELAB_FIRST_STACK);
	if (bottom < start)
		extend(space, bottom, lowest.flags);
	else if (bottom > start)
		trim(space, bottom);
	add_overflow(space, lowest.flags);
}

/* Compilers raise their own limit, and shells have ulimit. */
long pagelab_finish_setrlimit(struct pagelab_space *space, const struct pagelab_call *call)
{
	if (!call->result && space->stack_end) {
		mutex_lock(&space->lock);
		follow_limits(space);
		mutex_unlock(&space->lock);
	}
	return call->result;
}

/* With PROT_GROWSDOWN, a dynamic linker makes the stack executable for a library that asks. */
long pagelab_finish_mprotect(struct pagelab_space *space, const struct pagelab_call *call)
{
	unsigned long start = untagged_addr(call->args[0]), end = start + PAGE_ALIGN(call->args[1]);
	unsigned long prot = call->args[2] & ~PROT_GROWSDOWN;
	long result = call->result;

	if (result != -EINVAL || !PAGE_ALIGNED(start) || prot & ~(PROT_READ | PROT_WRITE | PROT_EXEC))
		return result;
	mutex_lock(&space->lock);
	if (start >= space->stack_start && start < end && start < space->stack_end)
		result = pagelab_change_flags(space->stack_start, min(end, space->stack_end),
					      VM_ACCESS_FLAGS, calc_vm_prot_bits(prot, 0) & VM_ACCESS_FLAGS);
	mutex_unlock(&space->lock);
	return result;
}
