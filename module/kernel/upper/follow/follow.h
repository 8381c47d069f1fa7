/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Following: running code in a command's tasks after each exec and each call on memory.
 *
 * Tracepoints say when a task makes a system call, forks, execs or exits.  A probe cannot
 * sleep, and task_work_add() is not exported, but the last fput() of a file calls it.  So
 * each task holds a file, its ticket, for a probe to drop.  The ticket's ->release() then
 * runs in that task, after the call and before user mode or any signal handler.
 *
 * There is no supervisor that could die, and ptrace and seccomp are left to the program.
 */
#ifndef PAGELAB_KERNEL_UPPER_FOLLOW_H
#define PAGELAB_KERNEL_UPPER_FOLLOW_H

#include "kernel/upper/capture/capture.h"

/**
 * struct pagelab_job - one PAGELAB_CAPTURE
 * @ref: each of its tasks holds one
 * @release: for @ref
 * @account: pinned
 */
struct pagelab_job {
	struct kref ref;
	void (*release)(struct kref *ref);
	struct pagelab_account *account;
};

/**
 * struct pagelab_rule - what to do about one system call
 * @finish: is called after it
 * @matters: NULL, or tells from the arguments whether to call @finish
 * @populates: NULL, or tells whether Linux will fill a mapping that is then replaced
 */
struct pagelab_rule {
	pagelab_finish_fn *finish;
	bool (*matters)(const unsigned long *args);
	bool (*populates)(const unsigned long *args);
};

/**
 * struct pagelab_task - a task that is followed, or one in stock for the next fork
 * @node: in the table, or in the stock
 * @ref: each ticket holds one
 * @task: with a reference, or NULL while it is in stock
 * @job: that its next exec and its children belong to
 * @space: NULL until an exec; in stock, a blank one.  Others read it under RCU.
 * @spare: the blank space, if it turned out to need none
 * @ticket: NULL from when a probe drops it until it is released
 * @farewell: a second ticket, so that its end needs no allocation
 * @rule: for the call that is to be finished, or NULL
 * @call: that call
 * @populating: it counts in its space's ->populating
 * @has_execed: it has a new address space
 * @privileged: and that program is setuid, or the like
 * @rcu: others may pass it in the table until then
 *
 * Unless it says otherwise, only the task itself uses these.
 */
struct pagelab_task {
	struct hlist_node node;
	struct kref ref;
	struct task_struct *task;
	struct pagelab_job *job;
	struct pagelab_space *space, *spare;
	struct file *ticket, *farewell;

	const struct pagelab_rule *rule;
	struct pagelab_call call;
	bool populating;
	bool has_execed, privileged;
	struct rcu_head rcu;
};

/* probes.c */
int pagelab_follow_current(struct pagelab_account *account);
void pagelab_follow_exit(void);

/* task.c */
int pagelab_stock_fill(void);
void pagelab_stock_empty(void);
/* These do not sleep. */
struct pagelab_task *pagelab_task_start(struct task_struct *task, struct pagelab_job *job,
					struct pagelab_space *parent);
void pagelab_task_interrupt(struct pagelab_task *self);
void pagelab_task_end(struct pagelab_task *self);

/* table.c: none sleeps but the last. */
struct pagelab_task *pagelab_task_find(const struct task_struct *task);
struct pagelab_task *pagelab_task_current(void);
void pagelab_tasks_add(struct pagelab_task *followed);
void pagelab_tasks_remove(struct pagelab_task *followed);
unsigned int pagelab_tasks_count(void);
void pagelab_tasks_watch(void);
void pagelab_tasks_unwatch(void);

/* rules.c */
const struct pagelab_rule *pagelab_rule_for(unsigned long number);

#endif /* PAGELAB_KERNEL_UPPER_FOLLOW_H */
