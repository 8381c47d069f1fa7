/* SPDX-License-Identifier: GPL-2.0 */
/* Entry: the top of the module.  Linux calls these, and so do the modules of other policies. */
#ifndef PAGELAB_KERNEL_UPPER_ENTRY_H
#define PAGELAB_KERNEL_UPPER_ENTRY_H

#include <linux/fs.h>

/* device.c */
int pagelab_device_init(void);
void pagelab_device_exit(void);

/* ioctl.c */
long pagelab_ioctl(struct file *file, unsigned int command, unsigned long arg);

/* shrinker.c */
int pagelab_shrinker_init(void);
void pagelab_shrinker_exit(void);

/* policies.c */
int pagelab_register_builtins(void);

#endif /* PAGELAB_KERNEL_UPPER_ENTRY_H */
