// SPDX-License-Identifier: GPL-2.0
/*
 * A priority queue of pages, for policies.
 *
 * It is a treap whose weights are hashes of the keys.  Unlike an rbtree, that
 * needs no parent pointer, so a node fits where a list_head does.
 */
#include "core/replace/replace.h"

static bool heavier(const struct pagelab_page *a, const struct pagelab_page *b)
{
	return pagelab_mix(a->key) > pagelab_mix(b->key);
}

static struct pagelab_page **toward(struct pagelab_page *node, const struct pagelab_page *page)
{
	return &node->child[page->key > node->key];
}

void pagelab_rank(struct pagelab_ranking *ranking, struct pagelab_page *page)
{
	struct pagelab_page **side[2] = { &page->child[0], &page->child[1] };
	struct pagelab_page **link = &ranking->root, *rest;

	while (*link && heavier(*link, page))
		link = toward(*link, page);

	/* Split the subtree that was here around the new key. */
	for (rest = *link; rest;) {
		bool greater = rest->key >= page->key;

		*side[greater] = rest;
		side[greater] = &rest->child[!greater];
		rest = rest->child[!greater];
	}
	*side[0] = NULL;
	*side[1] = NULL;
	*link = page;
}
EXPORT_SYMBOL_GPL(pagelab_rank);

bool pagelab_unrank(struct pagelab_ranking *ranking, struct pagelab_page *page)
{
	struct pagelab_page *half[2] = { page->child[0], page->child[1] };
	struct pagelab_page **link = &ranking->root;

	while (*link && *link != page)
		link = toward(*link, page);
	if (!*link)
		return false;

	/* Zip its two subtrees together. */
	while (half[0] && half[1]) {
		bool up = heavier(half[1], half[0]);

		*link = half[up];
		link = &half[up]->child[!up];
		half[up] = *link;
	}
	*link = half[0] ?: half[1];
	return true;
}
EXPORT_SYMBOL_GPL(pagelab_unrank);

struct pagelab_page *pagelab_lowest(const struct pagelab_ranking *ranking)
{
	struct pagelab_page *page = ranking->root;

	while (page && page->child[0])
		page = page->child[0];
	return page;
}
EXPORT_SYMBOL_GPL(pagelab_lowest);
