// SPDX-License-Identifier: GPL-2.0
/* Sets the environment that makes programs load the preload library. */
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "capture/preload/protocol.h"
#include "capture/run/environment.h"
#include "lib/message.h"

static void set_variable(const char *name, const char *value)
{
	if (setenv(name, value, true))
		die("cannot set %s: %m", name);
}

static void prepend(const char *name, const char *item)
{
	const char *old = getenv(name) ?: "";
	char *list;

	if (asprintf(&list, "%s%s%s", item, *old ? ":" : "", old) < 0)
		die("out of memory");
	set_variable(name, list);
	free(list);
}

/* Beside the command in a build tree, and in PREFIX/lib/pagelab once installed. */
static void find_library(char path[PATH_MAX])
{
	static const char *const places[] = { ".", "../lib/pagelab" };
	char self[PATH_MAX], candidate[2 * PATH_MAX];
	const char *directory;

	if (!realpath("/proc/self/exe", self))
		die("cannot tell where this command is: /proc/self/exe: %m");
	directory = dirname(self);
	for (size_t i = 0; i < ARRAY_SIZE(places); i++) {
		snprintf(candidate, sizeof(candidate), "%s/%s/" PRELOAD_LIBRARY, directory,
			 places[i]);
		if (realpath(candidate, path))
			return;
	}
	die("cannot find %s in %s or %s/%s; 'make tools' builds it", PRELOAD_LIBRARY, directory,
	    directory, places[1]);
}

void environment_preload(void)
{
	char path[PATH_MAX];

	find_library(path);
	if (strpbrk(path, ":;"))
		die("the dynamic linker cannot load %s: the path has a ':' or ';'", path);

	/* As a mere dependency of the library, it would come after the C library. */
	prepend("LD_PRELOAD", PRELOAD_ALLOCATOR);
	/* A space ends an item of LD_PRELOAD, but not of LD_LIBRARY_PATH. */
	if (strchr(path, ' ')) {
		prepend("LD_LIBRARY_PATH", dirname(path));
		prepend("LD_PRELOAD", PRELOAD_LIBRARY);
	} else {
		prepend("LD_PRELOAD", path);
	}
}

void environment_name_pool(const char *pool, u32 account, const char *socket)
{
	char number[16];

	snprintf(number, sizeof(number), "%u", account);
	set_variable(ENV_POOL, pool);
	set_variable(ENV_ACCOUNT, number);
	set_variable(ENV_SOCKET, socket);
}
