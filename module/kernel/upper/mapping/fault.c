// SPDX-License-Identifier: GPL-2.0
/*
 * The fault handler.
 *
 * Before a fault waits, it releases the mmap or VMA lock.  Otherwise munmap(), fork()
 * and ps would wait too, and behind them a thread that holds a lock which the store
 * needs.  It still sees the page in, and is counted, but can neither map it nor fail.
 * The kernel's retry does that, and is not counted again.
 */
#include <linux/file.h>
#include <linux/hash.h>
#include <linux/mm.h>
#include <linux/psi.h>
#include <linux/ptrace.h>
#include <linux/sched/clock.h>
#include <linux/sched/task_stack.h>

#include "core/entry/entry.h"
#include "core/replace/replace.h"
#include "core/trace.h"
#include "kernel/lower/base/base.h"
#include "kernel/lower/memory/memory.h"
#include "kernel/lower/store/store.h"
#include "kernel/upper/mapping/mapping.h"

/* For so long does a fault's error hold for its retry, which a signal may put off. */
#define ERROR_LIFETIME	HZ

/* Only a fault from user mode is sure to hold no lock that others may need. */
static bool may_suspend(const struct vm_fault *vmf, const struct pagelab_pool *pool)
{
	const unsigned int needed = FAULT_FLAG_USER | FAULT_FLAG_ALLOW_RETRY;

	return pool->mode == PAGELAB_LIVE && (vmf->flags & needed) == needed;
}

static void describe_access(const struct vm_fault *vmf, struct pagelab_fault *fault)
{
	struct pagelab_access *access = &fault->access;

	*access = pagelab_traced_access(fault->index, vmf->flags & FAULT_FLAG_WRITE);
	if (!pagelab_is_live(fault->region->pool))
		return;
	access->address = vmf->real_address;
	access->mapping = vmf->vma->vm_start;
	access->thread = task_pid_nr(current);
	/* A debugger's registers say nothing about this program, and a kernel thread has none. */
	if (vmf->vma->vm_mm == current->mm && !(current->flags & PF_KTHREAD))
		access->ip = instruction_pointer(current_pt_regs());
}

static bool will_allocate(struct pagelab_fault *fault)
{
	if (!READ_ONCE(to_kregion(fault->region)->is_growing) || fault->may_share)
		return false;
	/* Only a guess, so that allocating and zeroing can be done without the lock. */
	return data_race(pagelab_pool_free(fault->region->pool));
}

/* A retry that only has to map the page is the same fault, and was counted by its first try. */
static void count(struct pagelab_kfault *kfault, int err, u64 ns)
{
	struct pagelab_fault *fault = &kfault->core;
	struct pagelab_timing *timing = &to_kpool(fault->region->pool)->timing;
	struct pagelab_account *account = to_account(fault->region->account);
	enum fault_flag flags = kfault->vmf->flags;

	if (kfault->stalled) {
		timing->stall_ns += ns;
		if (account)
			account->timing.stall_ns += ns;
	}
	if (!err && !fault->page) {
		pagelab_count(fault->region, PAGELAB_ZERO_READS, 1);
		return;
	}
	if (err || (kfault->is_retry && fault->kind == PAGELAB_MINOR))
		return;

	pagelab_count_fault(fault);
	pagelab_timing_add(timing, fault->kind, ns);
	if (account)
		pagelab_timing_add(&account->timing, fault->kind, ns);
	trace_pagelab_fault(fault, flags & FAULT_FLAG_WRITE, ns);
}

/**
 * struct failure - a reason for SIGBUS
 * @error: what the core calls it
 * @counter: its own, or PAGELAB_FAULTS_FAILED if it has none
 * @cause: for the log
 */
struct failure {
	int error;
	enum pagelab_counter counter;
	const char *cause;
};

static const struct failure failures[] = {
	{ -ENOSPC, PAGELAB_FAILED_STORE_FULL, "the store is full" },
	{ -EBUSY, PAGELAB_FAILED_PINNED, "every frame that it could have is pinned, locked or promised" },
	{ -ENOBUFS, PAGELAB_FAILED_MACHINE, "the machine is out of memory" },
	{ -EDQUOT, PAGELAB_FAILED_CGROUP, "its memory cgroup is full, and no frame of it can be evicted" },
	{ -EIO, PAGELAB_FAULTS_FAILED, "the store failed" },
	{ -EDEADLK, PAGELAB_FAULTS_FAILED, "the system call holds a lock that the store needs" },
	{ -EHWPOISON, PAGELAB_FAULTS_FAILED, "its frame's memory has failed, and it was dirty" },
	{ -EFAULT, PAGELAB_FAULTS_FAILED, "the page is past the end of the file or the region" },
};

static vm_fault_t fail(struct pagelab_kfault *kfault, int err)
{
	struct pagelab_region *region = kfault->core.region;
	const struct failure *failure = failures;

	if (err == PAGELAB_WOULD_WAIT)
		return VM_FAULT_RETRY;
	if (err == -ENOMEM)
		return VM_FAULT_OOM;
	/* The process is being killed, and nothing is amiss. */
	if (err == -EINTR)
		return VM_FAULT_SIGBUS;

	while (failure->error != err && failure < &failures[ARRAY_SIZE(failures) - 1])
		failure++;
	pagelab_count(region, PAGELAB_FAULTS_FAILED, 1);
	if (failure->counter != PAGELAB_FAULTS_FAILED)
		pagelab_count(region, failure->counter, 1);
	pr_warn_ratelimited("pagelab: %s[%d]: SIGBUS in pool %s, region %u, page %lu: %s\n",
			    current->comm, task_pid_nr(current), region->pool->name, region->id,
			    kfault->vmf->pgoff, failure->cause);
	return err == -EHWPOISON ? VM_FAULT_HWPOISON : VM_FAULT_SIGBUS;
}

static struct pagelab_retry *retry_slot(struct pagelab_fault *fault)
{
	return &to_kpool(fault->region->pool)->retries[hash_ptr(current, PAGELAB_RETRY_BITS)];
}

/*
 * Find out whether this is a retry, and return the error that it is to fail with.
 * MAP_POPULATE and mlock() do not mark their retries, nor does MADV_POPULATE in Linux
 * 6.1.  They would be counted twice, and go round for ever on a page that fails.
 */
static int recall_last_try(struct pagelab_kfault *kfault)
{
	struct pagelab_fault *fault = &kfault->core;
	struct pagelab_retry *retry = retry_slot(fault);

	kfault->is_retry = kfault->vmf->flags & FAULT_FLAG_TRIED;
	if (retry->task != current)
		return 0;
	retry->task = NULL;
	if (retry->region != fault->region->id || retry->page != fault->index)
		return 0;
	if (retry->needs_own) {
		fault->may_share = false;
		return 0;
	}
	kfault->is_retry = true;
	return time_before(jiffies, retry->expires) ? retry->error : 0;
}

/* A first try may fail, or lose its page, by chance.  The outcome of a later one stands. */
static vm_fault_t ask_for_retry(struct pagelab_kfault *kfault, int err)
{
	struct pagelab_fault *fault = &kfault->core;

	*retry_slot(fault) = (struct pagelab_retry){
		.task = current,
		.region = fault->region->id,
		.page = fault->index,
		.error = kfault->is_retry && err != -EINTR ? err : 0,
		.expires = jiffies + ERROR_LIFETIME,
	};
	if (kfault->is_retry && !err && fault->page)
		pagelab_fault_will_return(fault);
	/* With VM_FAULT_MAJOR the retry is marked as one, even after a VMA lock. */
	return VM_FAULT_RETRY | VM_FAULT_MAJOR;
}

/* A fault on a read-only PTE cannot be retried, so it empties that.  The next one can wait. */
static vm_fault_t start_again(struct pagelab_kfault *kfault)
{
	struct pagelab_fault *fault = &kfault->core;

	*retry_slot(fault) = (struct pagelab_retry){
		.task = current,
		.region = fault->region->id,
		.page = fault->index,
		.needs_own = true,
	};
	pagelab_ptes_remove(kfault->vmf->vma, kfault->vmf->address, 1);
	return VM_FAULT_NOPAGE;
}

/* Called with the pool locked.  The VMA may be gone once pagelab_fault() has waited. */
static vm_fault_t serve(struct pagelab_kfault *kfault, u64 start)
{
	struct vm_area_struct *vma = kfault->vmf->vma;
	struct pagelab_fault *fault = &kfault->core;
	struct pagelab_region *region = fault->region;
	u32 used;
	int err;

	if (kfault->vmf->pgoff >= PAGELAB_MAX_PAGES)
		return fail(kfault, -EFAULT);
	if (fault->index >= region->size && !region->sparse)
		pagelab_region_extend(region, vma->vm_pgoff + pagelab_vma_pages(vma));
	if (!to_kregion(region)->pid && vma->vm_mm == current->mm)
		pagelab_kregion_name(to_kregion(region));
	if (pagelab_is_file_region(region))
		pagelab_file_refresh(region->store);

	used = region->pool->used;
	err = recall_last_try(kfault) ?: pagelab_fault(fault);
	if (!fault->may_share)
		WRITE_ONCE(to_kregion(region)->is_growing, region->pool->used > used && !kfault->spare);
	count(kfault, err, max_t(s64, local_clock() - start, 0));
	/* A wait has released the mmap or VMA lock. */
	if (kfault->file)
		return ask_for_retry(kfault, err);
	if (err)
		return kfault->vmf->flags & FAULT_FLAG_MKWRITE ? start_again(kfault) : fail(kfault, err);
	return pagelab_map(kfault) | (fault->kind == PAGELAB_MAJOR ? VM_FAULT_MAJOR : 0);
}

vm_fault_t pagelab_handle_fault(struct vm_fault *vmf, bool lock)
{
	struct pagelab_kregion *kregion = vmf->vma->vm_private_data;
	struct pagelab_kfault kfault = { .vmf = vmf };
	struct pagelab_region *region;
	u64 start = local_clock();
	vm_fault_t ret;

	/* fork() could not copy this mapping. */
	if (!kregion)
		return VM_FAULT_SIGBUS;

	if (pagelab_vma_is_cow(vmf->vma)) {
		if (pagelab_ptes_prepare(vmf))
			return VM_FAULT_OOM;
		kfault.core.may_share = !lock && !(vmf->flags & FAULT_FLAG_WRITE);
	} else if (!lock && pagelab_make_cow_for_zeros(vmf)) {
		return VM_FAULT_RETRY;
	}

	region = &kregion->core;
	kfault.core.region = region;
	kfault.core.index = vmf->pgoff;
	kfault.core.thread = current;
	describe_access(vmf, &kfault.core);
	kfault.core.may_suspend = may_suspend(vmf, region->pool);
	if (will_allocate(&kfault.core))
		kfault.spare = pagelab_folio_alloc();

	mutex_lock(&region->pool->lock);
	pagelab_region_get(region);
	ret = serve(&kfault, start);
	if (lock && ret & (VM_FAULT_LOCKED | VM_FAULT_NOPAGE))
		pagelab_lock_resident(region, vmf->pgoff, vmf->pgoff);
	pagelab_unlock_region(region);

	if (ret & VM_FAULT_LOCKED)
		pagelab_prepare_frame(vmf, vmf->page, kregion);
	if (kfault.stalled)
		psi_memstall_leave(&kfault.psi_flags);
	if (kfault.spare)
		folio_put(kfault.spare);
	if (kfault.file)
		fput(kfault.file);
	return ret;
}

/*
 * A write to a read-only PTE, or a long-term pin of one.  Linux will not finish this for a
 * copy-on-write VMA, and cannot retry it.
 */
vm_fault_t pagelab_vm_mkwrite(struct vm_fault *vmf)
{
	enum fault_flag flags = vmf->flags;
	vm_fault_t ret;

	/* Only an anonymous page could satisfy a debugger's write here, or such a pin. */
	if (!(vmf->vma->vm_flags & VM_WRITE))
		return VM_FAULT_SIGBUS;

	vmf->flags = FAULT_FLAG_WRITE | FAULT_FLAG_MKWRITE | FAULT_FLAG_ALLOW_RETRY |
		     FAULT_FLAG_RETRY_NOWAIT;
	ret = vmf->vma->vm_ops->fault(vmf);
	vmf->flags = flags;
	return ret;
}
