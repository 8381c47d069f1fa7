/* SPDX-License-Identifier: GPL-2.0 */
/* Tells the user what went wrong in a pool, and what to do. @stat is a "stat" report. */
#ifndef PAGELAB_POOL_TROUBLE_H
#define PAGELAB_POOL_TROUBLE_H

#include "lib/util.h"

/* A line for each cause of SIGBUS, starting with @prefix.  False if no fault failed. */
bool report_failed_faults(const char *prefix, const char *stat);

/* Counts that @pages evictions for Linux's sake went into are not the policy's alone. */
void warn_of_pressure(u64 pages);

/* Nor are those in which the core chose @victims, because it could not ask a global policy. */
void warn_of_bypass(u64 victims);

#endif
