// SPDX-License-Identifier: GPL-2.0
/*
 * A followed task's life, and its tickets.
 *
 * A child may make any call as soon as it runs, and the probe of its fork cannot
 * allocate.  So records are kept in stock, with their tickets.  A task that has forked
 * fills the stock before it can fork again.  The margin is for children that fork before
 * their parents have run, as after vfork(), and gives a worker time to step in.
 */
#include <linux/anon_inodes.h>
#include <linux/file.h>
#include <linux/module.h>
#include <linux/sched/task.h>
#include <linux/sched/task_stack.h>

#include <asm/syscall.h>

#include "kernel/upper/follow/follow.h"

#define STOCK_MARGIN	64

static HLIST_HEAD(stock);
static DEFINE_RAW_SPINLOCK(stock_lock);
static unsigned int stock_size;

static const struct file_operations ticket_fops;

static struct file *new_ticket(struct pagelab_task *followed)
{
	struct file *ticket = anon_inode_getfile("[pagelab]", &ticket_fops, followed, O_RDONLY);

	if (IS_ERR(ticket))
		return NULL;
	kref_get(&followed->ref);
	return ticket;
}

static void release_task_record(struct kref *ref)
{
	struct pagelab_task *followed = container_of(ref, struct pagelab_task, ref);

	pagelab_space_put(followed->space);
	pagelab_space_put(followed->spare);
	if (followed->task) {
		kref_put(&followed->job->ref, followed->job->release);
		put_task_struct(followed->task);
	}
	kfree_rcu(followed, rcu);
}

/* The record goes once they are released. */
static void drop_tickets(struct pagelab_task *followed)
{
	pagelab_task_interrupt(followed);
	if (followed->farewell)
		fput(followed->farewell);
}

static void put_in_stock(struct pagelab_task *blank)
{
	raw_spin_lock(&stock_lock);
	hlist_add_head(&blank->node, &stock);
	WRITE_ONCE(stock_size, stock_size + 1);
	raw_spin_unlock(&stock_lock);
}

static struct pagelab_task *take_from_stock(void)
{
	struct pagelab_task *blank;

	raw_spin_lock(&stock_lock);
	blank = hlist_entry_safe(stock.first, struct pagelab_task, node);
	if (blank) {
		hlist_del(&blank->node);
		WRITE_ONCE(stock_size, stock_size - 1);
	}
	raw_spin_unlock(&stock_lock);
	return blank;
}

static int add_to_stock(void)
{
	struct pagelab_task *blank = kzalloc(sizeof(*blank), GFP_KERNEL_ACCOUNT);
	bool whole;

	if (!blank)
		return -ENOMEM;
	kref_init(&blank->ref);
	blank->spare = pagelab_space_alloc();
	blank->ticket = new_ticket(blank);
	blank->farewell = new_ticket(blank);
	whole = blank->spare && blank->ticket && blank->farewell;
	if (whole)
		put_in_stock(blank);
	else
		drop_tickets(blank);
	kref_put(&blank->ref, release_task_record);
	return whole ? 0 : -ENOMEM;
}

static void trim_stock(unsigned int most)
{
	struct pagelab_task *blank;

	while (READ_ONCE(stock_size) > most && (blank = take_from_stock()))
		drop_tickets(blank);
}

/* Only while there is a job. */
int pagelab_stock_fill(void)
{
	unsigned int wanted = pagelab_tasks_count() + STOCK_MARGIN;
	int err = 0;

	trim_stock(2 * wanted);
	while (!err && READ_ONCE(stock_size) < wanted)
		err = add_to_stock();
	return err;
}

static void fill_stock_work(struct work_struct *work)
{
	pagelab_stock_fill();
}

static DECLARE_WORK(stock_work, fill_stock_work);

/* Tickets keep the module loaded. */
void pagelab_stock_empty(void)
{
	cancel_work_sync(&stock_work);
	trim_stock(0);
}

/* Follow @task, which is the caller or has yet to run.  NULL if the stock is empty. */
struct pagelab_task *pagelab_task_start(struct task_struct *task, struct pagelab_job *job,
					struct pagelab_space *parent)
{
	struct pagelab_task *followed = take_from_stock();

	if (READ_ONCE(stock_size) < pagelab_tasks_count() + STOCK_MARGIN / 2)
		queue_work(system_highpri_wq, &stock_work);
	if (!followed)
		return NULL;
	followed->task = get_task_struct(task);
	kref_get(&job->ref);
	followed->job = job;
	if (parent && task->mm == current->mm) {
		kref_get(&parent->ref);
		followed->space = parent;
	} else if (parent) {
		swap(followed->space, followed->spare);
		pagelab_space_fork(followed->space, parent, task->mm);
	}
	pagelab_tasks_add(followed);
	return followed;
}

/* Have the current task call resume() on its way back to user mode. */
void pagelab_task_interrupt(struct pagelab_task *self)
{
	struct file *ticket = self->ticket;

	self->ticket = NULL;
	if (ticket)
		fput(ticket);
}

/* The current task is exiting. */
void pagelab_task_end(struct pagelab_task *self)
{
	pagelab_tasks_remove(self);
	drop_tickets(self);
}

static void finish_exec(struct pagelab_task *self)
{
	struct pagelab_space *old = self->space;

	/* First, as the new program may need the old one's frames. */
	WRITE_ONCE(self->space, NULL);
	pagelab_space_put(old);
	/* For those who count its outside pages. */
	smp_store_release(&self->space, pagelab_capture_exec(self->job->account, self->privileged));
}

static void finish_call(struct pagelab_task *self)
{
	struct pt_regs *regs = task_pt_regs(current);
	long result;

	self->call.result = syscall_get_return_value(current, regs);
	result = self->rule->finish(self->space, &self->call);
	if (result != self->call.result)
		syscall_set_return_value(current, regs, 0, result);
	if (self->populating)
		atomic_dec(&self->space->populating);
}

static void resume(struct pagelab_task *self)
{
	self->ticket = new_ticket(self);
	if (!self->ticket)
		pagelab_give_up(current, "it cannot be followed, for want of memory or of files");
	pagelab_stock_fill();

	if (self->has_execed)
		finish_exec(self);
	else if (self->rule)
		finish_call(self);
	self->has_execed = false;
	self->rule = NULL;
}

static int ticket_release(struct inode *inode, struct file *ticket)
{
	struct pagelab_task *followed = ticket->private_data;
	struct task_struct *task = followed->task;

	if (task && !(READ_ONCE(task->flags) & PF_EXITING)) {
		/* A lookup of a file that was here before may hold this one for a moment. */
		if (task == current)
			resume(followed);
		else
			pagelab_give_up(task, "one of its calls could not be finished");
	}
	kref_put(&followed->ref, release_task_record);
	return 0;
}

static const struct file_operations ticket_fops = {
	.owner		= THIS_MODULE,
	.release	= ticket_release,
};
