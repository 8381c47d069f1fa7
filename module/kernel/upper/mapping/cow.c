// SPDX-License-Identifier: GPL-2.0
/*
 * Copy-on-write VMAs: those that can have a frame, or the zero page, mapped read-only.
 *
 * A write to such a PTE has to come to the module, so the VMA needs ->page_mkwrite().
 * Linux calls that if it has VM_MAYSHARE, but refuses long-term pins if it has VM_SHARED.
 * So it keeps the first flag and loses the second.  To the rest of Linux it is then the
 * private mapping that it stands for: mprotect() leaves its PTEs read-only, fork() may
 * copy them, and a long-term pin for reading first asks for a page of its own.
 *
 * But Linux would make the PTE for a write from an anonymous page, so map.c makes them all.
 * That page is still allocated, in vain.  So a private region's VMA starts out shared,
 * and changes at its first fork or its first read of untouched memory.
 */
#include <linux/sched.h>
#include <linux/sched/coredump.h>

#include "core/page/page.h"
#include "kernel/upper/mapping/mapping.h"

/* The two kinds do not merge.  A process with this many VMAs needs that more than speed. */
#define MANY_VMAS	1024

/* Of a VMA that is being made.  Where no flag would tell the kinds apart, all are this kind. */
bool pagelab_starts_cow(struct pagelab_kregion *kregion)
{
	if (PAGELAB_COW_STAYS_SHARED && kregion->mm) {
		kregion->has_cow = true;
		return true;
	}
	return kregion->has_cow && current->mm->map_count > MANY_VMAS;
}

/* Needs the mmap lock for writing.  Mends the counts that Linux keeps by VM_SHARED. */
void pagelab_make_cow(struct vm_area_struct *vma)
{
	struct pagelab_kregion *kregion = vma->vm_private_data;

	if (pagelab_vma_is_cow(vma))
		return;
	if (vma->vm_flags & VM_WRITE)
		vma->vm_mm->data_vm += vma_pages(vma);
	/* fork() has yet to count the child's, which still names its parent's region. */
	if (vma->vm_flags & VM_SHARED && vma->vm_mm == kregion->mm)
		mapping_unmap_writable(vma->vm_file->f_mapping);

	vm_flags_clear(vma, VM_SHARED);
	vm_flags_set(vma, VM_NORESERVE);
	WRITE_ONCE(vma->vm_page_prot, vm_get_page_prot(vma->vm_flags));
	WRITE_ONCE(vma->vm_ops, &container_of(vma->vm_ops, struct pagelab_vm_ops, direct)->cow);
	kregion->has_cow = true;
}

/* If @vmf would spend a frame on reading zeros, change its VMA.  True if it has to be retried. */
bool pagelab_make_cow_for_zeros(struct vm_fault *vmf)
{
	const unsigned int flags = FAULT_FLAG_WRITE | FAULT_FLAG_ALLOW_RETRY | FAULT_FLAG_RETRY_NOWAIT;
	struct pagelab_kregion *kregion = vmf->vma->vm_private_data;
	struct mm_struct *mm = vmf->vma->vm_mm;
	struct vm_area_struct *vma;

	if ((vmf->flags & flags) != FAULT_FLAG_ALLOW_RETRY || !kregion->mm ||
	    !pagelab_is_live(kregion->core.pool) || pagelab_has_entries(&kregion->core, vmf->pgoff, 1))
		return false;

	release_fault_lock(vmf);
	if (mmap_write_lock_killable(mm))
		return true;
	/* It may be another by now, and @kregion gone. */
	vma = vma_lookup(mm, vmf->address);
	kregion = vma && pagelab_is_our_vma(vma) ? vma->vm_private_data : NULL;
	if (kregion && kregion->mm)
		pagelab_make_cow(vma);
	mmap_write_unlock(mm);
	return true;
}

/* A core dump leaves out a file's private mapping that has no anonymous pages, unless it has a name. */
const char *pagelab_vm_name(struct vm_area_struct *vma)
{
	if (!(current->flags & PF_DUMPCORE) || !pagelab_vma_is_cow(vma) || vma->vm_flags & VM_DONTDUMP)
		return NULL;
	return mm_flags_test(MMF_DUMP_ANON_PRIVATE, vma->vm_mm) ? "pagelab" : NULL;
}
