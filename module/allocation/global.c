// SPDX-License-Identifier: GPL-2.0
/* No quotas: one policy chooses among the pages of all regions. */
#include "allocation/schemes.h"

const struct pagelab_allocation pagelab_allocate_global = {
	.name		= "global",
	.description	= "no quotas: one policy over the whole pool",
};
