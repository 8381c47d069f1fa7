// SPDX-License-Identifier: GPL-2.0
/* Loading and unloading the module. */
#include <linux/module.h>

#include "kernel/lower/base/base.h"
#include "kernel/lower/memory/memory.h"
#include "kernel/lower/mmu/mmu.h"
#include "kernel/upper/admin/admin.h"
#include "kernel/upper/entry/entry.h"
#include "kernel/upper/follow/follow.h"

static unsigned long frames;
module_param(frames, ulong, 0444);
MODULE_PARM_DESC(frames, "The default pool's limit, in pages (default: a quarter of memory)");

static unsigned long slots;
module_param(slots, ulong, 0444);
MODULE_PARM_DESC(slots, "The size of its RAM store, in pages (default: half of memory)");

static int __init create_default_pool(void)
{
	const struct pagelab_create_args args = {
		.pool = PAGELAB_DEFAULT_POOL,
		.frames = frames ?: totalram_pages() / 4,
		.slots = slots,
	};
	static struct pagelab_message why __initdata;
	struct pagelab_kpool *kpool;
	int err;

	kpool = pagelab_kpool_new(&args, &why);
	if (IS_ERR(kpool)) {
		pr_err("pagelab: %s\n", why.text);
		return PTR_ERR(kpool);
	}
	/* Whoever may open the device can map it. */
	err = pagelab_kpool_set(kpool, "public", "1", &why) ?: pagelab_pools_add(kpool);
	pagelab_kpool_put(kpool);
	return err;
}

static void take_down(void)
{
	pagelab_pools_remove_all();
	pagelab_debugfs_exit();
	pagelab_work_exit();
	pagelab_shrinker_exit();
	pagelab_mlock_exit();
	pagelab_mmu_exit();
	pagelab_frame_exit();
}

static int __init pagelab_init(void)
{
	int err = pagelab_work_init();

	if (err)
		return err;
	pagelab_debugfs_init();
	pagelab_mlock_init();

	err = pagelab_frame_init() ?: pagelab_shrinker_init() ?: pagelab_register_builtins() ?:
	      create_default_pool() ?: pagelab_device_init();
	if (err)
		take_down();
	return err;
}
module_init(pagelab_init);

static void __exit pagelab_exit(void)
{
	pagelab_follow_exit();
	pagelab_device_exit();
	take_down();
}
module_exit(pagelab_exit);

MODULE_DESCRIPTION("Page-reclaim policies on real memory");
MODULE_LICENSE("GPL");
MODULE_VERSION(PAGELAB_VERSION);
