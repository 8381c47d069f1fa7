/* SPDX-License-Identifier: GPL-2.0 */
/* Page tables and TLBs.  All else that this layer offers is in core/machine.h. */
#ifndef PAGELAB_KERNEL_LOWER_MMU_H
#define PAGELAB_KERNEL_LOWER_MMU_H

void pagelab_mmu_exit(void);

#endif /* PAGELAB_KERNEL_LOWER_MMU_H */
