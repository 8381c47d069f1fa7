/* SPDX-License-Identifier: GPL-2.0 */
/* Circular, doubly linked lists. */
#ifndef PAGELAB_SIM_LINUX_LIST_H
#define PAGELAB_SIM_LINUX_LIST_H

#include <linux/compiler.h>
#include <linux/types.h>

#define LIST_HEAD_INIT(name)	{ &(name), &(name) }
#define LIST_HEAD(name)		struct list_head name = LIST_HEAD_INIT(name)

static inline void INIT_LIST_HEAD(struct list_head *head)
{
	head->next = head;
	head->prev = head;
}

static inline bool list_empty(const struct list_head *head)
{
	return head->next == head;
}

static inline bool list_is_head(const struct list_head *node, const struct list_head *head)
{
	return node == head;
}

static inline bool list_is_first(const struct list_head *node, const struct list_head *head)
{
	return node->prev == head;
}

static inline bool list_is_last(const struct list_head *node, const struct list_head *head)
{
	return node->next == head;
}

static inline bool list_is_singular(const struct list_head *head)
{
	return !list_empty(head) && head->next == head->prev;
}

static inline void __list_join(struct list_head *left, struct list_head *right)
{
	left->next = right;
	right->prev = left;
}

/* Put the chain from @first to @last between two neighbours. */
static inline void __list_insert(struct list_head *left, struct list_head *first,
				 struct list_head *last, struct list_head *right)
{
	__list_join(left, first);
	__list_join(last, right);
}

static inline void list_add(struct list_head *node, struct list_head *head)
{
	__list_insert(head, node, node, head->next);
}

static inline void list_add_tail(struct list_head *node, struct list_head *head)
{
	__list_insert(head->prev, node, node, head);
}

/* As in the kernel, following a deleted node's links is a crash. */
static inline void list_del(struct list_head *node)
{
	__list_join(node->prev, node->next);
	node->next = (struct list_head *)0x100;
	node->prev = (struct list_head *)0x200;
}

static inline void list_del_init(struct list_head *node)
{
	list_del(node);
	INIT_LIST_HEAD(node);
}

static inline void list_move(struct list_head *node, struct list_head *head)
{
	list_del(node);
	list_add(node, head);
}

static inline void list_move_tail(struct list_head *node, struct list_head *head)
{
	list_del(node);
	list_add_tail(node, head);
}

static inline void list_replace(struct list_head *old, struct list_head *node)
{
	__list_insert(old->prev, node, node, old->next);
}

static inline void list_replace_init(struct list_head *old, struct list_head *node)
{
	list_add(node, old);
	list_del_init(old);
}

static inline void list_rotate_left(struct list_head *head)
{
	if (!list_empty(head))
		list_move_tail(head->next, head);
}

static inline void list_rotate_to_front(struct list_head *node, struct list_head *head)
{
	list_move_tail(head, node);
}

static inline void list_bulk_move_tail(struct list_head *head, struct list_head *first,
				       struct list_head *last)
{
	__list_join(first->prev, last->next);
	__list_insert(head->prev, first, last, head);
}

static inline void list_splice(const struct list_head *list, struct list_head *head)
{
	if (!list_empty(list))
		__list_insert(head, list->next, list->prev, head->next);
}

static inline void list_splice_tail(const struct list_head *list, struct list_head *head)
{
	list_splice(list, head->prev);
}

static inline void list_splice_init(struct list_head *list, struct list_head *head)
{
	list_splice(list, head);
	INIT_LIST_HEAD(list);
}

static inline void list_splice_tail_init(struct list_head *list, struct list_head *head)
{
	list_splice_init(list, head->prev);
}

#define list_entry(node, type, member)		container_of(node, type, member)
#define list_first_entry(head, type, member)	list_entry((head)->next, type, member)
#define list_last_entry(head, type, member)	list_entry((head)->prev, type, member)
#define list_next_entry(pos, member)	list_first_entry(&(pos)->member, typeof(*(pos)), member)
#define list_prev_entry(pos, member)	list_last_entry(&(pos)->member, typeof(*(pos)), member)
#define list_entry_is_head(pos, head, member) \
	((char *)(pos) + offsetof(typeof(*(pos)), member) == (char *)(head))
#define list_first_entry_or_null(head, type, member) \
	(list_empty(head) ? NULL : list_first_entry(head, type, member))

#define list_for_each(pos, head) \
	for (pos = (head)->next; pos != (head); pos = pos->next)
#define list_for_each_prev(pos, head) \
	for (pos = (head)->prev; pos != (head); pos = pos->prev)
#define list_for_each_safe(pos, ahead, head) \
	for (pos = (head)->next; ahead = pos->next, pos != (head); pos = ahead)

#define __list_walk(pos, start, step, head, member) \
	for (pos = (start); !list_entry_is_head(pos, head, member); pos = step(pos, member))
#define __list_walk_safe(pos, ahead, start, step, head, member)				\
	for (pos = (start);								\
	     !list_entry_is_head(pos, head, member) && (ahead = step(pos, member), true); \
	     pos = ahead)

#define list_for_each_entry(pos, head, member)					\
	__list_walk(pos, list_first_entry(head, typeof(*(pos)), member),	\
		    list_next_entry, head, member)
#define list_for_each_entry_reverse(pos, head, member)				\
	__list_walk(pos, list_last_entry(head, typeof(*(pos)), member),		\
		    list_prev_entry, head, member)
#define list_for_each_entry_from(pos, head, member) \
	__list_walk(pos, pos, list_next_entry, head, member)
#define list_for_each_entry_continue(pos, head, member) \
	__list_walk(pos, list_next_entry(pos, member), list_next_entry, head, member)
#define list_for_each_entry_safe(pos, ahead, head, member)				\
	__list_walk_safe(pos, ahead, list_first_entry(head, typeof(*(pos)), member),	\
			 list_next_entry, head, member)
#define list_for_each_entry_safe_reverse(pos, ahead, head, member)			\
	__list_walk_safe(pos, ahead, list_last_entry(head, typeof(*(pos)), member),	\
			 list_prev_entry, head, member)

#endif
