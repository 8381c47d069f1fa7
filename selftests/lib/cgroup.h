/* SPDX-License-Identifier: GPL-2.0 */
/* Memory cgroups, all under one that tests have to themselves.  @name is a path below it. */
#ifndef SELFTESTS_CGROUP_H
#define SELFTESTS_CGROUP_H

/* Kill what is in them, and remove them all. */
void cgroups_reset(void);
void cgroup_create(const char *name);
/* Waits until it is empty. */
void cgroup_remove(const char *name);
/* Move this process there or, for NULL, to the root. */
void cgroup_enter(const char *name);

/* @file is like "memory.max". */
char *cgroup_path(const char *name, const char *file);
void cgroup_set(const char *name, const char *file, long pages);
long cgroup_pages(const char *name);
/* A line of a file such as "memory.events". */
long cgroup_field(const char *name, const char *file, const char *line);

#endif /* SELFTESTS_CGROUP_H */
