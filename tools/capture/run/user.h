/* SPDX-License-Identifier: GPL-2.0 */
/* The user that a command runs as. */
#ifndef PAGELAB_RUN_USER_H
#define PAGELAB_RUN_USER_H

#include <pwd.h>

#include "lib/util.h"

/* By name or number. Dies if there is none, or if the caller could not become that user. */
const struct passwd *user_find(const char *name);

/* Takes the ids, groups, HOME, USER and LOGNAME of @user, if any, or says why it cannot. */
bool user_become(const struct passwd *user);

#endif
