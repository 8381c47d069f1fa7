// SPDX-License-Identifier: GPL-2.0
/* Memory for the simulator's large tables. */
#include <linux/kernel.h>
#include <sys/mman.h>

#include "experiment/sim/memory.h"
#include "lib/message.h"

#define CACHE_LINE	64UL
#define HUGE_PAGE	(2UL << 20)

void *alloc_table(size_t count, size_t size)
{
	size_t alignment = count * size >= HUGE_PAGE / 4 ? HUGE_PAGE : CACHE_LINE;
	size_t bytes = round_up(max(count * size, 1UL), alignment);
	void *table = aligned_alloc(alignment, bytes);

	if (!table)
		die("out of memory");
	if (alignment == HUGE_PAGE)
		madvise(table, bytes, MADV_HUGEPAGE);
	return memset(table, 0, count * size);
}
