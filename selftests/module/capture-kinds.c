// SPDX-License-Identifier: GPL-2.0
/* Under "pagelab run", every kind of private memory is in the pool, and can do its job. */
#include <pthread.h>
#include <sched.h>
#include <sys/mount.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "lib/captured.h"

static char initialized[3 * LARGEST_PAGE] = { 1, [LARGEST_PAGE] = 2, [3 * LARGEST_PAGE - 1] = 3 };
static char zeroed[3 * LARGEST_PAGE];
static __thread int thread_local;

static void *stack_is_captured(void *unused)
{
	return (void *)(long)(is_captured(&unused) && is_captured(&thread_local));
}

TEST(all_private_memory_is_in_the_pool)
{
	pthread_t thread;
	void *captured;

	EXPECT_TRUE(is_captured(initialized + LARGEST_PAGE));
	EXPECT_EQ(6, initialized[0] + initialized[LARGEST_PAGE] + initialized[sizeof(initialized) - 1]);
	EXPECT_TRUE(is_captured(zeroed + LARGEST_PAGE));
	/* This is in the C library's data. */
	EXPECT_TRUE(is_captured(stdout));
	EXPECT_TRUE(is_captured(malloc(1)) && is_captured(malloc(1 << 20)));
	EXPECT_TRUE(is_captured(mmap(NULL, PAGE, READ_WRITE, MAP_PRIVATE, open("/dev/zero", O_RDWR), 0)));
	EXPECT_NE(NULL, stack_is_captured(NULL));
	must(!pthread_create(&thread, NULL, stack_is_captured, NULL) && !pthread_join(thread, &captured));
	EXPECT_NE(NULL, captured);
}

static _Alignas(LARGEST_PAGE) char discardable[4][LARGEST_PAGE] = { { 1 }, { 2 }, { 3 }, { 4 } };

TEST(discarded_static_data_has_its_first_value_again)
{
	volatile char (*data)[LARGEST_PAGE] = discardable;
	pid_t child;
	char *moved;

	data[0][0] = data[1][0] = data[2][0] = data[3][0] = 9;
	EXPECT_EQ(-EINVAL, or_errno(madvise(discardable[1], PAGE, MADV_FREE)));
	EXPECT_EQ(-EINVAL, or_errno(madvise(discardable[1], PAGE, MADV_WIPEONFORK)));

	child = fork();
	if (!child)
		_exit(madvise(discardable[1], PAGE, MADV_DONTNEED) || data[1][0] != 2);
	EXPECT_TRUE(succeeds(child));
	EXPECT_EQ(9, data[1][0]);

	EXPECT_EQ(0, madvise(discardable[1], PAGE, MADV_DONTNEED));
	EXPECT_EQ(9 + 2 + 9, data[0][0] + data[1][0] + data[2][0]);

	moved = mremap(discardable[2], LARGEST_PAGE, 2 * LARGEST_PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, VACANT);
	ASSERT_EQ(VACANT, moved);
	EXPECT_EQ(9 + 4 + 9, moved[0] + moved[LARGEST_PAGE] + data[3][0]);
	must(!mprotect(moved, PAGE, PROT_READ));
	EXPECT_EQ(0, madvise(moved, PAGE, MADV_DONTNEED));
	EXPECT_EQ(3, moved[0]);
	EXPECT_TRUE(is_captured(moved));
	EXPECT_EQ(-EFAULT, or_errno(read(open("/dev/zero", O_RDONLY), moved, 1)));
}

TEST(a_pin_keeps_static_data_that_is_discarded)
{
	volatile char *data = discardable[1];
	struct iovec page = { discardable[1], PAGE };
	char spliced;
	int ends[2];

	*data = 9;
	must(!pipe(ends) && vmsplice(ends[1], &page, 1, 0) == PAGE);
	EXPECT_EQ(0, madvise(discardable[1], PAGE, MADV_DONTNEED));
	EXPECT_EQ(2, *data);
	must(read(ends[0], &spliced, 1) == 1);
	EXPECT_EQ(9, spliced);

	*data = 8;
	EXPECT_EQ(0, madvise(discardable[1], PAGE, MADV_DONTNEED));
	EXPECT_EQ(2, *data);
}

static void *keep_discarding(void *stop)
{
	while (!*(volatile bool *)stop)
		must(!madvise(discardable[1], PAGE, MADV_DONTNEED));
	return NULL;
}

TEST(read_only_static_data_stays_so_while_it_is_discarded)
{
	int zero = open("/dev/zero", O_RDONLY), wrong = 0;
	volatile char *data = discardable[1];
	long before = footprint();
	bool stop = false;
	pthread_t thread;

	must(!mprotect(discardable[1], PAGE, PROT_READ));
	must(!pthread_create(&thread, NULL, keep_discarding, &stop));
	for (int i = 0; i < 30; i++) {
		pid_t child = fork();

		if (!child)
			_exit(*data != 2 || read(zero, discardable[1], 1) > 0);
		wrong += !succeeds(child) || *data != 2;
	}
	stop = true;
	must(!pthread_join(thread, NULL));
	EXPECT_EQ(0, wrong);
	EXPECT_LT(footprint(), before + 50);
}

TEST(shared_memory_and_files_stay_outside)
{
	EXPECT_FALSE(is_captured(shared_alloc(PAGE)));
	EXPECT_FALSE(is_captured(mmap(NULL, PAGE, READ_WRITE, MAP_PRIVATE, memory_file(1), 0)));
	EXPECT_FALSE(is_captured(stack_is_captured));
}

/* Each frame checks itself on the way back. */
static long descend(unsigned long bottom)
{
	volatile unsigned long frame[512];

	frame[0] = ~(unsigned long)frame;
	return ((unsigned long)frame > bottom ? descend(bottom) : 0) + (frame[0] != ~(unsigned long)frame);
}

static int descend_in_child(long bytes)
{
	pid_t child = fork();
	int status;

	if (!child)
		_exit(descend((unsigned long)&status - bytes));
	must(waitpid(child, &status, 0) == child);
	return status;
}

TEST(the_stack_is_as_deep_as_its_limit)
{
	struct rlimit limit, no_core = {};
	pthread_attr_t attributes;
	size_t size;

	must(!getrlimit(RLIMIT_STACK, &limit) && !setrlimit(RLIMIT_CORE, &no_core));
	must(limit.rlim_cur < 32 << 20 && !pthread_getattr_np(pthread_self(), &attributes));
	pthread_attr_getstacksize(&attributes, &size);
	EXPECT_GT(size, limit.rlim_cur * 9 / 10);
	EXPECT_EQ(0, descend_in_child(limit.rlim_cur * 9 / 10));
	EXPECT_EQ(SIGSEGV, descend_in_child(limit.rlim_cur * 11 / 10));

	limit.rlim_cur = limit.rlim_cur * 3 / 2;
	must(!setrlimit(RLIMIT_STACK, &limit));
	EXPECT_EQ(0, descend_in_child(limit.rlim_cur * 9 / 10));

	limit.rlim_cur = 1 << 20;
	must(!setrlimit(RLIMIT_STACK, &limit));
	EXPECT_EQ(SIGSEGV, descend_in_child(2 << 20));
}

TEST(an_unlimited_stack_leaves_room_under_a_limit_on_addresses)
{
	const struct rlimit unlimited = { RLIM_INFINITY, RLIM_INFINITY }, small = { 64 << 20, 64 << 20 };

	must(!setrlimit(RLIMIT_STACK, &unlimited) && !setrlimit(RLIMIT_AS, &small));
	EXPECT_NE(MAP_FAILED, mmap(NULL, 32 << 20, READ_WRITE, ANONYMOUS, -1, 0));
	EXPECT_EQ(0, descend_in_child(12 << 20));
}

/* Writes a function that returns @value. */
static int (*compile(void *code, uint16_t value))(void)
{
#ifdef __x86_64__
	const uint8_t text[] = { 0xb8, value, value >> 8, 0, 0, 0xc3 };
#else
	const uint32_t text[] = { 0x52800000 | value << 5, 0xd65f03c0 };
#endif

	memcpy(code, text, sizeof(text));
	__builtin___clear_cache(code, code + sizeof(text));
	return code;
}

TEST(compiled_code_runs_after_it_was_evicted)
{
	struct region *code;
	int (*function)(void);

	must(!unshare(CLONE_NEWNS) && !mount(NULL, "/dev", NULL, MS_REMOUNT | MS_BIND | MS_NOEXEC, NULL));
	code = view(mmap(NULL, 2 * PAGE, READ_WRITE | PROT_EXEC, ANONYMOUS, -1, 0));
	EXPECT_EQ(7, compile(code->memory, 7)());

	must(!mprotect(page_at(code, 1), PAGE, READ_WRITE));
	function = compile(page_at(code, 1), 1234);
	ASSERT_EQ(0, mprotect(function, PAGE, PROT_READ | PROT_EXEC));
	advise(code, PAGELAB_ADVISE_PAGEOUT, 0, 2);
	EXPECT_EQ(1234, function());
}

TEST(the_stack_can_be_made_executable)
{
	_Alignas(16) char code[16];

	ASSERT_EQ(0, mprotect((void *)((long)code & -PAGE), PAGE, READ_WRITE | PROT_EXEC | PROT_GROWSDOWN));
	EXPECT_EQ(9, compile(code, 9)());
}

TEST(ps_can_read_the_command_line_and_environment)
{
	EXPECT_STREQ("cat:/proc/self/cmdline:/proc/self/environ:A=b:",
		     shell("env -i A=b cat /proc/self/cmdline /proc/self/environ | tr '\\0' :"));
}

/* With so few that argc shares their page, and with so many that the vectors fill several. */
TEST(arguments_arrive_however_many_there_are)
{
	EXPECT_STREQ("a b\n", shell("env -i /bin/echo a b"));
	EXPECT_STREQ(shell("seq -s ' ' 5000"), shell("/bin/echo $(seq 5000)"));
}

TEST(a_core_dump_holds_the_heap_but_no_untouched_page)
{
	struct rlimit unlimited = { RLIM_INFINITY, RLIM_INFINITY };
	char directory[] = "/tmp/core.XXXXXX", *needle;
	struct stat file;
	int status, fd;

	need("ELF_CORE");
	must(mkdtemp(directory) && !chdir(directory) && !setrlimit(RLIMIT_CORE, &unlimited));
	must(!try_write_text("/proc/sys/kernel/core_pattern", "core"));
	must(!try_write_text("/proc/sys/kernel/core_uses_pid", "0"));
	if (!fork()) {
		struct region *heap = view(mmap(NULL, BIG * PAGE, READ_WRITE, ANONYMOUS, -1, 0));

		must(mmap(VACANT, 1L << 40, PROT_NONE, ANONYMOUS | MAP_NORESERVE, -1, 0) == VACANT);
		sprintf(page_at(heap, 5), "needle %d", getppid());
		advise(heap, PAGELAB_ADVISE_PAGEOUT, 0, BIG);
		/* This makes its mapping copy-on-write, which Linux would take for an unchanged file's. */
		touch(heap, 6, 1);
		abort();
	}
	must(wait(&status) > 0);
	ASSERT_TRUE(WCOREDUMP(status));

	fd = open("core", O_RDONLY);
	must(!fstat(fd, &file) && !unlink("core") && !rmdir(directory));
	ASSERT_LT(file.st_size, 1L << 30);
	EXPECT_LT(file.st_blocks * 512, BIG / 4 * PAGE);
	needle = text_of("needle %d", getpid());
	EXPECT_NE(NULL, memmem(mmap(NULL, file.st_size, PROT_READ, MAP_SHARED, fd, 0), file.st_size,
			       needle, strlen(needle)));
}

TEST_HARNESS_MAIN
