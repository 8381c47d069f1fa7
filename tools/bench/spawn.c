// SPDX-License-Identifier: GPL-2.0
/* Runs and times other programs, in a scratch directory that goes at exit. */
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <poll.h>
#include <stdarg.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "bench/bench.h"
#include "bench/linux.h"
#include "bench/spawn.h"
#include "lib/alloc.h"
#include "lib/message.h"

#define WATCH_MILLISECONDS	10

static char scratch[PATH_MAX];
static pid_t scratch_owner;

void add_word(struct command_line *line, const char *format, ...)
{
	va_list args;

	line->argv = xreallocarray(line->argv, line->argc + 2, sizeof(*line->argv));
	va_start(args, format);
	if (vasprintf(&line->argv[line->argc++], format, args) < 0)
		die("out of memory");
	va_end(args);
	line->argv[line->argc] = NULL;
}

void add_words(struct command_line *line, ...)
{
	const char *word;
	va_list args;

	va_start(args, line);
	while ((word = va_arg(args, const char *)))
		add_word(line, "%s", word);
	va_end(args);
}

static _Noreturn void exec_command(const struct command_line *line, const char *output)
{
	if (!freopen("/dev/null", "r", stdin) || !freopen(output, "w", stdout))
		die("cannot write %s: %m", output);
	if (line->before_exec)
		line->before_exec();
	execvp(line->argv[0], line->argv);
	die("cannot run %s: %m", line->argv[0]);
}

/* Returns as soon as @child has exited, or the rest of an interval would count against it. */
static void watch_until_exit(const struct command_line *line, pid_t child)
{
	struct pollfd exited = { .fd = syscall(SYS_pidfd_open, child, 0), .events = POLLIN };

	if (exited.fd < 0)
		die("cannot watch a run: %m");
	do {
		line->watch(line->data);
	} while (poll(&exited, 1, WATCH_MILLISECONDS) <= 0);
	close(exited.fd);
}

bool measure_command(struct command_line *line, const char *output, struct cost *cost)
{
	struct meter meter = meter_start(line->pool);
	pid_t child = child_start();
	int status;

	if (!child)
		exec_command(line, output);
	if (line->watch)
		watch_until_exit(line, child);
	status = child_wait(child);
	*cost = meter_stop(&meter);

	while (line->argc)
		free(line->argv[--line->argc]);
	free(line->argv);
	*line = (struct command_line){};
	return !status;
}

double must_time_command(struct command_line *line, const char *output)
{
	char name[PATH_MAX];
	struct cost cost;

	snprintf(name, sizeof(name), "%s", line->argv[0]);
	if (!measure_command(line, output, &cost))
		die("%s failed", name);
	return cost.seconds;
}

const char *own_path(void)
{
	static char path[PATH_MAX];

	if (!*path && !realpath("/proc/self/exe", path))
		die("cannot tell where this command is: %m");
	return path;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
	return remove(path);
}

static void remove_scratch(void)
{
	if (getpid() == scratch_owner)
		nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_directory(void)
{
	if (scratch_owner)
		return scratch;
	snprintf(scratch, sizeof(scratch), "%s/pagelab-bench.XXXXXX", getenv("TMPDIR") ?: "/tmp");
	if (!mkdtemp(scratch))
		die("cannot create %s: %m", scratch);
	scratch_owner = getpid();
	atexit(remove_scratch);
	return scratch;
}

char *scratch_file(const char *name)
{
	char *path;

	if (asprintf(&path, "%s/%s", scratch_directory(), name) < 0)
		die("out of memory");
	return path;
}
