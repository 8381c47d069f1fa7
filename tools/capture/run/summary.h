/* SPDX-License-Identifier: GPL-2.0 */
/* Says what a finished job did in its pool. */
#ifndef PAGELAB_RUN_SUMMARY_H
#define PAGELAB_RUN_SUMMARY_H

#include <stdio.h>

#include "capture/run/job.h"

void summary_print(FILE *out, const struct job *job);
void summary_put_json(FILE *out, const struct job *job);

#endif
