// SPDX-License-Identifier: GPL-2.0
/* A command whose memory is in a pool, with all that it starts. */
#include <ctype.h>
#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "capture/preload/program.h"
#include "capture/run/environment.h"
#include "capture/run/job.h"
#include "lib/clock.h"
#include "lib/message.h"
#include "pool/fields.h"
#include "pool/trouble.h"

/* Else a store could become our stderr. The command still finds them closed. */
static void occupy_standard_fds(void)
{
	int fd;

	do {
		fd = open("/dev/null", O_RDWR | O_CLOEXEC);
	} while (fd >= 0 && fd <= STDERR_FILENO);
	close(fd);
}

void job_prepare(struct job *job, char **argv)
{
	const char *obstacle;
	char path[PATH_MAX];

	if (!argv[0])
		die_usage("give a command to run, after '--'");
	*job = (struct job){ .argv = argv };
	occupy_standard_fds();
	obstacle = program_find(argv[0], path) ? program_obstacle(path) : NULL;
	if (obstacle)
		die("%s %s, so its memory cannot be captured\n"
		    "That takes a dynamically linked 64-bit program, neither setuid nor setgid.",
		    path, obstacle);
	environment_preload();
}

/* Binding to no name at all makes the kernel choose an abstract one. */
static int open_socket(struct sockaddr_un *address)
{
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	socklen_t size = sizeof(*address);

	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	if (fd < 0 || bind(fd, (struct sockaddr *)address, sizeof(address->sun_family)) ||
	    getsockname(fd, (struct sockaddr *)address, &size))
		die("cannot open a Unix socket: %m");
	return fd;
}

void job_start(struct job *job)
{
	struct sockaddr_un address;
	u32 account;

	job->account_fd = pool_open_account(job->pool.name, &account);
	job->socket = open_socket(&address);
	environment_name_pool(job->pool.name, account, address.sun_path + 1);
	job->started = monotonic_seconds();
	proxy_start(&job->child, job->argv);
}

static bool has_warning(const struct job *job, const char *text)
{
	for (size_t i = 0; i < job->nr_warnings; i++)
		if (!strcmp(job->warnings[i], text))
			return true;
	return false;
}

static void collect_warnings(struct job *job)
{
	/* Processes that live on must not keep us here. */
	shutdown(job->socket, SHUT_RD);
	while (job->nr_warnings < JOB_MAX_WARNINGS) {
		char *text = job->warnings[job->nr_warnings];
		ssize_t length = recv(job->socket, text, WARNING_SIZE - 1, 0);

		if (length <= 0)
			break;
		text[length] = '\0';
		while (length--)
			if (iscntrl((u8)text[length]))
				text[length] = '?';
		if (has_warning(job, text))
			continue;
		report("warning: %s", text);
		job->nr_warnings++;
	}
}

u64 job_faults(const struct job *job)
{
	return field_u64(job->stat, "fault_zero") + field_u64(job->stat, "fault_minor") +
	       field_u64(job->stat, "fault_rescue") + field_u64(job->stat, "fault_major");
}

bool job_finish(struct job *job)
{
	job->seconds = monotonic_seconds() - job->started;
	job->stat = device_read_account(job->account_fd, "stat");
	job->latency = device_read_account(job->account_fd, "latency");
	collect_warnings(job);

	report_failed_faults("warning: ", job->stat);
	warn_of_pressure(field_counter(job->stat, "evicted_pressure"));
	warn_of_bypass(field_counter(job->stat, "policy_bypassed"));
	if (job_faults(job))
		return true;
	report("%s was not captured: it ended before it loaded %s, or it ignores LD_PRELOAD",
	       job->argv[0], PRELOAD_LIBRARY);
	return false;
}

int job_exit(struct job *job, bool failed)
{
	free(job->stat);
	free(job->latency);
	close(job->socket);
	close(job->account_fd);
	close(job->pool.fd);
	return proxy_pass_status(&job->child) ?: failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
