/* SPDX-License-Identifier: GPL-2.0 */
/* What a finished job would have done with more memory, or with less. */
#ifndef PAGELAB_RUN_SIZING_H
#define PAGELAB_RUN_SIZING_H

#include "capture/run/job.h"
#include "lib/miss-curve.h"

/* A size of the pool or, if that is 0, why none can be given. */
struct verdict {
	u64 frames;
	const char *doubt;
};

struct sizing {
	struct miss_curve curve;
	struct verdict halving;		/* the least that would have halved the reads */
	struct verdict enough;		/* the least that would have added hardly any */
};

void sizing_estimate(struct sizing *sizing, const struct job *job, const char *settings);
void sizing_free(struct sizing *sizing);

#endif
