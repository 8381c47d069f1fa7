// SPDX-License-Identifier: GPL-2.0
/*
 * The probes, which are attached for as long as there is a job.
 *
 * They run in the task that makes the call, forks, execs or exits, and must not sleep.
 */
#include <linux/binfmts.h>
#include <linux/compat.h>
#include <linux/io_uring_types.h>
#include <linux/tracepoint.h>

#include <asm/syscall.h>

#include "kernel/upper/follow/follow.h"

static void on_call(void *unused, struct pt_regs *regs, long number)
{
	const struct pagelab_rule *rule = pagelab_rule_for(number);
	/* Its calls have other numbers, so it is measured at each. */
	bool compat = in_compat_syscall();
	struct pagelab_task *self = rule || compat ? pagelab_task_current() : NULL;

	if (!self || !self->space)
		return;
	pagelab_outside_count(self->space);
	if (compat || !self->space->image->captured)
		return;

	syscall_get_arguments(current, regs, self->call.args);
	if (rule->matters && !rule->matters(self->call.args))
		return;
	self->rule = rule;
	self->call.old_brk = READ_ONCE(current->mm->brk);
	self->populating = rule->populates && rule->populates(self->call.args);
	if (self->populating)
		atomic_inc(&self->space->populating);
	pagelab_task_interrupt(self);
}

static void on_fork(void *unused, struct task_struct *parent, struct task_struct *child)
{
	struct pagelab_task *self = pagelab_task_current();

	if (!self)
		return;
	if (!pagelab_task_start(child, self->job, self->space))
		pagelab_give_up(child, "it cannot be followed, as forks came too fast");
	pagelab_task_interrupt(self);
}

static void on_exec(void *unused, struct task_struct *task, pid_t old_pid,
		    struct linux_binprm *program)
{
	struct pagelab_task *self = pagelab_task_current();

	if (!self)
		return;
	self->has_execed = true;
	self->privileged = program->secureexec;
	pagelab_task_interrupt(self);
}

static PAGELAB_EXIT_PROBE(on_exit)
{
	struct pagelab_task *self = pagelab_task_current();

	if (self)
		pagelab_task_end(self);
}

/* The ring's worker makes this call and reports it done, with no return to user mode between. */
static PAGELAB_SUBMIT_PROBE(on_submit, request)
{
	struct pagelab_task *followed;
	struct pagelab_space *space;

	if (request->opcode != IORING_OP_MADVISE)
		return;
	rcu_read_lock();
	/* The thread that polls a ring is not followed. */
	followed = pagelab_task_find(current) ?: pagelab_task_find(current->group_leader);
	space = followed ? smp_load_acquire(&followed->space) : NULL;	/* see finish_exec() */
	if (space)
		pagelab_count_unseen(space);
	rcu_read_unlock();
}

/**
 * struct probe - one of them
 * @name: of its tracepoint, which is not exported
 * @function: to call
 * @optional: a kernel may lack it
 * @tracepoint: once it has been found
 */
struct probe {
	const char *name;
	void *function;
	bool optional;
	struct tracepoint *tracepoint;
};

static struct probe probes[] = {
	{ "sched_process_exit", on_exit },
	{ "sched_process_exec", on_exec },
	{ "sched_process_fork", on_fork },
	{ "sys_enter", on_call },
	{ PAGELAB_SUBMIT_TRACEPOINT, on_submit, true },
};

/* Covers @nr_jobs and @probes. */
static DEFINE_MUTEX(jobs_lock);
static unsigned int nr_jobs;

#if PAGELAB_CAN_FOLLOW
static void match(struct tracepoint *tracepoint, void *data)
{
	struct probe *probe = data;

	if (!strcmp(tracepoint->name, probe->name))
		probe->tracepoint = tracepoint;
}

static int attach(struct probe *probe)
{
	if (!probe->tracepoint)
		for_each_kernel_tracepoint(match, probe);
	if (!probe->tracepoint)
		return probe->optional ? 0 : -EOPNOTSUPP;
	return tracepoint_probe_register(probe->tracepoint, probe->function, NULL);
}

static void detach(struct probe *probe)
{
	if (probe->tracepoint)
		tracepoint_probe_unregister(probe->tracepoint, probe->function, NULL);
}
#else
static int attach(struct probe *probe)
{
	return -EOPNOTSUPP;
}

static void detach(struct probe *probe)
{
}
#endif

static void detach_first(unsigned int nr)
{
	while (nr)
		detach(&probes[--nr]);
}

static int start(void)
{
	unsigned int i;
	int err;

	for (i = 0; i < ARRAY_SIZE(probes); i++) {
		err = attach(&probes[i]);
		if (err) {
			detach_first(i);
			return err;
		}
	}
	pagelab_tasks_watch();
	return 0;
}

static void release_job(struct kref *ref)
{
	struct pagelab_job *job = container_of(ref, struct pagelab_job, ref);

	pagelab_account_unpin(job->account);
	kfree(job);

	mutex_lock(&jobs_lock);
	if (!--nr_jobs) {
		pagelab_tasks_unwatch();
		detach_first(ARRAY_SIZE(probes));
		pagelab_stock_empty();
	}
	mutex_unlock(&jobs_lock);
}

static struct pagelab_job *new_job(struct pagelab_account *account)
{
	struct pagelab_job *job = kzalloc(sizeof(*job), GFP_KERNEL_ACCOUNT);
	int err;

	if (!job)
		return ERR_PTR(-ENOMEM);
	mutex_lock(&jobs_lock);
	err = nr_jobs ? 0 : start();
	nr_jobs += !err;
	mutex_unlock(&jobs_lock);
	if (err) {
		kfree(job);
		return ERR_PTR(err);
	}

	kref_init(&job->ref);
	job->release = release_job;
	pagelab_account_pin(account);
	job->account = account;
	return job;
}

/* PAGELAB_CAPTURE. */
int pagelab_follow_current(struct pagelab_account *account)
{
	struct pagelab_task *self = pagelab_task_current();
	struct pagelab_job *job = new_job(account);
	int err = 0;

	if (IS_ERR(job))
		return PTR_ERR(job);
	if (self)
		swap(self->job, job);
	else if (pagelab_stock_fill() || !pagelab_task_start(current, job, NULL))
		err = -ENOMEM;
	kref_put(&job->ref, release_job);
	return err;
}

/* Wait for probes that are still running: their code is about to go. */
void pagelab_follow_exit(void)
{
	tracepoint_synchronize_unregister();
}
