// SPDX-License-Identifier: GPL-2.0
/* Runs a command, and stands in for it: its signals and exit status pass through. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "capture/run/proxy.h"
#include "lib/message.h"

#define EXIT_CANNOT_RUN	126
#define EXIT_NOT_FOUND	127
#define EXIT_SIGNALLED	128

/* Returns errno. */
static int execute(char **argv, pid_t parent)
{
	/* SIGKILL is the one signal that cannot be passed on. A change of user would undo this. */
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	if (getppid() == parent)
		execvp(argv[0], argv);
	return errno;
}

void proxy_start(struct proxy *child, char **argv, proxy_prepare_fn *prepare, void *data)
{
	pid_t parent = getpid();
	int error_pipe[2], error;
	sighandler_t on_sigchld;
	sigset_t all, old;

	/* From here on, signals wait for proxy_wait(). */
	sigfillset(&all);
	sigprocmask(SIG_SETMASK, &all, &old);
	/* If it is ignored, there is no exit status to collect. */
	on_sigchld = signal(SIGCHLD, SIG_DFL);

	if (pipe2(error_pipe, O_CLOEXEC))
		die("cannot make a pipe: %m");
	*child = (struct proxy){ .pid = fork() };
	if (child->pid < 0)
		die("cannot start %s: %m", argv[0]);
	if (!child->pid) {
		signal(SIGCHLD, on_sigchld);
		sigprocmask(SIG_SETMASK, &old, NULL);
		error = prepare(data) ? execute(argv, parent) : 0;
		_exit(write(error_pipe[1], &error, sizeof(error)) < 0 ? EXIT_FAILURE : EXIT_CANNOT_RUN);
	}

	close(error_pipe[1]);
	if (read(error_pipe[0], &error, sizeof(error)) == sizeof(error)) {
		waitpid(child->pid, NULL, 0);
		if (!error)
			exit(EXIT_FAILURE);
		errno = error;
		report("cannot run %s: %m", argv[0]);
		exit(error == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN);
	}
	close(error_pipe[0]);
}

static bool has_ended(struct proxy *child)
{
	while (waitpid(child->pid, &child->status, WNOHANG | WUNTRACED | WCONTINUED) > 0) {
		if (WIFEXITED(child->status) || WIFSIGNALED(child->status))
			return true;
		child->stopped = WIFSTOPPED(child->status);
	}
	return false;
}

static bool child_got_it_too(const struct proxy *child, const siginfo_t *info)
{
	if (info->si_code != SI_KERNEL)
		return info->si_pid == child->pid;
	/* A terminal signals the whole group, but hangs up on the session's leader alone. */
	if (info->si_signo == SIGHUP)
		return getsid(0) != getpid();
	return info->si_signo != SIGALRM;
}

static void pass_signal(struct proxy *child, const siginfo_t *info)
{
	int number = info->si_signo;

	if (number == SIGTSTP || number == SIGTTIN || number == SIGTTOU)
		child->told_to_stop = true;
	/* A SIGPIPE or SIGXFSZ from our own write is not for the child. */
	if (child_got_it_too(child, info) || info->si_pid == getpid())
		return;
	if (info->si_code == SI_QUEUE)
		sigqueue(child->pid, number, info->si_value);
	else
		kill(child->pid, number);
}

bool proxy_wait(struct proxy *child, const struct timespec *timeout)
{
	siginfo_t info;
	sigset_t all;

	sigfillset(&all);
	if (sigtimedwait(&all, &info, timeout) < 0)
		return false;
	if (info.si_signo != SIGCHLD)
		pass_signal(child, &info);
	else if (has_ended(child))
		return true;

	/* The shell takes the terminal back once we stop, so the child goes first. */
	if (child->told_to_stop && child->stopped) {
		child->told_to_stop = false;
		raise(SIGSTOP);
	}
	return false;
}

int proxy_exit_status(const struct proxy *child)
{
	if (WIFSIGNALED(child->status))
		return EXIT_SIGNALLED + WTERMSIG(child->status);
	return WEXITSTATUS(child->status);
}

int proxy_pass_status(const struct proxy *child)
{
	int number = WTERMSIG(child->status);
	sigset_t only;

	if (WIFSIGNALED(child->status)) {
		fflush(NULL);
		/* Our core dump would overwrite the child's. */
		prctl(PR_SET_DUMPABLE, 0);
		signal(number, SIG_DFL);
		sigemptyset(&only);
		sigaddset(&only, number);
		sigprocmask(SIG_UNBLOCK, &only, NULL);
		raise(number);
	}
	return proxy_exit_status(child);
}
