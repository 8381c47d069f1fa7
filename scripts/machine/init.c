// SPDX-License-Identifier: GPL-2.0
/* The guest's init: furnish the machine as /job says, then run the command. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/reboot.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "guest.h"

#define MAX_SHARES	64
#define SHARE_OPTIONS	"trans=virtio,version=9p2000.L,msize=512000,access=any"

static int shares[MAX_SHARES];
static int nr_shares;

/* The message reaches the host through the console. */
void check(bool ok, const char *what)
{
	if (ok)
		return;
	dprintf(STDERR_FILENO, "init: %s: %s\n", what, strerror(errno));
	sleep(1);
	reboot(RB_AUTOBOOT);
	_exit(EXIT_FAILURE);
}

/* A kernel that lacks the file lacks the feature too, such as the hung-task detector. */
void write_file(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY);

	if (fd < 0 && errno == ENOENT)
		return;
	check(fd >= 0 && write(fd, text, strlen(text)) >= 0, path);
	close(fd);
}

static void make_directories(const char *path)
{
	char *copy = strdupa(path);

	for (char *slash = copy; (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		mkdir(copy, 0755);
		*slash = '/';
	}
	mkdir(copy, 0755);
}

static void mount_new(const char *type, const char *path, const char *options)
{
	make_directories(path);
	check(!mount(type, path, type, 0, options), path);
}

static void mount_if_configured(const char *type, const char *path)
{
	check(!mount(type, path, type, 0, NULL) || errno == ENODEV || errno == ENOENT, path);
}

static void mount_kernel_file_systems(void)
{
	mount_new("devtmpfs", "/dev", NULL);
	mount_new("devpts", "/dev/pts", "mode=620,ptmxmode=666");
	mount_new("tmpfs", "/dev/shm", NULL);
	mount_new("tmpfs", "/tmp", NULL);
	mount_new("proc", "/proc", NULL);
	mount_new("sysfs", "/sys", NULL);
	mount_new("debugfs", "/sys/kernel/debug", NULL);
	mount_if_configured("tracefs", "/sys/kernel/tracing");
	mount_if_configured("cgroup2", "/sys/fs/cgroup");
	check(!symlink("/proc/self/fd", "/dev/fd") && !symlink("fd/0", "/dev/stdin") &&
	      !symlink("fd/1", "/dev/stdout") && !symlink("fd/2", "/dev/stderr"), "/dev/fd");
}

/* Shares are tagged in the order in which the job lists them. */
static void mount_share(const char *path, bool writable)
{
	char tag[32];

	snprintf(tag, sizeof(tag), "share%d", nr_shares);
	make_directories(path);
	check(nr_shares < MAX_SHARES &&
	      !mount(tag, path, "9p", writable ? 0 : MS_RDONLY,
		     writable ? SHARE_OPTIONS ",cache=mmap" : SHARE_OPTIONS ",cache=loose"), path);
	shares[nr_shares++] = open(path, O_RDONLY | O_CLOEXEC);
}

static void load_module(const char *path)
{
	int fd = open(path, O_RDONLY);

	check(fd >= 0 && !syscall(SYS_finit_module, fd, "", 0), path);
	close(fd);
}

static void add_argument(struct command *command, char *argument)
{
	static size_t count;

	command->argv = reallocarray(command->argv, count + 2, sizeof(char *));
	check(command->argv, "arguments");
	command->argv[count++] = argument;
	command->argv[count] = NULL;
}

static void do_step(struct command *command, const char *verb, char *value)
{
	if (!strcmp(verb, "insmod")) {
		load_module(value);
	} else if (!strcmp(verb, "share") || !strcmp(verb, "share-ro")) {
		mount_share(value, !strcmp(verb, "share"));
	} else if (!strcmp(verb, "shell")) {
		check(!system(value), value);
	} else if (!strcmp(verb, "env")) {
		putenv(value);
	} else if (!strcmp(verb, "cd")) {
		check(!chdir(value), value);
	} else if (!strcmp(verb, "arg")) {
		add_argument(command, value);
	} else if (!strcmp(verb, "timeout")) {
		command->timeout = atoi(value);
	} else if (!strcmp(verb, "terminal")) {
		command->terminal = true;
		command->rows = strtoul(value, &value, 10);
		command->columns = strtoul(value, NULL, 10);
	} else if (!strcmp(verb, "terminal-stderr")) {
		command->terminal_stderr = true;
	} else {
		write_file(verb, value);
	}
}

/* /job is a list of VERB=VALUE, each ended by a NUL. A path as VERB writes to it. */
static void do_job(struct command *command)
{
	FILE *job = fopen("/job", "r");
	size_t size = 0;

	check(job, "/job");
	for (char *step = NULL; getdelim(&step, &size, '\0', job) > 0; step = NULL) {
		const char *verb = strsep(&step, "=");

		do_step(command, verb, step);
	}
	fclose(job);
}

static void report_ready(void)
{
	int fd = open("/sys/module/pagelab/sections/.text", O_RDONLY);
	char address[32];
	ssize_t length = read(fd, address, sizeof(address));

	close(fd);
	send_message(MSG_READY, address, length > 0 ? length : 0);
}

int main(void)
{
	struct command command = { 0 };
	unsigned char status;

	clearenv();
	mount_kernel_file_systems();
	do_job(&command);
	connect_to_host();
	report_ready();
	status = run_command(&command);
	for (int i = 0; i < nr_shares; i++)
		syncfs(shares[i]);
	send_message(MSG_EXIT, &status, sizeof(status));

	/* The host pulls the plug. */
	for (;;)
		pause();
}
