/* SPDX-License-Identifier: GPL-2.0 */
/* Entry: the top of the module.  Linux calls these, and so do the modules of other policies. */
#ifndef PAGELAB_KERNEL_UPPER_ENTRY_H
#define PAGELAB_KERNEL_UPPER_ENTRY_H

#include <linux/mm.h>

#include "kernel/compat.h"
#include "uapi/pagelab.h"

/* mremap() can grow a VMA, unseen, past the last page that a region can have. */
static inline u32 pagelab_vma_pages(const struct vm_area_struct *vma)
{
	u64 pages = (vma->vm_end - vma->vm_start) >> PAGE_SHIFT;

	return min(pages, PAGELAB_MAX_PAGES - min_t(u64, vma->vm_pgoff, PAGELAB_MAX_PAGES));
}

/* device.c */
int pagelab_device_init(void);
void pagelab_device_exit(void);

/* ioctl.c and advise.c */
long pagelab_ioctl(struct file *file, unsigned int command, unsigned long arg);
int pagelab_advise_range(const struct pagelab_advise_args *args);

/* mapping.c */
extern const struct vm_operations_struct pagelab_vm_ops;
PAGELAB_MMAP_CALLBACK(pagelab_mmap, vma);

/* fault.c */
vm_fault_t pagelab_vm_fault(struct vm_fault *vmf);

/* shrinker.c */
int pagelab_shrinker_init(void);
void pagelab_shrinker_exit(void);

/* policies.c */
int pagelab_register_builtins(void);

#endif /* PAGELAB_KERNEL_UPPER_ENTRY_H */
