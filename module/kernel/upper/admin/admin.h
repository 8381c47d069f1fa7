/* SPDX-License-Identifier: GPL-2.0 */
/* Administration: pools by name, and what users read of them.  Call with no pool locked. */
#ifndef PAGELAB_KERNEL_UPPER_ADMIN_H
#define PAGELAB_KERNEL_UPPER_ADMIN_H

#include "kernel/upper/object/object.h"

/* pools.c */
int pagelab_pools_add(struct pagelab_kpool *kpool);
int pagelab_pools_remove(const char *name);
void pagelab_pools_remove_all(void);
struct pagelab_kpool *pagelab_pools_get(const char *name);
struct pagelab_kpool *pagelab_pools_use(const char *name);
void pagelab_pools_use_again(struct pagelab_kpool *kpool);
void pagelab_pools_unuse(struct pagelab_kpool *kpool);
void pagelab_pools_report(struct seq_buf *out);
int pagelab_pools_add_policy(const struct pagelab_policy_type *type, struct module *owner);
void pagelab_pools_remove_policy(const struct pagelab_policy_type *type);

/* debugfs.c */
void pagelab_debugfs_init(void);
void pagelab_debugfs_exit(void);
void pagelab_debugfs_add_pool(struct pagelab_kpool *kpool);
void pagelab_debugfs_remove_pool(struct pagelab_kpool *kpool);
void pagelab_debugfs_add_policy(struct pagelab_kpool *kpool, const struct pagelab_policy_type *type);
void pagelab_debugfs_remove_policy(struct pagelab_kpool *kpool,
				   const struct pagelab_policy_type *type);

/* curves.c.  These need the pool's lock. */
void pagelab_report_curves(struct pagelab_pool *pool, struct seq_buf *out);
void pagelab_report_job_curve(const struct pagelab_curve *curve, struct seq_buf *out);

/* report.c */
int pagelab_report_pool(struct pagelab_kpool *kpool, const char *name, struct seq_buf *out);
int pagelab_report_account(struct pagelab_account *account, const char *name, struct seq_buf *out);
void pagelab_report_registry(enum pagelab_registry which, struct seq_buf *out);

#endif /* PAGELAB_KERNEL_UPPER_ADMIN_H */
