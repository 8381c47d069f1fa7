/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Seeded generators of references, in constant memory.
 *
 *	struct gen_params params = gen_find_shape("zipf")->defaults;
 *
 *	params.writes = 0.25;
 *	gen_start(&gen, gen_find_shape("zipf"), &params);
 *	while ((count = gen_read(&gen, refs, ARRAY_SIZE(refs))))
 *		use(refs, count);
 */
#ifndef PAGELAB_GEN_GEN_H
#define PAGELAB_GEN_GEN_H

#include "experiment/gen/random.h"
#include "experiment/trace/trace.h"

/* Within these, no count overflows and a double can tell all pages apart. */
#define GEN_MAX_PAGES (1ULL << 40)
#define GEN_MAX_REPEATS (1ULL << 20)
#define GEN_MAX_STREAMS 1024
#define GEN_MAX_STRIDES 16

struct gen_params {
	u64 seed;
	double writes;		/* the chance that a reference writes */
	u64 references;		/* if not 0, stop here and not at the shape's own length */

	/* A shape uses those of the rest that its defaults set. */
	u64 pages;
	u64 passes;
	double alpha;
	u64 hot_pages;
	u64 hot_references;
	u64 phases;
	u64 phase_length;
	u64 sets;
	u64 streams;
	s64 strides[GEN_MAX_STRIDES];
	u64 nr_strides;
	double noise;
	double disorder;
};

struct gen;

/**
 * struct gen_shape - one pattern of references
 * @name: The operand of "pagelab gen".
 * @defaults: Parameters that show its character with 2,048 frames.
 * @length: Its own number of references. Optional if @defaults gives one.
 * @page: The page of the reference numbered @gen->position, even past @length.
 */
struct gen_shape {
	const char *name;
	struct gen_params defaults;
	u64 (*length)(const struct gen_params *params);
	u64 (*page)(struct gen *gen);
};

struct gen {
	const struct gen_shape *shape;
	struct gen_params params;
	u64 position, length;
	/* Apart, so that the share of writes does not change the pages. */
	struct rng page_rng, write_rng;
	/* Of the shape streams: whose turn it is, and how far into its part each is. */
	u64 turn, offsets[GEN_MAX_STREAMS];
};

/* Ends with an entry that has no name. */
extern const struct gen_shape gen_shapes[];

const struct gen_shape *gen_find_shape(const char *name);
void gen_start(struct gen *gen, const struct gen_shape *shape, const struct gen_params *params);

/* Returns the number of references stored, which is 0 at the end. */
size_t gen_read(struct gen *gen, struct trace_ref *refs, size_t max);

#endif
