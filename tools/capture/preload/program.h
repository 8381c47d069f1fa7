/* SPDX-License-Identifier: GPL-2.0 */
/* Tells whether a program will load the library. Needs no malloc(), so suits vfork(). */
#ifndef PAGELAB_PRELOAD_PROGRAM_H
#define PAGELAB_PRELOAD_PROGRAM_H

#include <limits.h>

#include "lib/util.h"

/* Finds the file that execvp() would run. False if there is none. */
bool program_find(const char *name, char path[PATH_MAX]);

/* Why not, such as "is statically linked"; or NULL if nothing is seen to prevent it. */
const char *program_obstacle(const char *path);

#endif
