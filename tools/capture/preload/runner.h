/* SPDX-License-Identifier: GPL-2.0 */
/* The library's link to the "pagelab run" that started the program. */
#ifndef PAGELAB_PRELOAD_RUNNER_H
#define PAGELAB_PRELOAD_RUNNER_H

#include "lib/util.h"
#include "uapi/pagelab.h"

struct runner {
	char pool[PAGELAB_NAME_SIZE];	/* "" if there is no runner */
	char socket[PAGELAB_NAME_SIZE];
	u32 account;
};

/* As the environment had it at the first call. */
const struct runner *runner_get(void);

/* Adds "@subject @text" to the run's summary. Never waits, and keeps errno. */
void runner_warn(const char *subject, const char *text);

/* The value of @name in @environment, or NULL. */
const char *environment_get(char *const *environment, const char *name);

#endif
