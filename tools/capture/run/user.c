// SPDX-License-Identifier: GPL-2.0
/* The user that a command runs as. */
#include <ctype.h>
#include <grp.h>
#include <stdlib.h>
#include <unistd.h>

#include "capture/run/user.h"
#include "lib/alloc.h"
#include "lib/message.h"

static struct passwd *find_by_number(const char *text)
{
	char *end;
	unsigned long number = strtoul(text, &end, 10);

	return isdigit((u8)*text) && !*end && number == (uid_t)number ? getpwuid(number) : NULL;
}

const struct passwd *user_find(const char *name)
{
	struct passwd *found = getpwnam(name) ?: find_by_number(name);
	static struct passwd user;

	if (!found)
		die_usage("--user: there is no user called '%s'", name);
	if (geteuid() && found->pw_uid != geteuid())
		die("only root can run a command as %s", name);
	/* The next lookup would overwrite them. */
	user = (struct passwd){
		.pw_name = xstrdup(found->pw_name),
		.pw_uid = found->pw_uid,
		.pw_gid = found->pw_gid,
		.pw_dir = xstrdup(found->pw_dir),
	};
	return &user;
}

static bool take_identity(const struct passwd *user)
{
	if (!geteuid() &&
	    (initgroups(user->pw_name, user->pw_gid) || setgid(user->pw_gid) || setuid(user->pw_uid)))
		return false;
	return !setenv("HOME", user->pw_dir, true) && !setenv("USER", user->pw_name, true) &&
	       !setenv("LOGNAME", user->pw_name, true);
}

bool user_become(const struct passwd *user)
{
	if (!user || take_identity(user))
		return true;
	report("cannot become %s: %m", user->pw_name);
	return false;
}
