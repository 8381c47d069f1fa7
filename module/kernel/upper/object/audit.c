// SPDX-License-Identifier: GPL-2.0
/* When to check that a pool adds up: as often as a tenth of its time allows. */
#include <linux/module.h>
#include <linux/timekeeping.h>

#include "core/entry/entry.h"
#include "kernel/lower/memory/payer.h"
#include "kernel/upper/object/object.h"

#define AUDIT_SHARE	10

static bool audit = IS_ENABLED(CONFIG_DEBUG_VM);
module_param(audit, bool, 0644);
MODULE_PARM_DESC(audit, "Keep checking each pool's counts and lists (default: with CONFIG_DEBUG_VM)");

static void audit_payers(struct pagelab_kpool *kpool)
{
	struct pagelab_payer *payer;
	u32 bucket, frames = 0;

	hash_for_each(kpool->payers.by_objcg, bucket, payer, node)
		frames += payer->frames;
	WARN_ON_ONCE(frames != kpool->core.used - kpool->core.on_order);
}

void pagelab_audit_if_due(struct pagelab_kpool *kpool)
{
	u64 start;

	pagelab_assert_locked(&kpool->core);
	if (!READ_ONCE(audit))
		return;
	start = ktime_get_ns();
	if (start < kpool->next_audit)
		return;
	pagelab_audit(&kpool->core);
	audit_payers(kpool);
	kpool->audits++;
	kpool->next_audit = start + AUDIT_SHARE * (ktime_get_ns() - start);
}
