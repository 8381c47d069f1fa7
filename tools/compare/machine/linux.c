// SPDX-License-Identifier: GPL-2.0
/* Linux's own reclaim: a swap area and a memory cgroup. */
#include <fcntl.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "compare/machine/linux.h"
#include "compare/machine/swap.h"
#include "lib/files.h"
#include "lib/message.h"

#define MGLRU		"/sys/kernel/mm/lru_gen/enabled"
#define PAGE_CLUSTER	"/proc/sys/vm/page-cluster"
#define SWAPPINESS	"/proc/sys/vm/swappiness"

#define USUAL_SHORTFALL	32

bool linux_has_mglru(void)
{
	return !access(MGLRU, F_OK);
}

void linux_prepare(void)
{
	changes_begin();
	swap_check();
	change_memory_controller();
}

void linux_start(const char *disk, u64 slots, bool mglru, bool read_ahead)
{
	char text[32];

	if (linux_has_mglru())
		change_setting(MGLRU, mglru ? "y" : "n");
	if (!read_ahead)
		change_setting(PAGE_CLUSTER, "0");
	/* At 0 a cgroup never swaps. */
	if (read_text(AT_FDCWD, SWAPPINESS, text, sizeof(text)) && *text == '0')
		change_setting(SWAPPINESS, "60");
	change_swap(disk, slots);
	change_cgroup();

	/* Compressed pages would never reach the disk.  Not every kernel has this. */
	cgroup_write("memory.zswap.max", "0");
	/* A full store must not spill into the machine's other swap. */
	sprintf(text, "%llu", (slots - 1) * getpagesize());
	cgroup_write("memory.swap.max", text);
}

u64 linux_shortfall(s64 missing, u64 nr_samples)
{
	s64 mean = nr_samples ? missing / (s64)nr_samples : USUAL_SHORTFALL;

	return mean < 0 ? 0 : mean > MAX_SHORTFALL ? MAX_SHORTFALL : mean;
}

void without_huge_pages(void)
{
	prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
}

void without_oom_killer(void)
{
	if (!write_text(AT_FDCWD, "/proc/self/oom_score_adj", "-1000"))
		die("cannot write to /proc/self/oom_score_adj: %m");
}
