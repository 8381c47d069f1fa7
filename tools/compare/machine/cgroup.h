/* SPDX-License-Identifier: GPL-2.0 */
/* The cgroup that holds a run, just below the root.  There is one at a time. */
#ifndef PAGELAB_MACHINE_CGROUP_H
#define PAGELAB_MACHINE_CGROUP_H

#include "lib/util.h"

#define CGROUP		"pagelab-runs"

enum cgroup_limit { CGROUP_HIGH, CGROUP_MAX, NR_CGROUP_LIMITS };

/* The hierarchy's root directory.  Where none is mounted, a mount that only we can see. */
int cgroup_root(void);
/* Whether "memory" is among the words of the root's @file. */
bool cgroup_root_has_memory(const char *file);

/* These succeed or die.  Only memory that is touched after joining is charged. */
void cgroup_create(void);
void cgroup_join(void);
void cgroup_set_limit(enum cgroup_limit limit, u64 pages);
void cgroup_read(const char *file, char *text, size_t size);

/* False if the kernel has no such file, or refuses. */
bool cgroup_write(const char *file, const char *text);
bool cgroup_is_populated(void);

/* These two are safe in a signal handler.  They return once the processes have gone. */
void cgroup_kill(void);
bool cgroup_remove(void);

#endif
