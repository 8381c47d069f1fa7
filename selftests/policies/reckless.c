// SPDX-License-Identifier: GPL-2.0
/* A prefetcher that makes a different wild request at each fault. */
#include <pagelab/prefetch.h>

static void reckless_fault(struct pagelab_prefetcher *prefetcher, long page, bool hit)
{
	const long firsts[] = { page, page + 1, 0, -1, page + 1000, 1L << 32 | page, LONG_MAX, LONG_MIN };
	static const long strides[] = { 1, -1, 0, 7, -7, 1L << 32, U32_MAX, LONG_MAX, LONG_MIN };
	static const u32 counts[] = { U32_MAX, 0, 1, 2, 1000 };
	u32 *turn = pagelab_prefetcher_state(prefetcher);
	int calls;

	prefetcher->window = U32_MAX;
	for (calls = *turn % 7 ? 1 : 4 * PAGELAB_MAX_GUESSES; calls; calls--, ++*turn) {
		long first = firsts[*turn % ARRAY_SIZE(firsts)];

		pagelab_would_show(prefetcher, first);
		pagelab_prefetch(prefetcher, first, strides[*turn % ARRAY_SIZE(strides)],
				 calls > 1 ? 1 : counts[*turn % ARRAY_SIZE(counts)]);
	}
}

/* There is no fault to read for, and it wants everything kept. */
static u32 reckless_expected(struct pagelab_prefetcher *prefetcher)
{
	pagelab_prefetch(prefetcher, 0, 1, U32_MAX);
	return U32_MAX;
}

static const struct pagelab_prefetcher_type reckless = {
	.name		= "reckless",
	.description	= "asks for too many pages, and for pages that do not exist",
	.state_size	= sizeof(u32),
	.fault		= reckless_fault,
	.expected	= reckless_expected,
};
PAGELAB_PREFETCHER(reckless);
