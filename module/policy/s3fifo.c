// SPDX-License-Identifier: GPL-2.0
/*
 * S3-FIFO (Yang, Zhang, Qiu, Yue and Rashmi, SOSP 2023): three FIFO queues.
 *
 * Most pages are used only once, so a small queue sees them off quickly.
 *
 *	                         used              +--- used: one use less ---+
 *	new --> [ small ] ---------------------+   v                          |
 *	            | not used                 +--> [ main ] -----------------+--> evicted
 *	            +--> [ ghosts ] -- fault --+
 */
#include <pagelab/policy.h>

#define MAX_USES	3

enum { SMALL_SHARE, PROMOTE };
enum queue { SMALL, MAIN, GHOSTS, NR_QUEUES };

struct s3fifo {
	struct list_head queues[NR_QUEUES];
	u32 length[NR_QUEUES];
};

static void s3fifo_init(struct pagelab_policy *policy)
{
	struct s3fifo *s3 = pagelab_state(policy);
	enum queue queue;

	for (queue = 0; queue < NR_QUEUES; queue++)
		INIT_LIST_HEAD(&s3->queues[queue]);
}

static void enqueue(struct s3fifo *s3, struct pagelab_page *page, enum queue queue)
{
	page->list = queue;
	page->count = 0;
	list_add_tail(&page->link, &s3->queues[queue]);
	s3->length[queue]++;
}

static void dequeue(struct s3fifo *s3, struct pagelab_page *page)
{
	s3->length[page->list]--;
	list_del(&page->link);
}

static u32 small_size(const struct pagelab_policy *policy)
{
	return max_t(u32, div_u64((u64)policy->frames * policy->tunables[SMALL_SHARE], 100), 1);
}

static void s3fifo_insert(struct pagelab_policy *policy, struct pagelab_page *page)
{
	u32 main_size = policy->frames - small_size(policy);
	struct s3fifo *s3 = pagelab_state(policy);

	if (pagelab_is_ghost(page)) {
		dequeue(s3, page);
		enqueue(s3, page, MAIN);
	} else {
		enqueue(s3, page, SMALL);
	}

	while (s3->length[GHOSTS] > main_size) {
		struct pagelab_page *ghost = pagelab_first(&s3->queues[GHOSTS]);

		dequeue(s3, ghost);
		pagelab_forget(ghost);
	}
}

static void s3fifo_used(struct pagelab_policy *policy, struct pagelab_page *page)
{
	if (page->count < MAX_USES)
		page->count++;
}

static struct pagelab_page *s3fifo_victim(struct pagelab_policy *policy)
{
	struct s3fifo *s3 = pagelab_state(policy);
	struct pagelab_page *page;

	if (s3->length[SMALL] >= small_size(policy) || !s3->length[MAIN]) {
		while (s3->length[SMALL]) {
			page = pagelab_first(&s3->queues[SMALL]);
			if (page->count < policy->tunables[PROMOTE])
				return page;
			if (!pagelab_may_scan(policy))
				return NULL;
			dequeue(s3, page);
			enqueue(s3, page, MAIN);
		}
	}

	while ((page = pagelab_first(&s3->queues[MAIN]))->count) {
		if (!pagelab_may_scan(policy))
			return NULL;
		page->count--;
		list_move_tail(&page->link, &s3->queues[MAIN]);
	}
	return page;
}

static bool s3fifo_evict(struct pagelab_policy *policy, struct pagelab_page *page)
{
	struct s3fifo *s3 = pagelab_state(policy);

	dequeue(s3, page);
	if (page->list == MAIN)
		return false;
	enqueue(s3, page, GHOSTS);
	return true;
}

static void s3fifo_remove(struct pagelab_policy *policy, struct pagelab_page *page)
{
	dequeue(pagelab_state(policy), page);
}

static void s3fifo_label(struct pagelab_policy *policy, struct pagelab_page *page,
			 char label[PAGELAB_LABEL_SIZE])
{
	snprintf(label, PAGELAB_LABEL_SIZE, "%c%u", page->list == SMALL ? 'S' : 'M', page->count);
}

static const struct pagelab_policy_type s3fifo = {
	.name		= "s3fifo",
	.description	= "a small FIFO filters out pages used once; the rest enter a main FIFO",
	.state_size	= sizeof(struct s3fifo),
	.tunables	= {
		[SMALL_SHARE] = { "small", "percent", 1, 99, 10,
				  "the frames for the small queue, which gets at least one" },
		[PROMOTE] = { "promote", "uses", 1, MAX_USES, 2,
			      "the uses in the small queue that earn a place in the main one" },
	},
	.init		= s3fifo_init,
	.insert		= s3fifo_insert,
	.used		= s3fifo_used,
	.victim		= s3fifo_victim,
	.evict		= s3fifo_evict,
	.remove		= s3fifo_remove,
	.label		= s3fifo_label,
};
PAGELAB_POLICY(s3fifo);
