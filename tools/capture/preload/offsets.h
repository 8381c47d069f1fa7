/* SPDX-License-Identifier: GPL-2.0 */
/* Hands out the region's offsets, lowest first, so that its size stays honest. */
#ifndef PAGELAB_PRELOAD_OFFSETS_H
#define PAGELAB_PRELOAD_OFFSETS_H

#include "lib/util.h"

/* Both need mappings_lock(). Pages must be discarded before they are given back. */
bool offsets_take(size_t length, u64 *offset);
void offsets_give_back(u64 offset, size_t length);

#endif
