// SPDX-License-Identifier: GPL-2.0
/* Runs a shape: counts its references and chooses those that write. */
#include <string.h>

#include "experiment/gen/gen.h"

const struct gen_shape *gen_find_shape(const char *name)
{
	for (const struct gen_shape *shape = gen_shapes; shape->name; shape++)
		if (!strcmp(shape->name, name))
			return shape;
	return NULL;
}

void gen_start(struct gen *gen, const struct gen_shape *shape, const struct gen_params *params)
{
	struct rng seeds = { params->seed };

	*gen = (struct gen){ .shape = shape, .params = *params };
	gen->length = params->references ?: shape->length(params);
	gen->page_rng.state = rng_next(&seeds);
	gen->write_rng.state = rng_next(&seeds);
}

size_t gen_read(struct gen *gen, struct trace_ref *refs, size_t max)
{
	size_t count;

	for (count = 0; count < max && gen->position < gen->length; count++, gen->position++) {
		refs[count] = (struct trace_ref){ .page = gen->shape->page(gen) };
		refs[count].write = rng_fraction(&gen->write_rng) < gen->params.writes;
	}
	return count;
}
