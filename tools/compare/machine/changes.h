/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Changes to the whole machine, which are undone however the command ends.
 *
 * Each is noted in a file under /run before it is made.  We undo them ourselves at exit and
 * on a fatal signal.  After SIGKILL a process that waits for our death does, and if that is
 * killed too, the next command to take the file's lock.  Each function succeeds or dies.
 */
#ifndef PAGELAB_MACHINE_CHANGES_H
#define PAGELAB_MACHINE_CHANGES_H

#include "lib/util.h"

/* Waits until no other command is changing the machine.  It is then ours until exit. */
void changes_begin(void);

void change_setting(const char *path, const char *value);
void change_swap(const char *disk, u64 slots);
/* Until exit, so that every cgroup from now on has the same costs. */
void change_memory_controller(void);
void change_cgroup(void);

/* Kills whatever is in the cgroup, and undoes all but the controller. */
void changes_undo(void);

#endif
