// SPDX-License-Identifier: GPL-2.0
/* Under "pagelab run", children and threads of every kind are followed. */
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <sys/ptrace.h>
#include <sys/time.h>

#include "lib/captured.h"

/* Only a task that is followed gets zeros here, and has its new memory captured. */
static int is_not_followed(void *memory)
{
	char *fresh = mmap(NULL, PAGE, READ_WRITE, ANONYMOUS, -1, 0);
	struct region region = { .fd = pool.fd, .memory = fresh };

	*(char *)memory = 1;
	return madvise(memory, PAGE, MADV_DONTNEED) || *(volatile char *)memory ||
	       try_advise(&region, PAGELAB_ADVISE_PREFETCH, 0, 1);
}

TEST(every_kind_of_clone_is_followed)
{
	static const int kinds[] = { SIGCHLD, 0, CLONE_VM | SIGCHLD, CLONE_VM | CLONE_VFORK | SIGCHLD,
				     CLONE_VM | CLONE_FILES | CLONE_UNTRACED };
	char *stack = page_at(map_filled(NULL, 16), 16), *memory = map_filled(NULL, 1)->memory;

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		EXPECT_TRUE(succeeds(clone(is_not_followed, stack, kinds[i], memory)))
			TH_LOG("flags %#x", kinds[i]);
	}
}

/* Each parent sleeps inside its call until the last child is done. */
static int vfork_chain(long depth, void *memory)
{
	pid_t child = depth ? vfork() : 0;

	if (!depth)
		return is_not_followed(memory);
	if (!child)
		_exit(vfork_chain(depth - 1, memory));
	return !succeeds(child);
}

/* A longer one races with the worker that makes more records. */
TEST(a_long_chain_of_forks_is_followed)
{
	char *memory = map_filled(NULL, 1)->memory;

	EXPECT_EQ(0, vfork_chain(64, memory));
}

static void *exec_and_look(void *unused)
{
	_exit(execl("/bin/sh", "sh", "-c", "grep -q /pagelab /proc/$$/maps", NULL));
}

TEST(a_thread_may_exec)
{
	pid_t child = fork();
	pthread_t thread;

	if (!child) {
		pthread_create(&thread, NULL, exec_and_look, NULL);
		pthread_exit(NULL);
	}
	EXPECT_TRUE(succeeds(child));
}

TEST(a_tracer_can_stop_every_call)
{
	char *memory = map_filled(NULL, 1)->memory;
	pid_t child = fork();
	int status, stops = 0;

	if (!child) {
		must(!ptrace(PTRACE_TRACEME, 0, 0, 0) && !raise(SIGSTOP));
		if (is_not_followed(memory))
			_exit(1);
		exec_and_look(NULL);
	}
	for (; waitpid(child, &status, 0) == child && WIFSTOPPED(status); stops++) {
		ptrace(PTRACE_SETOPTIONS, child, 0, PTRACE_O_TRACEEXEC);
		must(!ptrace(PTRACE_SYSCALL, child, 0, 0));
	}
	EXPECT_EQ(0, status);
	EXPECT_GT(stops, 20);
}

static char *signal_page;
static volatile sig_atomic_t nr_handled, nr_wrong;

static void handle_alarm(int number)
{
	nr_wrong += is_not_followed(signal_page);
	nr_handled++;
}

TEST(a_signal_neither_interrupts_a_call_nor_comes_before_its_end)
{
	struct itimerval often = { { 0, 10000 }, { 0, 10000 } };
	struct sigaction without_restart = { .sa_handler = handle_alarm };
	char *memory = map_filled(NULL, 1)->memory;

	signal_page = map_filled(NULL, 1)->memory;
	must(!sigaction(SIGALRM, &without_restart, NULL) && !setitimer(ITIMER_REAL, &often, NULL));
	while (nr_handled < 30)
		ASSERT_EQ(0, is_not_followed(memory));
	signal(SIGALRM, SIG_IGN);
	EXPECT_EQ(0, nr_wrong);
}

TEST(fork_obeys_wipeonfork_and_dontfork)
{
	struct region *region = map_filled(VACANT, 3);
	pid_t child;

	need("CROSS_MEMORY_ATTACH");
	/* This leaves the VMA with no flag but those that mmap() gives. */
	ASSERT_EQ(0, madvise(region->memory, 3 * PAGE, MADV_NORMAL));
	ASSERT_EQ(0, madvise(page_at(region, 1), PAGE, MADV_WIPEONFORK));
	ASSERT_EQ(0, madvise(page_at(region, 2), PAGE, MADV_DONTFORK));
	child = fork();
	if (!child)
		_exit(wrong_pages(region, 0, 1, 1) || wrong_pages(region, 1, 1, 0) ||
		      peek(getpid(), page_at(region, 2)) != -1);
	EXPECT_TRUE(succeeds(child));
	EXPECT_EQ(0, wrong_pages(region, 0, 3, 1));
}

TEST(fork_and_exec_leave_the_heap_on_the_store)
{
	struct region *heap = view(aligned_alloc(PAGE, BIG * PAGE));
	long before;
	pid_t child;

	fill(heap, 0, BIG, 1);
	advise(heap, PAGELAB_ADVISE_PAGEOUT, 0, BIG);
	before = pool_stat(&pool, "read");
	child = fork();
	if (!child)
		_exit(execl("/bin/true", "true", NULL));
	ASSERT_TRUE(succeeds(child));
	/* The stack and the C library's data may have been evicted too. */
	EXPECT_LT(pool_stat(&pool, "read") - before, BIG / 16);
	EXPECT_EQ(0, resident_pages(heap, 0, BIG));
}

TEST(fork_does_not_count_stored_pages_twice)
{
	long before;

	map_filled(NULL, BIG);
	before = footprint();
	EXPECT_TRUE(succeeds(fork() ?: (_exit(footprint() > before + BIG / 16), 0)));
}

#define COUNTERS 32

static atomic_bool stop;

/* Raises counters in order, so at any instant they fall by at most one along the row. */
static void *count_and_allocate(void *row)
{
	_Atomic long **counters = row;

	while (!stop) {
		for (int i = 0; i < COUNTERS; i++)
			++*counters[i];
		must(!munmap(mmap(NULL, PAGE, READ_WRITE, ANONYMOUS, -1, 0), PAGE));
		free(text_of("%40000s", ""));
	}
	return NULL;
}

static bool is_one_instant(_Atomic long **counters)
{
	for (int i = 1; i < COUNTERS; i++)
		if (*counters[i] > *counters[i - 1])
			return false;
	return *counters[0] - *counters[COUNTERS - 1] <= 1;
}

TEST(fork_copies_one_instant_while_threads_run)
{
	_Atomic long *rows[2][COUNTERS];
	pthread_t threads[2];

	for (int t = 0; t < 2; t++) {
		for (int i = 0; i < COUNTERS; i++)
			rows[t][i] = i % 4 ? calloc(1, PAGE) :
					     mmap(NULL, PAGE, READ_WRITE, ANONYMOUS, -1, 0);
		ASSERT_EQ(0, pthread_create(&threads[t], NULL, count_and_allocate, rows[t]));
	}
	for (int round = 0; round < 20; round++) {
		pid_t child = fork();

		if (!child) {
			bool right = is_one_instant(rows[0]) && is_one_instant(rows[1]);

			*rows[0][1] = -1;
			_exit(!right || wrong_pages(map_filled(NULL, 4), 0, 4, 1));
		}
		ASSERT_TRUE(succeeds(child));
	}
	stop = true;
	for (int t = 0; t < 2; t++) {
		pthread_join(threads[t], NULL);
		EXPECT_TRUE(is_one_instant(rows[t]));
	}
}

TEST(it_needs_neither_an_fd_nor_root)
{
	char *memory = map_filled(NULL, 1)->memory;
	pid_t child;

	drop_root();
	EXPECT_EQ(0, is_not_followed(memory));
	child = fork();
	if (!child) {
		closefrom(3);
		clearenv();
		exec_and_look(NULL);
	}
	EXPECT_TRUE(succeeds(child));
}

TEST(the_ioctl_needs_an_account)
{
	EXPECT_EQ(-ENXIO, try_ioctl(pool.fd, PAGELAB_CAPTURE, &ARGS(capture)));
}

TEST_HARNESS_MAIN
