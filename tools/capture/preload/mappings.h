/* SPDX-License-Identifier: GPL-2.0 */
/* The captured mappings: those that look anonymous, and belong to the region. */
#ifndef PAGELAB_PRELOAD_MAPPINGS_H
#define PAGELAB_PRELOAD_MAPPINGS_H

#include "capture/preload/ranges.h"

/* Everything below needs the lock. Addresses and lengths are whole pages. */
void mappings_lock(void);
void mappings_unlock(void);

/* The first captured mapping that overlaps @start to @end, or NULL. */
struct range *mappings_first(uintptr_t start, uintptr_t end);

/* Splits mappings at both ends, so that each is inside or outside. Returns the first. */
struct range *mappings_isolate(uintptr_t start, uintptr_t end);

#define for_each_mapping(mapping, from, to)					\
	for (struct range *mapping = mappings_isolate(from, to); mapping;	\
	     mapping = mappings_first(mapping->end, to))

/*
 * Like mmap() of anonymous memory, which is what it falls back on. Nothing that
 * MAP_FIXED would replace may be captured.
 */
long mappings_create(uintptr_t hint, size_t length, int prot, int flags);

/* Frees the frames and slots of a range that is about to be unmapped or replaced. */
void mappings_release(uintptr_t start, uintptr_t end);

/* Moves one mapping to @target, where nothing is captured. Returns 0 or -1. */
int mappings_move(struct range *mapping, uintptr_t target);

/* Makes a mapping read as zeros. Returns 0 or -1. */
int mappings_zero(const struct range *mapping);

#endif
