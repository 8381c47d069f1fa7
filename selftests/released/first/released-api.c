// SPDX-License-Identifier: GPL-2.0
/* FIFO, written to use every name in the first release's policy.h, with the type that it had. */
#include <pagelab/policy.h>

#define HAS_TYPE(name, type) \
	_Static_assert(__builtin_types_compatible_p(typeof(name), type), #name " has changed")

#define PAGE_FIELD(name)	(((struct pagelab_page *)0)->name)
#define POLICY_FIELD(name)	(((struct pagelab_policy *)0)->name)

HAS_TYPE(PAGE_FIELD(link), struct list_head);
HAS_TYPE(PAGE_FIELD(child[1]), struct pagelab_page *);
HAS_TYPE(PAGE_FIELD(key), u64);
HAS_TYPE(PAGE_FIELD(stamp), u32);
HAS_TYPE(PAGE_FIELD(count), u16);
HAS_TYPE(PAGE_FIELD(list), u8);
HAS_TYPE(PAGE_FIELD(mark), u8);
HAS_TYPE(POLICY_FIELD(pages), struct list_head);
HAS_TYPE(POLICY_FIELD(frames), u32);
HAS_TYPE(POLICY_FIELD(resident), u32);
HAS_TYPE(POLICY_FIELD(tunables), const u32 *);
_Static_assert(PAGELAB_MAX_TUNABLES >= 4 && PAGELAB_LABEL_SIZE >= 16, "a limit has shrunk");

/* Another type draws a warning, and the address has to resolve when the policy is loaded. */
#define USES(name, result, ...)					\
	static __attribute__((__used__)) result(*const uses_##name)(__VA_ARGS__) = name

USES(pagelab_first, struct pagelab_page *, struct list_head *);
USES(pagelab_last, struct pagelab_page *, struct list_head *);
USES(pagelab_referenced, bool, struct pagelab_page *);
USES(pagelab_test_and_clear_referenced, bool, struct pagelab_page *);
USES(pagelab_dirty, bool, struct pagelab_page *);
USES(pagelab_test_and_clear_modified, bool, struct pagelab_page *);
USES(pagelab_in_working_set, bool, const struct pagelab_page *);
USES(pagelab_clean, bool, struct pagelab_page *);
USES(pagelab_watch, void, struct pagelab_page *);
USES(pagelab_is_ghost, bool, const struct pagelab_page *);
USES(pagelab_forget, void, struct pagelab_page *);
USES(pagelab_page_id, u64, const struct pagelab_page *);
USES(pagelab_random, u32, struct pagelab_policy *, u32);
USES(pagelab_handspread, u32, const struct pagelab_policy *);
USES(pagelab_may_scan, bool, const struct pagelab_policy *);
USES(pagelab_register_policy, int, const struct pagelab_policy_type *, struct module *);
HAS_TYPE(pagelab_unregister_policy, void(const struct pagelab_policy_type *));

struct queue {
	struct pagelab_ranking arrivals;
	u64 next;
};

static void api_init(struct pagelab_policy *policy)
{
	struct queue *queue = pagelab_state(policy);

	queue->next = 1;
}

static void api_insert(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct queue *queue = pagelab_state(policy);

	page->key = queue->next++;
	pagelab_rank(&queue->arrivals, page);
}

static struct pagelab_page *api_victim(struct pagelab_policy *policy)
{
	struct queue *queue = pagelab_state(policy);

	return policy->tunables[0] == PAGELAB_AUTO ? pagelab_lowest(&queue->arrivals) : NULL;
}

static void api_remove(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct queue *queue = pagelab_state(policy);

	pagelab_unrank(&queue->arrivals, page);
}

static bool api_evict(struct pagelab_policy *policy, struct pagelab_page *page)
{
	api_remove(policy, page);
	return false;
}

static void api_ignore(struct pagelab_policy *policy, struct pagelab_page *page)
{
}

static void api_tick(struct pagelab_policy *policy)
{
}

static void api_label(struct pagelab_policy *policy, struct pagelab_page *page,
		      char label[PAGELAB_LABEL_SIZE])
{
	snprintf(label, PAGELAB_LABEL_SIZE, "#%llu", page->key);
}

static const struct pagelab_policy_type api = {
	.name		= "api",
	.description	= "FIFO through the whole of the first release's interface",
	.state_size	= sizeof(struct queue),
	.tunables	= {
		{ .name = "idle", .unit = "pages", .min = 0, .max = 9, .initial = PAGELAB_AUTO,
		  .help = "unless this is auto, it names no victim" },
	},
	.settle		= true,
	.init		= api_init,
	.miss		= api_ignore,
	.insert		= api_insert,
	.used		= api_ignore,
	.victim		= api_victim,
	.evict		= api_evict,
	.remove		= api_remove,
	.tick		= api_tick,
	.label		= api_label,
};
PAGELAB_POLICY(api);
