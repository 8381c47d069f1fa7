/* SPDX-License-Identifier: GPL-2.0 */
/* Memory for the simulator's large tables, which it reads at random. */
#ifndef PAGELAB_SIM_MEMORY_H
#define PAGELAB_SIM_MEMORY_H

#include <stddef.h>

/* Like xcalloc(), but aligned to a cache line, and in huge pages if it is large. */
void *alloc_table(size_t count, size_t size);

#endif
