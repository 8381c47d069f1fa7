// SPDX-License-Identifier: GPL-2.0
/*
 * Random ioctls and debugfs writes.  Each starts out plausible, so that it gets
 * past the first check, and some are then spoilt.  A bystander must lose nothing.
 */
#include <glob.h>

#include "lib/test.h"

#define CALLS		repeats(5000)
#define CLIENTS		4
#define MAPPED_PAGES	16
#define BYSTANDER_PAGES	64
#define NR_IOCTLS	(_IOC_NR(PAGELAB_STEP) + 1)
#define KERNEL_ADDRESS	0xffffffff81000000UL

#define ONE_OF(type, ...) ({					\
	type values__[] = { __VA_ARGS__ };			\
								\
	values__[below(ARRAY_SIZE(values__))];			\
})

union args {
	uint32_t words[2 * LARGEST_PAGE / 4];
	struct pagelab_info_args info;
	struct pagelab_create_args create;
	struct pagelab_remove_args remove;
	struct pagelab_set_args set;
	struct pagelab_read_args read;
	struct pagelab_attach_args attach;
	struct pagelab_account_args account;
	struct pagelab_advise_args advise;
	struct pagelab_step_args step;
};

static uint64_t seed = 1;
static struct pool *pool;
static glob_t settings;
/* Each has MAPPED_PAGES of address space, whether or not it is mapped there. */
static struct region clients[CLIENTS];
/* Two pages, and then one that cannot be touched. */
static char *buffer;
static int files[4];

static long below(long limit)
{
	return random_below(&seed, limit);
}

static uint64_t any_number(void)
{
	return ONE_OF(uint64_t, 0, 1, 2, 4, 16, 64, PAGE, 1 << 20, PAGELAB_MAX_PAGES + 1, UINT32_MAX,
		      1ULL << 32, INT64_MAX, -PAGE, UINT64_MAX);
}

static uintptr_t any_pointer(void)
{
	uintptr_t good = (uintptr_t)buffer;

	return ONE_OF(uintptr_t, good, good, good, good + 2 * PAGE - 1 - below(16), good + 2 * PAGE,
		      (uintptr_t)clients[below(CLIENTS)].memory, 0, KERNEL_ADDRESS, -1UL);
}

/* Never the default pool, which other tests need as it is. */
static void any_pool(char name[PAGELAB_NAME_SIZE])
{
	strcpy(name, ONE_OF(const char *, pool->name, pool->name, "test-fuzz-a", "test-fuzz-b",
			    "test-fuzz-exact", "", "%s%n", "../a"));
}

static const char *any_setting(void)
{
	return settings.gl_pathv[below(settings.gl_pathc)];
}

static void any_value(char value[PAGELAB_SETTING_SIZE])
{
	if (below(2))
		sprintf(value, "%llu", (unsigned long long)any_number() + below(2));
	else
		strcpy(value, ONE_OF(const char *, "auto", "arc", "lirs", "clock-pro", "global", "equal",
				     "priority", "software", "vms", "windows", "2147483648", "", "\n",
				     "-1", "0x10", "8 8", "%n", "\xff"));
}

static void make_up(unsigned long request, union args *args)
{
	switch (request) {
	case PAGELAB_CREATE:
		args->create = ARGS(create, below(8), .frames = any_number(),
				    .slots = below(2) ? 0 : any_number());
		any_pool(args->create.pool);
		break;
	case PAGELAB_REMOVE:
		args->remove = ARGS(remove);
		any_pool(args->remove.pool);
		break;
	case PAGELAB_SET:
		args->set = ARGS(set, .region = below(2) ? 0 : below(8));
		any_pool(args->set.pool);
		strcpy(args->set.name, ONE_OF(const char *, basename(any_setting()),
					      basename(any_setting()), "min", "max", "priority", "."));
		any_value(args->set.value);
		break;
	case PAGELAB_READ:
		args->read = ARGS(read, !below(4));
		any_pool(args->read.pool);
		strcpy(args->read.report, ONE_OF(const char *, "stat", "regions", "latency", "settings",
						 "pools", "policies", ""));
		break;
	case PAGELAB_ATTACH:
		args->attach = ARGS(attach, below(4), .account = below(4) ? 0 : below(8));
		any_pool(args->attach.pool);
		break;
	case PAGELAB_ACCOUNT:
		args->account = ARGS(account);
		any_pool(args->account.pool);
		break;
	case PAGELAB_ADVISE:
		args->advise = ARGS(advise, 0, below(8),
				    .address = (uintptr_t)page_at(&clients[below(CLIENTS)], below(8)),
				    .length = below(4) ? below(8 * PAGE) : any_number());
		break;
	case PAGELAB_STEP:
		args->step = ARGS(step, below(2), below(4) ? below(MAPPED_PAGES) : any_number());
		break;
	default:
		args->info = ARGS(info);
	}
}

static void spoil(union args *args)
{
	if (below(4))
		args->words[below(MIN(args->words[0] / 4, 48))] = any_number();
	else
		memset(&args->words[2], 'a', args->words[0] - 8);
}

/* What the module writes to is never left to chance. */
static void aim(unsigned long request, union args *args)
{
	int file = files[below(ARRAY_SIZE(files))];

	if (request == PAGELAB_CREATE)
		args->create.store_fd = below(8) ? file : -1;
	if (request == PAGELAB_ATTACH)
		args->attach.file_fd = below(8) ? file : INT_MAX;
	if (request == PAGELAB_ADVISE)
		args->advise.vector = any_pointer();
	if (request == PAGELAB_READ) {
		args->read.buffer = any_pointer();
		args->read.length = any_number();
	}
}

static int random_ioctl(unsigned long request)
{
	union args args = {};
	void *argument = &args;
	size_t size;

	make_up(request, &args);
	size = args.words[0];
	if (!below(4))
		spoil(&args);
	aim(request, &args);

	if (!below(16)) {
		size = below(size);
		argument = ONE_OF(void *, NULL, (void *)KERNEL_ADDRESS,
				  memcpy(buffer + 2 * PAGE - size, &args, size));
	}
	return try_ioctl(clients[below(CLIENTS)].fd, request, argument);
}

static void random_debugfs_write(void)
{
	int fd = open(any_setting(), O_WRONLY);

	if (fd < 0)
		return;
	any_value(buffer);
	if (below(2))
		pwrite(fd, buffer, strlen(buffer), below(2));
	else
		pwrite(fd, (void *)any_pointer(), any_number(), 0);
	close(fd);
}

static void reopen(struct region *client)
{
	close(client->fd);
	client->fd = device_open();
	must(mmap(client->memory, MAPPED_PAGES * PAGE, PROT_NONE,
		  MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != MAP_FAILED);
}

/* Through the kernel, which gets errors for signals, and which load control lets pass. */
static void use(struct region *client)
{
	struct pool joined = {};

	if (below(2)) {
		any_pool(joined.name);
		try_attach(client->fd, &joined, below(3), files[0]);
		must(mmap(client->memory, MAPPED_PAGES * PAGE, PROT_READ | PROT_WRITE,
			  MAP_SHARED | MAP_FIXED, client->fd, 0) != MAP_FAILED);
	}
	madvise(page_at(client, below(MAPPED_PAGES - 4)), 4 * PAGE, MADV_POPULATE_WRITE);
}

/* A fault that cannot have a frame should say so soon. */
static void keep_timeouts_short(void)
{
	static const char *const names[] = { "test-fuzz-a", "test-fuzz-b", "test-fuzz-exact", NULL };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(names); i++) {
		struct pool other = { pool->fd };

		strcpy(other.name, names[i] ?: pool->name);
		try_set(&other, 0, "fault_timeout=200");
	}
}

struct outcomes {
	long worked[NR_IOCTLS], refused[NR_IOCTLS];
};

static bool fuzz(struct outcomes *outcomes)
{
	char *space = mmap(NULL, (CLIENTS + 1) * MAPPED_PAGES * PAGE, PROT_NONE,
			   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	int i, err;

	buffer = shared_alloc(3 * PAGE);
	must(space != MAP_FAILED && !mprotect(buffer + 2 * PAGE, PAGE, PROT_NONE));
	for (i = 0; i < CLIENTS; i++)
		clients[i] = (struct region){ .fd = device_open(),
					      .memory = space + i * MAPPED_PAGES * PAGE };

	for (i = 0; i < CALLS; i++) {
		long n = below(NR_IOCTLS + 2);

		if (n < NR_IOCTLS) {
			err = random_ioctl(_IO(PAGELAB_IOCTL, n));
			/* The kernel's internal codes must not get out. */
			must(err <= 0 && err > -EHWPOISON);
			(err ? outcomes->refused : outcomes->worked)[n]++;
			if (!err && n == _IOC_NR(PAGELAB_SET))
				keep_timeouts_short();
		} else if (n == NR_IOCTLS) {
			random_debugfs_write();
			keep_timeouts_short();
		} else if (below(3)) {
			use(&clients[below(CLIENTS)]);
		} else {
			reopen(&clients[below(CLIENTS)]);
		}
	}
	return true;
}

FIXTURE(random) {
	struct region *bystander;
	struct outcomes *outcomes;
};

FIXTURE_SETUP(random)
{
	if (getenv("PAGELAB_FUZZ_SEED"))
		seed = atol(getenv("PAGELAB_FUZZ_SEED"));
	pool = pool_create(32, "public=1 fault_timeout=200");
	must(!try_ioctl(pool->fd, PAGELAB_CREATE,
			&ARGS(create, PAGELAB_CREATE_TEMPORARY | PAGELAB_CREATE_EXACT, "test-fuzz-exact", 8)));
	must(!glob(pool_debugfs(pool, "settings/*"), 0, NULL, &settings));
	files[0] = memory_file(256);
	files[1] = memory_file(1);
	must(!pipe(&files[2]));

	self->outcomes = shared_alloc(sizeof(*self->outcomes));
	self->bystander = region_map(pool, BYSTANDER_PAGES);
	fill(self->bystander, 0, BYSTANDER_PAGES, 1);
	must(!madvise(self->bystander->memory, BYSTANDER_PAGES * PAGE, MADV_DONTFORK));
}

FIXTURE_TEARDOWN_PARENT(random)
{
	int fd = device_open();

	try_ioctl(fd, PAGELAB_REMOVE, &ARGS(remove, 0, "test-fuzz-a"));
	try_ioctl(fd, PAGELAB_REMOVE, &ARGS(remove, 0, "test-fuzz-b"));
	close(fd);
}

TEST_F(random, calls_harm_no_bystander)
{
	int n;

	ASSERT_EQ(0, reap(child_checks(fuzz(self->outcomes))));
	for (n = 0; n < NR_IOCTLS; n++) {
		EXPECT_GT(self->outcomes->worked[n], 0) TH_LOG("for ioctl %d", n);
		EXPECT_GT(self->outcomes->refused[n], 0) TH_LOG("for ioctl %d", n);
	}
	pool_set(pool, "load_control=0");
	EXPECT_EQ(0, wrong_pages(self->bystander, 0, BYSTANDER_PAGES, 1));
	region_close(self->bystander);
	EXPECT_TRUE(eventually(pool_is_empty(pool)));
}

TEST_HARNESS_MAIN
