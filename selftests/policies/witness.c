// SPDX-License-Identifier: GPL-2.0
/* FIFO that tells what it was told of the last pages that it met. */
#include <pagelab/policy.h>

#define LENGTH	128

static char missed[LENGTH], inserted[LENGTH], neighbours[LENGTH];

#ifdef __KERNEL__
module_param_string(missed, missed, LENGTH, 0444);
module_param_string(inserted, inserted, LENGTH, 0444);
module_param_string(neighbours, neighbours, LENGTH, 0444);
#endif

static void testify(char *text, const struct pagelab_access *access)
{
	snprintf(text, LENGTH, "%lu %lu %u %d %lu", access->address, access->mapping, access->thread,
		 access->write, access->ip);
}

static void witness_miss(struct pagelab_policy *policy, struct pagelab_page *page)
{
	testify(missed, pagelab_access(policy));
}

static void witness_insert(struct pagelab_policy *policy, struct pagelab_page *page)
{
	list_add_tail(&page->link, &policy->pages);
	testify(inserted, pagelab_access(policy));
	snprintf(neighbours, LENGTH, "%d%d%d%d%d", !!pagelab_neighbour(page, S32_MIN),
		 !!pagelab_neighbour(page, -2), !!pagelab_neighbour(page, -1),
		 !!pagelab_neighbour(page, 1), !!pagelab_neighbour(page, S32_MAX));
}

static struct pagelab_page *witness_victim(struct pagelab_policy *policy)
{
	return pagelab_first(&policy->pages);
}

static const struct pagelab_policy_type witness = {
	.name		= "witness",
	.description	= "FIFO that tells what it was told",
	.miss		= witness_miss,
	.insert		= witness_insert,
	.victim		= witness_victim,
};
PAGELAB_POLICY(witness);
