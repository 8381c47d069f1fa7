// SPDX-License-Identifier: GPL-2.0
/*
 * Warns when the program starts another that will not be captured. Otherwise
 * "pagelab run env ./static" would pass off the faults of env as the result.
 */
#include <dlfcn.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>

#include "capture/preload/program.h"
#include "capture/preload/protocol.h"
#include "capture/preload/runner.h"
#include "capture/preload/sys.h"

static __typeof__(execvpe) *next_execvpe;
static __typeof__(posix_spawn) *next_spawn, *next_spawnp;

/* Ahead of time, as dlsym() is not safe after vfork(). */
static void __attribute__((__constructor__)) find_next(void)
{
	if (next_spawnp)
		return;
	next_execvpe = dlsym(RTLD_NEXT, "execvpe");
	next_spawn = dlsym(RTLD_NEXT, "posix_spawn");
	next_spawnp = dlsym(RTLD_NEXT, "posix_spawnp");
}

static void check_path(const char *path, char *const *environment)
{
	const char *preload = environment_get(environment, "LD_PRELOAD") ?: "";
	const char *obstacle = program_obstacle(path);
	char text[128];

	if (!obstacle && !access(path, X_OK) &&
	    !(strstr(preload, PRELOAD_LIBRARY) && environment_get(environment, ENV_POOL)))
		obstacle = "was started without pagelab's environment variables";
	if (!obstacle)
		return;
	snprintf(text, sizeof(text), "%s, so it ran outside the pool", obstacle);
	runner_warn(path, text);
}

static void check_name(const char *name, char *const *environment)
{
	char path[PATH_MAX];

	if (program_find(name, path))
		check_path(path, environment);
}

EXPORT int execve(const char *path, char *const argv[], char *const environment[])
{
	check_path(path, environment);
	return syscall(SYS_execve, path, argv, environment);
}

EXPORT int execv(const char *path, char *const argv[])
{
	return execve(path, argv, environ);
}

EXPORT int execvpe(const char *name, char *const argv[], char *const environment[])
{
	find_next();
	check_name(name, environment);
	return next_execvpe(name, argv, environment);
}

EXPORT int execvp(const char *name, char *const argv[])
{
	return execvpe(name, argv, environ);
}

EXPORT int posix_spawn(pid_t *pid, const char *path, const posix_spawn_file_actions_t *actions,
		       const posix_spawnattr_t *attributes, char *const argv[],
		       char *const environment[])
{
	find_next();
	check_path(path, environment);
	return next_spawn(pid, path, actions, attributes, argv, environment);
}

EXPORT int posix_spawnp(pid_t *pid, const char *name, const posix_spawn_file_actions_t *actions,
			const posix_spawnattr_t *attributes, char *const argv[],
			char *const environment[])
{
	find_next();
	check_name(name, environment);
	return next_spawnp(pid, name, actions, attributes, argv, environment);
}
