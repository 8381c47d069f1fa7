// SPDX-License-Identifier: GPL-2.0
/*
 * WSClock (Carr and Hennessy, 1981): a clock that spares the working set.
 *
 * The hand evicts a clean page that is older than the window.  It starts writing a
 * dirty one, and moves on.  If a turn finds nothing to evict, it takes the first
 * page that it wrote, or else the first that was unreferenced and clean, or else
 * the page under the hand.  The list is the ring, as in clock.c.
 */
#include <pagelab/policy.h>

/*
 * While the working set does not fit, every fault would cost a whole turn.  So a
 * turn in vain is followed by one plain clock eviction for this many pages.
 */
#define PAGES_PER_REST	32

enum { MAX_WRITES };

/* @steps are those of a turn that had to stop part of the way round. */
struct wsclock {
	u32 resting;
	u32 steps;
};

static void wsclock_insert(struct pagelab_policy *policy, struct pagelab_page *page)
{
	list_add_tail(&page->link, &policy->pages);
}

static struct pagelab_page *wsclock_victim(struct pagelab_policy *policy)
{
	struct pagelab_page *page, *written = NULL, *clean = NULL;
	struct wsclock *wsclock = pagelab_state(policy);
	u32 steps = wsclock->steps, writes = 0;

	wsclock->steps = 0;
	for (; steps < policy->resident && writes < policy->tunables[MAX_WRITES]; steps++) {
		if (!pagelab_may_scan(policy)) {
			wsclock->steps = written ? 0 : steps;
			return written;
		}
		page = pagelab_first(&policy->pages);
		list_move_tail(&page->link, &policy->pages);

		if (pagelab_test_and_clear_referenced(page))
			continue;
		if (wsclock->resting) {
			wsclock->resting--;
			return page;
		}

		if (pagelab_in_working_set(page)) {
			if (!clean && !pagelab_dirty(page))
				clean = page;
		} else if (!pagelab_dirty(page)) {
			return page;
		} else if (pagelab_clean(page)) {
			written = written ?: page;
			writes++;
		}
	}

	if (!written)
		wsclock->resting = policy->resident / PAGES_PER_REST;
	page = written ?: clean ?: pagelab_first(&policy->pages);
	list_rotate_to_front(&page->link, &policy->pages);
	return page;
}

static void wsclock_label(struct pagelab_policy *policy, struct pagelab_page *page,
			  char label[PAGELAB_LABEL_SIZE])
{
	snprintf(label, PAGELAB_LABEL_SIZE, "%s%s", pagelab_in_working_set(page) ? "" : "old",
		 page == pagelab_first(&policy->pages) ? "<" : "");
}

static const struct pagelab_policy_type wsclock = {
	.name		= "wsclock",
	.description	= "a clock that evicts pages older than the window, writing dirty ones first",
	.state_size	= sizeof(struct wsclock),
	.tunables	= {
		[MAX_WRITES] = { "writes", "pages", 1, 4096, 32,
				 "the most writes started in the search for one victim" },
	},
	.insert		= wsclock_insert,
	.victim		= wsclock_victim,
	.label		= wsclock_label,
};
PAGELAB_POLICY(wsclock);
