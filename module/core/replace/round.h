/* SPDX-License-Identifier: GPL-2.0 */
/* Rounds of the samples behind miss-ratio curves: see round.c. */
#ifndef PAGELAB_CORE_REPLACE_ROUND_H
#define PAGELAB_CORE_REPLACE_ROUND_H

#include "core/pool.h"

void pagelab_round_first_look(struct pagelab_page *page);
void pagelab_round_last_look(struct pagelab_page *page);
void pagelab_round_for_tick(struct pagelab_region *region, u32 ticks);
bool pagelab_round_for_fault(struct pagelab_region *region);

#endif /* PAGELAB_CORE_REPLACE_ROUND_H */
