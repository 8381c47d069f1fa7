// SPDX-License-Identifier: GPL-2.0
/* The system calls that bear on private memory.  Every call on the machine is looked up here. */
#include <linux/mman.h>
#include <linux/nospec.h>
#include <linux/resource.h>

#include <asm/unistd.h>

#include "kernel/upper/follow/follow.h"

static bool maps_private_or_fixed(const unsigned long *args)
{
	return args[3] & MAP_FIXED || ((args[3] & MAP_TYPE) == MAP_PRIVATE &&
				       (args[3] & MAP_ANONYMOUS || args[2] & PROT_WRITE));
}

static bool locks_future(const unsigned long *args)
{
	return READ_ONCE(current->mm->def_flags) & VM_LOCKED;
}

static bool maps_populated(const unsigned long *args)
{
	return args[3] & (MAP_POPULATE | MAP_LOCKED) || locks_future(args);
}

static bool moves_break(const unsigned long *args)
{
	return args[0];
}

static bool protects_stack(const unsigned long *args)
{
	return args[2] & PROT_GROWSDOWN;
}

static bool discards(int advice)
{
	return advice == MADV_DONTNEED || advice == MADV_DONTNEED_LOCKED || advice == MADV_GUARD_INSTALL;
}

static bool advises_pool(const unsigned long *args)
{
	int advice = args[2];

	return discards(advice) || advice == MADV_FREE || advice == MADV_WIPEONFORK ||
	       advice == MADV_PAGEOUT || advice == MADV_REMOVE;
}

static bool discards_ranges(const unsigned long *args)
{
	return discards(args[3]);
}

static bool bounds_stack(int resource)
{
	return resource == RLIMIT_STACK || resource == RLIMIT_AS;
}

static bool sets_stack_limit(const unsigned long *args)
{
	return bounds_stack(args[0]);
}

static bool sets_stack_limit_of(const unsigned long *args)
{
	return bounds_stack(args[1]) && args[2];
}

static bool never(const unsigned long *args)
{
	return false;
}

static const struct pagelab_rule rules[] = {
	[__NR_mmap]		= { pagelab_finish_mmap, maps_private_or_fixed, maps_populated },
	[__NR_munmap]		= { pagelab_finish_munmap },
	[__NR_brk]		= { pagelab_finish_brk, moves_break, locks_future },
	[__NR_mremap]		= { pagelab_finish_mremap },
	[__NR_mprotect]		= { pagelab_finish_mprotect, protects_stack },
	[__NR_madvise]		= { pagelab_finish_madvise, advises_pool },
	[__NR_process_madvise]	= { pagelab_finish_process_madvise, discards_ranges },
	[__NR_mincore]		= { pagelab_finish_mincore },
	[__NR_mlock]		= { pagelab_finish_mlock },
	[__NR_mlock2]		= { pagelab_finish_mlock },
	[__NR_munlock]		= { pagelab_finish_munlock },
	[__NR_mlockall]		= { pagelab_finish_mlockall },
	[__NR_munlockall]	= { pagelab_finish_munlockall },
	[__NR_setrlimit]	= { pagelab_finish_setrlimit, sets_stack_limit },
	[__NR_prlimit64]	= { pagelab_finish_setrlimit, sets_stack_limit_of },
	/* Pages go with these too, and have to be counted first. */
	[__NR_execve]		= { .matters = never },
	[__NR_execveat]		= { .matters = never },
	[__NR_exit]		= { .matters = never },
	[__NR_exit_group]	= { .matters = never },
};

/* NULL for a call that is of no interest. */
const struct pagelab_rule *pagelab_rule_for(unsigned long number)
{
	const struct pagelab_rule *rule;

	if (number >= ARRAY_SIZE(rules))
		return NULL;
	rule = &rules[array_index_nospec(number, ARRAY_SIZE(rules))];
	return rule->finish || rule->matters ? rule : NULL;
}
