// SPDX-License-Identifier: GPL-2.0
/* FIFO for the simulator, which breaks one rule of the policy interface on request. */
#include <pagelab/policy.h>
#include <pthread.h>

enum offence { NONE, NOT_RESIDENT, NOT_LOCKED };

static void prying_miss(struct pagelab_policy *policy, struct pagelab_page *page)
{
	if (policy->tunables[0] == NOT_RESIDENT)
		pagelab_referenced(page);
}

static void *ask(void *page)
{
	pagelab_referenced(page);
	return NULL;
}

static void prying_insert(struct pagelab_policy *policy, struct pagelab_page *page)
{
	pthread_t thread;

	list_add_tail(&page->link, &policy->pages);
	if (policy->tunables[0] == NOT_LOCKED && !pthread_create(&thread, NULL, ask, page))
		pthread_join(thread, NULL);
}

static struct pagelab_page *prying_victim(struct pagelab_policy *policy)
{
	return pagelab_first(&policy->pages);
}

static const struct pagelab_policy_type prying = {
	.name		= "prying",
	.description	= "asks about pages when it may not",
	.tunables	= { { "offence", "", NONE, NOT_LOCKED, NONE, "which rule it breaks" } },
	.miss		= prying_miss,
	.insert		= prying_insert,
	.victim		= prying_victim,
};

PAGELAB_POLICY(prying);
