// SPDX-License-Identifier: GPL-2.0
/* Setting up a pool, and taking it down. */
#include <linux/slab.h>
#include <linux/string.h>

#include "core/entry/entry.h"
#include "core/replace/registry.h"
#include "core/replace/replace.h"
#include "core/settings/settings.h"

#define DEFAULT_POLICY		"two-handed"
#define DEFAULT_PREFETCHER	"streams"

int pagelab_pool_init(struct pagelab_pool *pool, const char *name, enum pagelab_mode mode,
		      u32 frames, struct pagelab_store *store)
{
	u32 *given = pool->given;
	int i;

	mutex_init(&pool->lock);
	snprintf(pool->name, sizeof(pool->name), "%s", name);
	pool->mode = mode;
	pool->store = store;
	pool->limit = frames;
	pool->daemon.asleep = true;
	pool->sampler.allowance = U64_MAX;
	xa_init(&pool->regions);
	INIT_LIST_HEAD(&pool->cache);
	INIT_LIST_HEAD(&pool->prefetched);
	INIT_LIST_HEAD(&pool->running);
	INIT_LIST_HEAD(&pool->borrowers);
	INIT_LIST_HEAD(&pool->files);
	INIT_LIST_HEAD(&pool->io.ready);
	INIT_LIST_HEAD(&pool->load.suspended);

	for (i = 0; i < PAGELAB_NR_SETTINGS; i++)
		given[i] = pagelab_settings[i].spec.initial;
	given[PAGELAB_SET_FRAMES] = frames;
	given[PAGELAB_SET_POLICY] = pagelab_registry_find(DEFAULT_POLICY);
	given[PAGELAB_SET_PREFETCH] = pagelab_registry_find_in(PAGELAB_PREFETCHERS, DEFAULT_PREFETCHER);
	if (!pagelab_machine_has_reference_bits())
		given[PAGELAB_SET_SAMPLING] = PAGELAB_SOFTWARE;
	/* The textbook has no quotas until it is asked for them. */
	while (mode != PAGELAB_LIVE && pagelab_allocations[given[PAGELAB_SET_ALLOCATION]]->claim)
		given[PAGELAB_SET_ALLOCATION]++;
	pagelab_settings_resolve(pool);

	pool->random = given[PAGELAB_SET_SEED];
	pool->allocation = pagelab_allocations[given[PAGELAB_SET_ALLOCATION]];
	/* Both are built in, so there is no module to let go of if this fails. */
	if (!pagelab_registry_get(given[PAGELAB_SET_POLICY], &pool->policy) ||
	    !pagelab_registry_get_in(PAGELAB_PREFETCHERS, given[PAGELAB_SET_PREFETCH],
				     &pool->prefetcher))
		return -ENOENT;
	return pagelab_policy_switch(pool, &pool->policy, !pool->allocation->claim);
}

void pagelab_pool_exit(struct pagelab_pool *pool)
{
	VM_WARN_ON_ONCE(pool->nr_unfreed || pool->used || pool->io.nr);

	kfree(pool->io.spare);
	kvfree(pool->shared_policy);
	pagelab_registry_put(&pool->policy);
	pagelab_registry_put(&pool->prefetcher);
	xa_destroy(&pool->regions);
	mutex_destroy(&pool->lock);
}
