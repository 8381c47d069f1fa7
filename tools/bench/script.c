// SPDX-License-Identifier: GPL-2.0
/* A workload's references, held in memory. */
#include "bench/script.h"
#include "lib/alloc.h"

void script_add(struct script *script, u64 page, bool write)
{
	if (script->length == script->capacity) {
		script->capacity = 2 * script->capacity ?: 4096;
		script->refs = xreallocarray(script->refs, script->capacity, sizeof(*script->refs));
	}
	script->refs[script->length++] = (struct trace_ref){ .page = page, .write = write };
	if (page >= script->pages)
		script->pages = page + 1;
}

void script_discard(struct script *script, u64 page)
{
	script_add(script, page, false);
	script->refs[script->length - 1].free = true;
}

void script_use(struct script *script, u64 page)
{
	script_add(script, page, !rng_below(&script->rng, 4));
}

void script_free(struct script *script)
{
	free(script->refs);
	*script = (struct script){};
}
