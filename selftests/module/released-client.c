// SPDX-License-Identifier: GPL-2.0
/*
 * A program as it was written against the first release, and built with that header alone.
 * It uses every ioctl, flag and field.  tools/released.sh compiles it with today's header too.
 */
#include <errno.h>
#include <fcntl.h>
#include <pagelab.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "kselftest_harness.h"

#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 500

#define POOL	"test-released"
#define PAGE	((long)getpagesize())
#define FRAMES	16
#define PAGES	64

#define ARGS(type, ...) \
	((struct pagelab_##type##_args){ .size = sizeof(struct pagelab_##type##_args), __VA_ARGS__ })

static int call(int fd, unsigned long request, void *args)
{
	return ioctl(fd, request, args) ? -errno : 0;
}

/* The number after @name in a report, or -1. */
static long read_number(int fd, __u32 flags, const char *report, const char *name)
{
	char text[8192] = "\n", key[64], *line;
	struct pagelab_read_args args = ARGS(read, .flags = flags, .buffer = (uintptr_t)(text + 1),
					     .length = sizeof(text) - 1);

	strcpy(args.pool, flags & PAGELAB_READ_ACCOUNT ? "" : POOL);
	strcpy(args.report, report);
	snprintf(key, sizeof(key), "\n%s ", name);
	if (call(fd, PAGELAB_READ, &args) || args.length != strlen(text + 1))
		return -1;
	line = strstr(text, key);
	return line ? atol(line + strlen(key)) : -1;
}

static int advise(int fd, enum pagelab_advice advice, char *address, long pages, char *vector)
{
	return call(fd, PAGELAB_ADVISE,
		    &ARGS(advise, .advice = advice, .reserved = 0, .address = (uintptr_t)address,
			  .length = pages * PAGE, .vector = (uintptr_t)vector));
}

static char *map(int fd)
{
	return mmap(NULL, PAGES * PAGE, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
}

static void number_pages(char *memory)
{
	for (int page = 0; page < PAGES; page++)
		memory[page * PAGE] = page + 1;
}

static int wrong_pages(const char *memory)
{
	int wrong = 0;

	for (int page = 0; page < PAGES; page++)
		wrong += memory[page * PAGE] != page + 1;
	return wrong;
}

static int new_file(void)
{
	int fd = memfd_create("file", 0);

	return ftruncate(fd, 2 * PAGES * PAGE) ? -1 : fd;
}

FIXTURE(client) {
	int owner, fd;
};

FIXTURE_SETUP(client)
{
	self->owner = open(PAGELAB_DEVICE, O_RDWR);
	self->fd = open(PAGELAB_DEVICE, O_RDWR);
	ASSERT_TRUE(self->owner >= 0 && self->fd >= 0);
}

FIXTURE_TEARDOWN(client) {}

#define CREATE(how, ...)								\
	ASSERT_EQ(0, call(self->owner, PAGELAB_CREATE,					\
			  &ARGS(create, .flags = PAGELAB_CREATE_TEMPORARY | (how),	\
				.pool = POOL, __VA_ARGS__)))
#define ATTACH(...) \
	ASSERT_EQ(0, call(self->fd, PAGELAB_ATTACH, &ARGS(attach, .pool = POOL, __VA_ARGS__)))

TEST_F(client, asks_the_version_and_uses_the_default_pool)
{
	struct pagelab_info_args info = ARGS(info, .flags = 0, .reserved = 0);
	char *memory = map(self->fd);

	ASSERT_EQ(0, call(self->fd, PAGELAB_INFO, &info));
	EXPECT_GE(info.abi, PAGELAB_ABI);
	EXPECT_GE(strverscmp(info.version, PAGELAB_VERSION), 0);
	number_pages(memory);
	EXPECT_EQ(0, wrong_pages(memory));
	EXPECT_EQ(0, call(self->owner, PAGELAB_ATTACH, &ARGS(attach, .pool = PAGELAB_DEFAULT_POOL)));
}

TEST_F(client, creates_changes_and_removes_a_pool)
{
	struct pagelab_create_args create = ARGS(create, .pool = POOL, .reserved = 0,
						 .frames = PAGELAB_MIN_FRAMES - 1);
	struct pagelab_set_args set = ARGS(set, .pool = POOL, .name = "frames", .value = "many");

	EXPECT_EQ(-ERANGE, call(self->owner, PAGELAB_CREATE, &create));
	EXPECT_STRNE("", create.message);
	create.frames = PAGELAB_MAX_PAGES;
	ASSERT_EQ(0, call(self->owner, PAGELAB_CREATE, &create));
	EXPECT_EQ(-EEXIST, call(self->owner, PAGELAB_CREATE, &create));

	EXPECT_EQ(-EINVAL, call(self->fd, PAGELAB_SET, &set));
	EXPECT_NE(NULL, strstr(set.message, "many"));
	strcpy(set.value, "32");
	EXPECT_EQ(0, call(self->fd, PAGELAB_SET, &set));
	EXPECT_EQ(32, read_number(self->fd, 0, "settings", "frames"));

	EXPECT_EQ(0, call(self->fd, PAGELAB_REMOVE, &ARGS(remove, .flags = 0, .pool = POOL)));
	EXPECT_EQ(-ENOENT, call(self->fd, PAGELAB_SET, &set));
}

TEST_F(client, pages_to_a_store_and_reads_its_account)
{
	struct pagelab_account_args account = ARGS(account, .pool = POOL, .reserved = 0);
	struct pagelab_attach_args attach = ARGS(attach, .pool = POOL, .reserved = 0);
	char *memory;

	CREATE(PAGELAB_CREATE_STORE, .frames = FRAMES, .slots = 100, .store_fd = new_file());
	ASSERT_EQ(0, call(self->owner, PAGELAB_ACCOUNT, &account));
	attach.account = account.account;
	ASSERT_EQ(0, call(self->fd, PAGELAB_ATTACH, &attach));
	EXPECT_EQ(0, call(self->owner, PAGELAB_SET, &ARGS(set, .pool = POOL, .region = attach.region,
							  .name = "max", .value = "8")));

	memory = map(self->fd);
	number_pages(memory);
	EXPECT_EQ(0, wrong_pages(memory));
	EXPECT_EQ(100, read_number(self->fd, 0, "stat", "slots"));
	EXPECT_LE(read_number(self->fd, 0, "stat", "resident"), 8);
	EXPECT_EQ(PAGES, read_number(self->owner, PAGELAB_READ_ACCOUNT, "stat", "fault_zero"));
}

TEST_F(client, reads_every_report)
{
	static const char *const reports[][3] = {
		{ POOL, "stat", "frames 16\n" }, { POOL, "regions", "working_set" },
		{ POOL, "latency", "from_ns" }, { POOL, "settings", "policy two-handed\n" },
		{ "", "pools", POOL }, { "", "policies", "\nfifo\t" },
	};
	char text[8192];

	CREATE(0, .frames = FRAMES);
	for (size_t i = 0; i < ARRAY_SIZE(reports); i++) {
		struct pagelab_read_args args = ARGS(read, .buffer = (uintptr_t)text,
						     .length = sizeof(text));

		strcpy(args.pool, reports[i][0]);
		strcpy(args.report, reports[i][1]);
		ASSERT_EQ(0, call(self->fd, PAGELAB_READ, &args));
		EXPECT_NE(NULL, strstr(text, reports[i][2])) TH_LOG("%s", text);
	}
}

TEST_F(client, forks_a_private_region)
{
	char *memory;
	int status;

	CREATE(0, .frames = FRAMES);
	ATTACH(.flags = PAGELAB_ATTACH_PRIVATE);
	memory = map(self->fd);
	number_pages(memory);
	if (!fork()) {
		status = wrong_pages(memory);
		memset(memory, 0, PAGES * PAGE);
		_exit(status);
	}
	ASSERT_GT(wait(&status), 0);
	EXPECT_EQ(0, status);
	EXPECT_EQ(0, wrong_pages(memory));
}

TEST_F(client, writes_a_file_region_that_is_the_files_own_bytes)
{
	int file = new_file();
	char *memory;

	CREATE(0, .frames = FRAMES);
	ATTACH(.flags = PAGELAB_ATTACH_FILE, .file_fd = file);
	memory = map(self->fd);
	number_pages(memory);
	ASSERT_EQ(0, msync(memory, PAGES * PAGE, MS_SYNC));
	EXPECT_EQ(0, wrong_pages(map(file)));
}

TEST_F(client, opens_a_file_region_that_the_first_release_wrote)
{
	/* Its last page is partly past its end, whatever their size. */
	static char stored[1 << 16], after[1 << 16];
	long whole = (8192 / PAGE + 1) * PAGE;
	long size = read(open("selftests/released/first/region", O_RDONLY), stored, sizeof(stored));
	int file = memfd_create("file", 0);
	char *memory;

	ASSERT_EQ(8192 + 100, size);
	ASSERT_EQ(size, write(file, stored, size));
	CREATE(0, .frames = FRAMES);
	ATTACH(.flags = PAGELAB_ATTACH_FILE, .file_fd = file);
	memory = map(self->fd);
	EXPECT_EQ(0, memcmp(memory, stored, whole));
	EXPECT_EQ(0, memcmp(memory + 8192, "byte 0000008192\n", 16));

	memory[4096] = '!';
	stored[4096] = '!';
	ASSERT_EQ(0, msync(memory, whole, MS_SYNC));
	EXPECT_EQ(size, pread(file, after, sizeof(after), 0));
	EXPECT_EQ(0, memcmp(after, stored, sizeof(stored)));
}

TEST_F(client, gives_every_advice)
{
	char *memory, vector[4];

	CREATE(0, .frames = FRAMES);
	ATTACH();
	memory = map(self->fd);
	number_pages(memory);

	EXPECT_EQ(0, advise(self->fd, PAGELAB_ADVISE_LOCK, memory, 2, NULL));
	EXPECT_EQ(0, advise(self->fd, PAGELAB_ADVISE_UNLOCK, memory, 1, NULL));
	EXPECT_EQ(0, advise(self->fd, PAGELAB_ADVISE_PAGEOUT, memory, PAGES, NULL));
	EXPECT_EQ(0, advise(self->fd, PAGELAB_ADVISE_RESIDENT, memory, 4, vector));
	EXPECT_EQ(0, memcmp(vector, "\0\1\0\0", 4));

	EXPECT_EQ(0, advise(self->fd, PAGELAB_ADVISE_PREFETCH, memory + 8 * PAGE, 3, NULL));
	EXPECT_EQ(3, read_number(self->fd, 0, "stat", "prepaged"));
	EXPECT_EQ(0, advise(self->fd, PAGELAB_ADVISE_DISCARD, memory + 5 * PAGE, 1, NULL));
	EXPECT_EQ(0, memory[5 * PAGE]);
	EXPECT_EQ(1, wrong_pages(memory));
}

TEST_F(client, steps_through_an_exact_pool)
{
	static const int pages[] = { 7, 0, 1, 2 };
	struct pagelab_step_args step;
	char *memory;

	CREATE(PAGELAB_CREATE_EXACT, .frames = 3);
	ASSERT_EQ(0, call(self->owner, PAGELAB_SET,
			  &ARGS(set, .pool = POOL, .name = "policy", .value = "fifo")));
	ATTACH();
	memory = map(self->fd);
	for (size_t i = 0; i < ARRAY_SIZE(pages); i++) {
		EXPECT_EQ(0, call(self->fd, PAGELAB_STEP, &ARGS(step, .flags = PAGELAB_STEP_ASK)));
		memory[pages[i] * PAGE] = 1;
		step = ARGS(step, .page = pages[i], .reserved = 0);
		ASSERT_EQ(0, call(self->fd, PAGELAB_STEP, &step));
		EXPECT_EQ(i == 3, step.victim_region);
	}
	EXPECT_EQ(7, step.victim_page);
}

TEST_HARNESS_MAIN
