/* SPDX-License-Identifier: GPL-2.0 */
/* Sets the environment that makes programs load the preload library. */
#ifndef PAGELAB_RUN_ENVIRONMENT_H
#define PAGELAB_RUN_ENVIRONMENT_H

#include "lib/util.h"

/* Dies if the library is not to be found. */
void environment_preload(void);

void environment_name_pool(const char *pool, u32 account, const char *socket);

#endif
