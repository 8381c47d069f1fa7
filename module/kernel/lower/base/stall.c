// SPDX-License-Identifier: GPL-2.0
/* What a fault does before it waits: release the mmap or VMA lock, and tell PSI. */
#include <linux/file.h>
#include <linux/mm.h>
#include <linux/psi.h>

#include "kernel/compat.h"
#include "kernel/kfault.h"
#include "kernel/lower/base/base.h"

int pagelab_machine_expect_waits(struct pagelab_fault *fault)
{
	struct pagelab_kfault *kfault = to_kfault(fault);
	struct vm_fault *vmf = kfault ? kfault->vmf : NULL;

	if (!kfault || kfault->file || !(vmf->flags & FAULT_FLAG_ALLOW_RETRY))
		return 0;
	if (vmf->flags & FAULT_FLAG_RETRY_NOWAIT)
		return PAGELAB_WOULD_WAIT;

	kfault->file = get_file(vmf->vma->vm_file);
	release_fault_lock(vmf);
	return 0;
}

void pagelab_machine_stall(struct pagelab_fault *fault)
{
	struct pagelab_kfault *kfault = to_kfault(fault);

	if (!kfault || kfault->stalled)
		return;
	kfault->stalled = true;
	psi_memstall_enter(&kfault->psi_flags);
}
