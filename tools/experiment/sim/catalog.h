/* SPDX-License-Identifier: GPL-2.0 */
/* Prints the core's own tables, for "pagelab list". */
#ifndef PAGELAB_SIM_CATALOG_H
#define PAGELAB_SIM_CATALOG_H

#include <stdbool.h>

enum catalog_part {
	CATALOG_POLICIES	= 1 << 0,
	CATALOG_PREFETCHERS	= 1 << 1,
	CATALOG_ALLOCATIONS	= 1 << 2,
	CATALOG_SETTINGS	= 1 << 3,
	CATALOG_ALL		= (1 << 4) - 1,
};

/* The last two are the module's reports of those names, which this cuts up, or NULL. */
void sim_print_catalog(enum catalog_part parts, bool json, char *policies, char *prefetchers);

#endif
