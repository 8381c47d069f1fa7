// SPDX-License-Identifier: GPL-2.0
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/worker.h"

pid_t fork_child(void)
{
	pid_t parent = getpid(), pid = fork();

	must(pid >= 0);
	if (!pid && (prctl(PR_SET_PDEATHSIG, SIGKILL) || getppid() != parent))
		_exit(1);
	return pid;
}

int reap(pid_t pid)
{
	int status;

	must(waitpid(pid, &status, 0) == pid);
	return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

bool kill_child(pid_t pid)
{
	must(!kill(pid, SIGKILL));
	return eventually(process_state(pid) == 'Z') && reap(pid) == -SIGKILL;
}

char process_state(pid_t pid)
{
	char *path = text_of("/proc/%d/stat", pid), *stat = read_text(path);
	char state = strrchr(stat, ')')[2];

	free(stat);
	free(path);
	return state;
}

void move_to_cpu(int cpu)
{
	cpu_set_t cpus;

	CPU_ZERO(&cpus);
	CPU_SET(cpu, &cpus);
	must(!sched_setaffinity(0, sizeof(cpus), &cpus));
}

int pass_fd(int socket, int fd)
{
	char byte = 0, control[CMSG_SPACE(sizeof(fd))] __attribute__((aligned(8)));
	struct msghdr message = {
		.msg_iov = &(struct iovec){ &byte, 1 }, .msg_iovlen = 1,
		.msg_control = control, .msg_controllen = sizeof(control),
	};
	struct cmsghdr *header = CMSG_FIRSTHDR(&message);

	*header = (struct cmsghdr){ CMSG_LEN(sizeof(fd)), SOL_SOCKET, SCM_RIGHTS };
	memcpy(CMSG_DATA(header), &fd, sizeof(fd));
	must((fd < 0 ? recvmsg(socket, &message, 0) : sendmsg(socket, &message, 0)) == 1);
	memcpy(&fd, CMSG_DATA(header), sizeof(fd));
	return fd;
}

static void work(struct worker *worker, uint64_t seed)
{
	long step = 0;

	while (!worker->limit || worker->references < worker->limit) {
		long pages = worker->pages;
		long page = worker->random ? random_below(&seed, pages) : step % pages;
		volatile char *byte = page_at(worker->region, page);

		if (worker->write)
			__atomic_fetch_add(byte, 0, __ATOMIC_RELAXED);
		else
			(void)*byte;
		if (++worker->references % 100 == 0 && worker->polite)
			sched_yield();

		if (++step < pages)
			continue;
		step = 0;
		if (worker->gentle)
			sleep_ms(5);
	}
}

struct worker *worker_start(struct worker plan)
{
	struct worker *worker = shared_alloc(sizeof(*worker));
	static uint64_t seed;
	pid_t pid;

	*worker = plan;
	worker->pages = plan.pages ?: plan.region->pages;
	seed++;
	pid = fork_child();
	if (!pid) {
		if (plan.polite)
			raise(SIGSTOP);
		work(worker, seed);
		_exit(0);
	}
	must(!plan.polite || waitpid(pid, NULL, WUNTRACED) == pid);
	worker->pid = pid;
	return worker;
}

void worker_advance(const struct worker *worker, long references)
{
	long goal = worker->references + references;

	while (worker->references < goal) {
		long before = worker->references;

		must(eventually(worker->references > before || before >= goal));
		sleep_ms(10);
	}
}

void worker_stop(const struct worker *worker)
{
	must(kill_child(worker->pid));
}
