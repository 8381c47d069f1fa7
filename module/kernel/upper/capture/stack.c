// SPDX-License-Identifier: GPL-2.0
/*
 * The main thread's stack.
 *
 * A file's mapping cannot grow down, so this one is as large as RLIMIT_STACK allows from
 * the start.  The pages that hold the arguments and the environment stay anonymous, as
 * /proc/PID/cmdline reads no others.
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

/* How far down a stack that starts at @end may go.  It is mapped from @start on. */
static unsigned long find_bottom(struct pagelab_space *space, unsigned long start, unsigned long end)
{
	/* No more than this could ever be filled. */
	unsigned long pages = totalram_pages() + space->image->account->kpool->core.store->nr_slots;
	unsigned long size = min3(rlimit(RLIMIT_STACK), pages << PAGE_SHIFT, end / 2) & PAGE_MASK;
	unsigned long bottom = end - size;
	struct pagelab_piece below;

	pagelab_for_each_piece(&below, bottom - GUARD_GAP, start)
		bottom = below.end + GUARD_GAP;
	return bottom;
}

/* Mapped ahead of need, it would use up a limit that the program keeps within. */
static bool is_too_dear(unsigned long size)
{
	return size > rlimit(RLIMIT_AS) / 8;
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

	/* Linux has mapped less than this, and nothing else is so near. */
	if (!pagelab_piece_find(&stack, sp - GUARD_GAP, mm->arg_start + 1) ||
	    !(stack.flags & VM_GROWSDOWN))
		return;
	bottom = min(find_bottom(space, stack.start, end), stack.start);
	if (bottom > sp || is_too_dear(end - bottom))
		return;
	vectors = vmemdup_user((const void __user *)old_sp, size);
	if (IS_ERR(vectors))
		return;

	if (pagelab_reserve(bottom, end - bottom, MAP_FIXED) != bottom ||
	    pagelab_renew(space, bottom, end, stack.flags) ||
	    copy_to_user((void __user *)sp, vectors, size))
		pagelab_give_up(current, "its stack cannot be put in the pool");
	kvfree(vectors);
	mm->start_stack = sp;
	pagelab_set_user_stack(sp);
	space->stack_start = bottom;
	space->stack_end = end;
}

static void extend(struct pagelab_space *space)
{
	unsigned long start = space->stack_start;
	unsigned long bottom = find_bottom(space, start, space->stack_end);
	struct pagelab_piece lowest;

	if (is_too_dear(space->stack_end - bottom))
		bottom = space->stack_end - (rlimit(RLIMIT_AS) / 8 & PAGE_MASK);
	if (bottom >= start || !pagelab_piece_find_captured(&lowest, start, start + PAGE_SIZE) ||
	    pagelab_reserve(bottom, start - bottom, MAP_FIXED_NOREPLACE) != bottom)
		return;
	if (pagelab_renew(space, bottom, start, lowest.flags))
		vm_munmap(bottom, start - bottom);
	else
		WRITE_ONCE(space->stack_start, bottom);
}

/* Compilers raise their own limit. */
long pagelab_finish_setrlimit(struct pagelab_space *space, const struct pagelab_call *call)
{
	if (!call->result && space->stack_end) {
		mutex_lock(&space->lock);
		extend(space);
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
