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
	return pagelab_vm_name(vma);
}

const struct pagelab_vm_ops pagelab_captured_vm_ops =
	PAGELAB_VM_OPS(.fault = captured_fault, .name = captured_name);
