// SPDX-License-Identifier: GPL-2.0
/*
 * The second-chance list of VAX/VMS, a machine with no reference bit.
 *
 *   new --> [ mapped: FIFO ] --unmap--> [ unmapped: LRU ] --> evicted
 *            ^                               |
 *            +------ a fault, without I/O ---+
 */
#include <pagelab/policy.h>

enum { MAX_MAPPED, SHOW_WRITES };
enum { MAPPED, UNMAPPED };

/* The mapped pages are on policy->pages. */
struct lists {
	struct list_head unmapped;
	u32 nr_mapped;
};

static void vms_init(struct pagelab_policy *policy)
{
	struct lists *lists = pagelab_state(policy);

	INIT_LIST_HEAD(&lists->unmapped);
}

static u32 max_mapped(const struct pagelab_policy *policy)
{
	if (policy->tunables[MAX_MAPPED] != PAGELAB_AUTO)
		return policy->tunables[MAX_MAPPED];
	return max(policy->frames - DIV_ROUND_UP(policy->frames, 4), 1U);
}

static void vms_insert(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct lists *lists = pagelab_state(policy);

	page->list = MAPPED;
	list_add_tail(&page->link, &policy->pages);

	for (lists->nr_mapped++; lists->nr_mapped > max_mapped(policy); lists->nr_mapped--) {
		struct pagelab_page *oldest = pagelab_first(&policy->pages);

		oldest->list = UNMAPPED;
		list_move_tail(&oldest->link, &lists->unmapped);
		pagelab_watch(oldest);
		/* Asking is enough: "pagelab record" reads the answer from a tracepoint. */
		if (policy->tunables[SHOW_WRITES])
			pagelab_test_and_clear_modified(oldest);
	}
}

static void vms_remove(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct lists *lists = pagelab_state(policy);

	if (page->list == MAPPED)
		lists->nr_mapped--;
	list_del(&page->link);
}

static void vms_used(struct pagelab_policy *policy, struct pagelab_page *page)
{
	/* A VAX would not have noticed. */
	if (page->list == MAPPED)
		return;
	vms_remove(policy, page);
	vms_insert(policy, page);
}

static struct pagelab_page *vms_victim(struct pagelab_policy *policy)
{
	struct lists *lists = pagelab_state(policy);

	return pagelab_first(list_empty(&lists->unmapped) ? &policy->pages : &lists->unmapped);
}

static void vms_label(struct pagelab_policy *policy, struct pagelab_page *page,
		      char label[PAGELAB_LABEL_SIZE])
{
	snprintf(label, PAGELAB_LABEL_SIZE, "%s", page->list == MAPPED ? "1st" : "2nd");
}

static const struct pagelab_policy_type second_chance_list = {
	.name		= "second-chance-list",
	.description	= "a FIFO of mapped pages overflows onto an LRU list of unmapped ones",
	.state_size	= sizeof(struct lists),
	.tunables	= {
		[MAX_MAPPED] = { "mapped", "pages", 1, PAGELAB_AUTO - 1, PAGELAB_AUTO,
				 "the length of the FIFO; auto is three quarters of the frames" },
		[SHOW_WRITES] = { "show_writes", "", 0, 1, 0,
				  "trace pagelab_modified for each page that leaves the FIFO written" },
	},
	.init		= vms_init,
	.insert		= vms_insert,
	.used		= vms_used,
	.victim		= vms_victim,
	.remove		= vms_remove,
	.label		= vms_label,
};
PAGELAB_POLICY(second_chance_list);
