/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers the names of pages as they first appear. */
#ifndef PAGELAB_TRACE_NAMES_H
#define PAGELAB_TRACE_NAMES_H

#include "experiment/trace/text.h"

struct name {
	struct span spelling;	/* as first seen, with a NUL after it */
	u64 page;
};

/* All zeros is an empty table that ignores letter case. */
struct names {
	void *tree;
	struct name **by_page;
	size_t count, capacity;
	bool exact_case;
};

/* Adds @word if it is new. It must hold no NUL. */
const struct name *names_lookup(struct names *names, struct span word);
/* The same for words that names_lookup() takes for one name, but adds nothing. */
u64 names_hash(const struct names *names, struct span word);
void names_free(struct names *names);

#endif
