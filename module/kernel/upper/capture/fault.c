// SPDX-License-Identifier: GPL-2.0
/*
 * Where the VMAs of captured memory differ from the device's.
 *
 * Linux walks through all of a file's mapping for a core dump or for mlockall(), but not
 * through untouched anonymous memory, nor through the stack that a program might yet use.
 */
#include <linux/sched/task_stack.h>

#include <asm/syscall.h>

#include "core/page/page.h"
#include "kernel/upper/capture/capture.h"

/* The system call that is filling a locked VMA, or -1.  A real access is interruptible. */
static long faulting_call(const struct vm_fault *vmf)
{
	if (vmf->flags & (FAULT_FLAG_INTERRUPTIBLE | FAULT_FLAG_REMOTE) || current->flags & PF_KTHREAD)
		return -1;
	return syscall_get_nr(current, task_pt_regs(current));
}

static bool is_untouched(struct vm_area_struct *vma, pgoff_t first, unsigned long nr)
{
	struct pagelab_kregion *kregion = vma->vm_private_data;

	return !kregion || !pagelab_has_entries(&kregion->core, first, nr);
}

static vm_fault_t captured_fault(struct vm_fault *vmf)
{
	bool locked = vmf->vma->vm_flags & VM_LOCKED;
	long call = locked ? faulting_call(vmf) : -1;

	/* Both pass over a page that fails. */
	if ((current->flags & PF_DUMPCORE || call == __NR_mlockall) &&
	    is_untouched(vmf->vma, vmf->pgoff, 1))
		return VM_FAULT_SIGBUS;
	/* These calls' pages are locked as they are finished, when it is known which, and if they fit. */
	if (call == __NR_mlock || call == __NR_mlock2 || call == __NR_mlockall || call == __NR_mremap)
		locked = false;
	return pagelab_handle_fault(vmf, locked);
}

/* This is all that a core dump asks of a VMA, and it holds the mmap lock for writing. */
static const char *captured_name(struct vm_area_struct *vma)
{
	if (current->flags & PF_DUMPCORE && vma->vm_mm == current->mm &&
	    is_untouched(vma, vma->vm_pgoff, vma_pages(vma)))
		vm_flags_set(vma, VM_DONTDUMP);
	return NULL;
}

/*
 * fork() stops faults on each VMA as it comes to it.  While an mremap() is unfinished, it may
 * come to some pages early, through a second address.  So then all faults are stopped.
 */
static void captured_open(struct vm_area_struct *vma)
{
	const struct pagelab_piece piece = { .start = vma->vm_start, .end = vma->vm_end,
					     .region = vma->vm_private_data, .first = vma->vm_pgoff };
	struct mm_struct *parent = piece.region ? piece.region->mm : vma->vm_mm;
	struct vm_area_struct *other;

	if (parent != vma->vm_mm && pagelab_is_aliased(&piece))
		for (other = find_vma(parent, 0); other; other = find_vma(parent, other->vm_end))
			vm_flags_set(other, 0);
	pagelab_vm_open(vma);
}

const struct vm_operations_struct pagelab_captured_vm_ops = {
	.open		= captured_open,
	.fault		= captured_fault,
	.map_pages	= pagelab_vm_map_pages,
	.name		= captured_name,
};
