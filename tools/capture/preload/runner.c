// SPDX-License-Identifier: GPL-2.0
/* The library's link to the "pagelab run" that started the program. */
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "capture/preload/protocol.h"
#include "capture/preload/runner.h"
#include "capture/preload/sys.h"

static struct runner runner;

/* Not getenv(): shells replace it with one that calls malloc(). */
const char *environment_get(char *const *environment, const char *name)
{
	size_t length = strlen(name);

	for (; environment && *environment; environment++)
		if (!strncmp(*environment, name, length) && (*environment)[length] == '=')
			return *environment + length + 1;
	return NULL;
}

static void read_environment(void)
{
	strncpy(runner.pool, environment_get(environ, ENV_POOL) ?: "", sizeof(runner.pool) - 1);
	strncpy(runner.socket, environment_get(environ, ENV_SOCKET) ?: "",
		sizeof(runner.socket) - 1);
	runner.account = strtoul(environment_get(environ, ENV_ACCOUNT) ?: "0", NULL, 10);
}

const struct runner *runner_get(void)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, read_environment);
	return &runner;
}

void runner_warn(const char *subject, const char *text)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	char *name_end = stpcpy(address.sun_path + 1, runner_get()->socket);
	char warning[WARNING_SIZE];
	int error = errno, fd;

	fd = *runner.socket ? socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0) : -1;
	if (fd >= 0) {
		snprintf(warning, sizeof(warning), "%.256s %s", subject, text);
		syscall(SYS_sendto, fd, warning, strlen(warning), MSG_DONTWAIT | MSG_NOSIGNAL,
			&address, name_end - (char *)&address);
		sys_close(fd);
	}
	errno = error;
}
