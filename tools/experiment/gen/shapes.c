// SPDX-License-Identifier: GPL-2.0
/* The patterns of references. Each defeats a different kind of policy. */
#include <stdlib.h>

#include "experiment/gen/gen.h"

/* A loop a little larger than memory makes LRU miss every time. */
static u64 loop_length(const struct gen_params *params)
{
	return params->passes * params->pages;
}

static u64 loop_page(struct gen *gen)
{
	return gen->position % gen->params.pages;
}

/* With fixed popularities, frequency predicts better than recency. */
static u64 zipf_page(struct gen *gen)
{
	return rng_zipf(&gen->page_rng, gen->params.pages, gen->params.alpha) - 1;
}

/* A scan pushes out a hot set that would have fitted. The hot pages come first. */
static u64 scan_length(const struct gen_params *params)
{
	u64 length;

	if (__builtin_mul_overflow(loop_length(params), 1 + params->hot_references, &length))
		return U64_MAX;
	return length;
}

static u64 scan_page(struct gen *gen)
{
	const struct gen_params *params = &gen->params;
	u64 stride = 1 + params->hot_references;

	if (gen->position % stride)
		return rng_below(&gen->page_rng, params->hot_pages);
	return params->hot_pages + gen->position / stride % params->pages;
}

/* When the working set moves, a policy that remembers too long keeps the old one. */
static u64 phases_length(const struct gen_params *params)
{
	return params->phases * params->phase_length;
}

static u64 phases_page(struct gen *gen)
{
	const struct gen_params *params = &gen->params;
	u64 set = gen->position / params->phase_length % params->sets;

	return set * params->pages + rng_below(&gen->page_rng, params->pages);
}

/*
 * Strides and interleaving hide sequence from a prefetcher.  Each stream walks its own
 * part of the pages as one would a matrix, column by column, and so uses them all.
 */
static u64 streams_page(struct gen *gen)
{
	const struct gen_params *params = &gen->params;
	u64 part = params->pages / params->streams, stream, offset, step, *next;
	s64 stride;

	if (rng_fraction(&gen->page_rng) < params->noise)
		return rng_below(&gen->page_rng, params->pages);
	if (rng_fraction(&gen->page_rng) < params->disorder)
		stream = rng_below(&gen->page_rng, params->streams);
	else
		stream = gen->turn++ % params->streams;

	stride = params->strides[stream % params->nr_strides];
	step = (u64)llabs(stride) < part ? (u64)llabs(stride) : part;
	next = &gen->offsets[stream];
	offset = *next;
	*next = offset + step < part ? offset + step : (offset + 1) % step;
	return stream * part + (stride > 0 ? offset : part - 1 - offset);
}

const struct gen_shape gen_shapes[] = {
	{
		.name = "loop",
		.defaults = { .seed = 1, .pages = 2560, .passes = 16 },
		.length = loop_length,
		.page = loop_page,
	}, {
		.name = "zipf",
		.defaults = { .seed = 1, .pages = 8192, .references = 120000, .alpha = 0.9 },
		.page = zipf_page,
	}, {
		.name = "scan",
		.defaults = { .seed = 1, .pages = 8192, .passes = 3,
			      .hot_pages = 1536, .hot_references = 2 },
		.length = scan_length,
		.page = scan_page,
	}, {
		.name = "phases",
		.defaults = { .seed = 1, .pages = 1792, .sets = 4,
			      .phases = 8, .phase_length = 14336 },
		.length = phases_length,
		.page = phases_page,
	}, {
		.name = "streams",
		.defaults = { .seed = 1, .pages = 8192, .passes = 4, .streams = 16,
			      .strides = { 1 }, .nr_strides = 1 },
		.length = loop_length,
		.page = streams_page,
	},
	{}
};
