// SPDX-License-Identifier: GPL-2.0
/* Demand paging: a fault reads its own page, and no other. */
#include <pagelab/prefetch.h>

static void none_fault(struct pagelab_prefetcher *prefetcher, long page, bool hit)
{
}

static u32 none_expected(struct pagelab_prefetcher *prefetcher)
{
	return 0;
}

static const struct pagelab_prefetcher_type none = {
	.name		= "none",
	.description	= "a fault reads only its own page",
	.fault		= none_fault,
	.expected	= none_expected,
};
PAGELAB_PREFETCHER(none);
