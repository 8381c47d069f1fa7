// SPDX-License-Identifier: GPL-2.0
/* Every setting: its range and default, and what changing it does. */
#include "allocation/schemes.h"
#include "core/prefetch/prefetch.h"
#include "core/quota/quota.h"
#include "core/reclaim/reclaim.h"
#include "core/replace/registry.h"
#include "core/replace/replace.h"
#include "core/settings/settings.h"

#define MANY	((u32)PAGELAB_MAX_PAGES)
#define AUTO	PAGELAB_AUTO
#define HOUR	3600000

/* The first is the default. */
const struct pagelab_allocation *const pagelab_allocations[PAGELAB_NR_ALLOCATIONS] = {
	&pagelab_allocate_pff,
	&pagelab_allocate_global,
	&pagelab_allocate_equal,
	&pagelab_allocate_proportional,
	&pagelab_allocate_priority,
	&pagelab_allocate_working_set,
	&pagelab_allocate_miss_ratio,
};

static bool registered_name(enum pagelab_registry which, u32 n, char word[PAGELAB_NAME_SIZE])
{
	struct pagelab_registration entry;

	if (!pagelab_registry_get_in(which, n, &entry))
		return false;
	snprintf(word, PAGELAB_NAME_SIZE, "%s", entry.name);
	pagelab_registry_put(&entry);
	return true;
}

static bool policy_name(u32 n, char word[PAGELAB_NAME_SIZE])
{
	return registered_name(PAGELAB_POLICIES, n, word);
}

static bool prefetcher_name(u32 n, char word[PAGELAB_NAME_SIZE])
{
	return registered_name(PAGELAB_PREFETCHERS, n, word);
}

static bool allocation_name(u32 n, char word[PAGELAB_NAME_SIZE])
{
	snprintf(word, PAGELAB_NAME_SIZE, "%s", pagelab_allocations[n]->name);
	return true;
}

static bool sampling_name(u32 n, char word[PAGELAB_NAME_SIZE])
{
	snprintf(word, PAGELAB_NAME_SIZE, "%s", n == PAGELAB_HARDWARE ? "hardware" : "software");
	return true;
}

/* May drop the lock. */
static u32 count_pinned(struct pagelab_pool *pool)
{
	struct pagelab_region *region;
	struct pagelab_page *page;
	unsigned long id, index;
	u32 pinned = 0;

	xa_for_each(&pool->regions, id, region) {
		pagelab_region_get(region);
		pagelab_for_each_resident(region, index, page, 0, PAGELAB_LAST_PAGE) {
			pinned += page->state == PAGELAB_LOCKED ||
				  (pagelab_mappable(page) && pagelab_machine_pinned(page));
			pagelab_pace(pool, 1);
		}
		pagelab_region_put(region);
	}
	return pinned;
}

static void set_limit(struct pagelab_pool *pool, u32 frames)
{
	pool->limit = frames;
	pagelab_settings_resolve(pool);
	pagelab_balance(pool);
}

/* Shrinking evicts at once, and may drop the lock.  If it cannot finish, the old limit returns. */
static int apply_frames(struct pagelab_pool *pool, u32 frames, struct pagelab_message *why)
{
	u32 pinned = frames < pool->used ? count_pinned(pool) : 0, old = pool->limit;
	u64 guaranteed = pagelab_guaranteed(pool, NULL);
	int err;

	if (frames < pagelab_min_frames(pool))
		return pagelab_refuse(why, -ERANGE, "frames cannot be %u: one instruction can need %u",
				      frames, PAGELAB_MIN_FRAMES);
	if (frames < old && guaranteed && guaranteed + pagelab_min_frames(pool) > frames)
		return pagelab_refuse(why, -EBUSY,
				      "frames cannot be %u: minimums and locked pages take %llu",
				      frames, (unsigned long long)guaranteed);
	if (pinned > frames)
		return pagelab_refuse(why, -EBUSY, "frames cannot be %u: %u pages are pinned",
				      frames, pinned);

	set_limit(pool, frames);
	err = pagelab_shrink(pool);
	if (!err)
		return 0;
	set_limit(pool, old);
	return pagelab_refuse(why, err, "frames cannot be %u: %s", frames,
			      err == -ENOSPC ? "the store is full" :
			      err == -EIO ? "the store fails writes" :
			      err == -ENOBUFS ? "the machine has no memory for the store" :
			      err == -EBUSY ? "too many pages are pinned" : "interrupted");
}

static int apply_policy(struct pagelab_pool *pool, u32 n, struct pagelab_message *why)
{
	struct pagelab_registration entry;

	if (!pagelab_registry_get(n, &entry))
		return pagelab_refuse(why, -ENOENT, "that policy has just been unloaded");
	if (entry.serial != pool->policy.serial &&
	    pagelab_policy_switch(pool, &entry, !pool->allocation->claim)) {
		pagelab_registry_put(&entry);
		return pagelab_refuse(why, -ENOMEM, "no memory for that policy");
	}
	pagelab_registry_put(&pool->policy);
	pool->policy = entry;
	return 0;
}

static int apply_prefetch(struct pagelab_pool *pool, u32 n, struct pagelab_message *why)
{
	struct pagelab_registration entry;

	if (!pagelab_registry_get_in(PAGELAB_PREFETCHERS, n, &entry))
		return pagelab_refuse(why, -ENOENT, "that prefetcher has just been unloaded");
	pagelab_registry_put(&pool->prefetcher);
	pool->prefetcher = entry;
	pool->prefetcher_named = true;
	return 0;
}

static int apply_allocation(struct pagelab_pool *pool, u32 n, struct pagelab_message *why)
{
	const struct pagelab_allocation *allocation = pagelab_allocations[n];

	if (!allocation->claim != !pool->allocation->claim &&
	    pagelab_policy_switch(pool, &pool->policy, !allocation->claim))
		return pagelab_refuse(why, -ENOMEM, "no memory for that allocation");
	pool->allocation = allocation;
	return 0;
}

static int apply_seed(struct pagelab_pool *pool, u32 seed, struct pagelab_message *why)
{
	pool->random = seed;
	return 0;
}

static int apply_sampling(struct pagelab_pool *pool, u32 n, struct pagelab_message *why)
{
	struct pagelab_region *region;
	unsigned long id;

	if (n == PAGELAB_HARDWARE && !pagelab_machine_has_reference_bits())
		return pagelab_refuse(why, -EOPNOTSUPP,
				      "sampling cannot be 'hardware' on this kernel: it takes software");
	if (n == pagelab_setting(pool, SAMPLING) || !pagelab_is_live(pool))
		return 0;

	xa_for_each(&pool->regions, id, region) {
		pagelab_survey_dismiss(region);
		region->usage.probes = (struct pagelab_probes){};
	}
	return 0;
}

static int apply_window(struct pagelab_pool *pool, u32 window, struct pagelab_message *why)
{
	struct pagelab_region *region;
	unsigned long id;

	/* A tick cannot be much shorter than the kernel's timer tick. */
	if (pagelab_is_live(pool) && window < 50)
		return pagelab_refuse(why, -ERANGE,
				      "window cannot be %u: a live pool takes 50 to %u ms, or auto",
				      window, HOUR);

	pool->given[PAGELAB_SET_WINDOW] = window;
	pagelab_settings_resolve(pool);
	pagelab_timer_start(&pool->timer, pool, pagelab_now(pool));
	xa_for_each(&pool->regions, id, region)
		pagelab_timer_start(&region->timer, pool, region->references);
	return 0;
}

static int apply_region_min(struct pagelab_pool *pool, u32 least, struct pagelab_message *why)
{
	u32 nr = max(pool->nr_regions, 1U);

	if (least != AUTO && (u64)least * nr > pool->limit)
		return pagelab_refuse(why, -ENOSPC,
				      "region_min cannot be %u: %u frames allow %u for each region",
				      least, pool->limit, pool->limit / nr);
	return 0;
}

#define SETTING(id, name, unit, min, max, initial, help, ...)			\
	[PAGELAB_SET_##id] = { .spec = { name, unit, min, max, initial, help }, ##__VA_ARGS__ }

/* A pool that is not live counts a reference as a millisecond. */
const struct pagelab_setting pagelab_settings[PAGELAB_NR_SETTINGS] = {
	SETTING(FRAMES, "frames", "frames", 1, MANY, 1024,
		"the most pages that the pool holds in memory", .apply = apply_frames),
	SETTING(PRESET, "preset", "", 0, 3, 0, "settings that imitate a real system",
		.choice = pagelab_preset_name),
	SETTING(POLICY, "policy", "", 0, PAGELAB_MAX_POLICIES - 1, 0, "which page leaves",
		.choice = policy_name, .apply = apply_policy, .convert = pagelab_policy_hand_over),
	SETTING(ALLOCATION, "allocation", "", 0, PAGELAB_NR_ALLOCATIONS - 1, 0,
		"how regions share the frames", .choice = allocation_name, .apply = apply_allocation,
		.convert = pagelab_policy_hand_over),
	SETTING(PUBLIC, "public", "", 0, 1, 0, "let users other than root join and read the pool"),
	SETTING(SEED, "seed", "", 0, AUTO - 1, 1, "seeds the policy's random numbers",
		.apply = apply_seed),

	SETTING(SAMPLING, "sampling", "", 0, 1, PAGELAB_HARDWARE,
		"read reference bits, or emulate them with minor faults",
		.choice = sampling_name, .apply = apply_sampling, .convert = pagelab_mark_exposed),
	SETTING(SAMPLE_RATE, "sample_rate", "pages", 0, 4096, 16,
		"reference bits read for each fault, for policies that are told of uses"),
	SETTING(SAMPLING_SHARE, "sampling_share", "percent", 1, 100, 20,
		"of one CPU's time for software sampling, a tenth of it for hardware; 100: no bound"),
	SETTING(WINDOW, "window", "ms", 1, HOUR, AUTO,
		"the working set is what was used in this time", .apply = apply_window),
	SETTING(PERIOD, "period", "references", 1, MANY, AUTO,
		"how often an exact pool's policy gets a tick"),

	SETTING(RESERVE, "reserve", "", 0, 1, 0,
		"a simulated or exact pool evicts ahead of need, as a live one always does"),
	SETTING(LOTSFREE, "lotsfree", "frames", 0, MANY, AUTO,
		"with fewer available, the daemon scans"),
	SETTING(DESFREE, "desfree", "frames", 0, MANY, AUTO,
		"with fewer available, it runs 100 times a second"),
	SETTING(MINFREE, "minfree", "frames", 0, MANY, AUTO,
		"with fewer available, every fault wakes it"),
	SETTING(SLOWSCAN, "slowscan", "pages/s", 0, MANY, AUTO, "its scan rate at lotsfree"),
	SETTING(FASTSCAN, "fastscan", "pages/s", 0, MANY, AUTO, "its scan rate with none available"),
	SETTING(HANDSPREAD, "handspread", "frames", 0, MANY, AUTO,
		"the distance between the hands of the two-handed clock"),
	SETTING(CLEAN_IDLE, "clean_idle", "", 0, 1, 0,
		"write unused dirty pages while the store is idle"),
	SETTING(SHARE_LIMIT, "share_limit", "mappings", 0, MANY, 8,
		"skip pages that are mapped more often than this; 0 skips none"),
	SETTING(PRIORITY_PAGING, "priority_paging", "", 0, 1, 0,
		"evict the pages of file regions before any others"),

	SETTING(LEND, "lend", "", 0, 1, 1, "let a region pass its quota while frames are free"),
	SETTING(PFF_LOW, "pff_low", "faults/s", 0, MANY, 2, "below this rate, a quota shrinks"),
	SETTING(PFF_HIGH, "pff_high", "faults/s", 0, MANY, 10, "above this rate, a quota grows"),
	SETTING(REGION_MIN, "region_min", "frames", 0, MANY, AUTO,
		"the minimum of a region that has none of its own", .apply = apply_region_min),
	SETTING(REGION_MAX, "region_max", "frames", 1, MANY, AUTO,
		"the maximum of a region that has none of its own"),
	SETTING(TRIM, "trim", "", 0, 1, AUTO,
		"when frames are short, take unused pages from regions; auto: those with limits"),

	SETTING(LOAD_CONTROL, "load_control", "", 0, 1, 0, "suspend regions to stop thrashing"),
	SETTING(QUANTUM, "quantum", "ms", 1, MANY, AUTO, "how often suspended regions get a turn"),
	SETTING(SWAP_AFTER, "swap_after", "ms", 1, MANY, 30000,
		"load control swaps out idle regions after a shortage this long"),

	SETTING(PREFETCH, "prefetch", "", 0, PAGELAB_MAX_POLICIES - 1, 0,
		"which pages are read before they fault", .choice = prefetcher_name,
		.apply = apply_prefetch, .convert = pagelab_prefetcher_convert),
	SETTING(CLUSTER, "cluster", "pages", 1, 256, AUTO,
		"the most pages read for one fault; 1 turns prefetch off"),
	SETTING(IO_DEPTH, "io_depth", "requests", 1, 256, 16, "the most in flight to one store"),
	SETTING(POLL, "poll", "microseconds", 0, 10000, 500,
		"a fault spins this long for its read, if the CPU has no other work"),
	SETTING(FAULT_TIMEOUT, "fault_timeout", "ms", 200, HOUR, 2000,
		"a fault fails when no frame could be freed for this long"),
};

const struct pagelab_setting pagelab_limits[PAGELAB_NR_LIMITS] = {
	[PAGELAB_LIMIT_MIN] = { .spec = { "min", "frames", 1, MANY, AUTO,
		"resident pages that other regions cannot take" } },
	[PAGELAB_LIMIT_MAX] = { .spec = { "max", "frames", 1, MANY, AUTO,
		"with this many resident, it replaces its own pages" } },
	[PAGELAB_LIMIT_PRIORITY] = { .spec = { "priority", "", 1, 10000, 100,
		"its weight for allocation=priority; the lowest is suspended first" } },
};
