/* SPDX-License-Identifier: GPL-2.0 */
/* Plays a workload on real memory, in one of the module's pools. */
#ifndef PAGELAB_REPLAY_REPLAY_H
#define PAGELAB_REPLAY_REPLAY_H

#include "experiment/common/result.h"
#include "pool/pool.h"

/*
 * One run in @pool, which must be an exact one if and only if @exact.  Of the
 * experiment's settings, only the regions' are applied.  The counts are those of
 * the run's own regions.  Dies on any failure; free @result->regions otherwise.
 */
void replay(const struct experiment *experiment, const struct workload *workload,
	    const struct live_pool *pool, bool exact, struct result *result);

#endif
