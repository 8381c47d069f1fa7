/* SPDX-License-Identifier: GPL-2.0 */
/* What the table of pools keeps in each. */
#ifndef PAGELAB_KERNEL_UPPER_ADMIN_TYPES_H
#define PAGELAB_KERNEL_UPPER_ADMIN_TYPES_H

#include <linux/list.h>

/**
 * struct pagelab_listing - a pool's place in the table and in debugfs
 * @link: in the table; changes under both admin_lock and table_lock
 * @users: clients that keep it from being removed; under table_lock
 * @temporary: remove it when the last of them goes; never changes
 * @dying: it is leaving the table; under table_lock
 * @creator_link: on the list of the client that created it, if it is temporary
 * @dir: in debugfs; under admin_lock
 * @settings_dir: likewise
 */
struct pagelab_listing {
	struct list_head link;
	unsigned int users;
	bool temporary;
	bool dying;
	struct list_head creator_link;
	struct dentry *dir;
	struct dentry *settings_dir;
};

#endif /* PAGELAB_KERNEL_UPPER_ADMIN_TYPES_H */
