// SPDX-License-Identifier: GPL-2.0
/* /dev/pagelab: what it gives without ioctls, and what it says to wrong ones. */
#include <sys/stat.h>

#include "lib/test.h"

#define RW	(PROT_READ | PROT_WRITE)

static struct pool default_pool(void)
{
	return (struct pool){ device_open(), PAGELAB_DEFAULT_POOL };
}

static int try_mmap(int fd, long first, long nr, int flags)
{
	return mmap(NULL, nr * PAGE, RW, flags, fd, first * PAGE) == MAP_FAILED ? -errno : 0;
}

TEST(open_and_mmap_give_zeros_in_the_default_pool)
{
	struct pool pool = default_pool();
	struct region region = { .memory = map_pages(device_open(), 0, 100) };
	long before = pool_stat(&pool, "fault_zero");

	EXPECT_EQ(0, wrong_pages(&region, 0, 100, 0));
	fill(&region, 0, 100, 1);
	EXPECT_EQ(0, wrong_pages(&region, 0, 100, 1));
	EXPECT_EQ(before + 100, pool_stat(&pool, "fault_zero"));
}

TEST(the_default_pool_has_a_two_handed_clock_and_pff)
{
	EXPECT_STREQ("two-handed\n", read_text(DEBUGFS "/default/settings/policy"));
	EXPECT_STREQ("pff\n", read_text(DEBUGFS "/default/settings/allocation"));
	EXPECT_STREQ("hardware\n", read_text(DEBUGFS "/default/settings/sampling"));
	EXPECT_STREQ("1\n", read_text(DEBUGFS "/default/settings/lend"));
	EXPECT_STREQ("0\n", read_text(DEBUGFS "/default/settings/load_control"));
}

TEST(each_open_is_a_region_of_its_own)
{
	struct region a = { .fd = device_open() }, b = { .fd = device_open() };

	a.memory = map_pages(a.fd, 0, 8);
	b.memory = map_pages(b.fd, 0, 8);
	fill(&a, 0, 8, 1);
	fill(&b, 0, 8, 2);
	advise(&a, PAGELAB_ADVISE_PAGEOUT, 0, 8);
	EXPECT_EQ(8, mapped_pages(&b));
	EXPECT_EQ(0, wrong_pages(&a, 0, 8, 1));
	EXPECT_EQ(0, wrong_pages(&b, 0, 8, 2));
}

TEST(private_and_oversized_mappings_are_refused)
{
	int fd = device_open();

	EXPECT_EQ(-EINVAL, try_mmap(fd, 0, 1, MAP_PRIVATE));
	EXPECT_NE(0, try_mmap(fd, 0, PAGELAB_MAX_PAGES + 1, MAP_SHARED));
	EXPECT_NE(0, try_mmap(fd, PAGELAB_MAX_PAGES, 1, MAP_SHARED));
	EXPECT_EQ(0, try_mmap(fd, PAGELAB_MAX_PAGES - 1, 1, MAP_SHARED));
}

TEST(info_gives_the_version)
{
	struct pagelab_info_args info = ARGS(info);

	ASSERT_EQ(0, try_ioctl(device_open(), PAGELAB_INFO, &info));
	EXPECT_EQ(PAGELAB_ABI, info.abi);
	EXPECT_STREQ(PAGELAB_VERSION, info.version);
}

TEST(unknown_ioctls_get_enotty)
{
	EXPECT_EQ(-ENOTTY, try_ioctl(device_open(), _IO(PAGELAB_IOCTL, 200), &ARGS(info)));
	EXPECT_EQ(-ENOTTY, try_ioctl(device_open(), TCGETS, &ARGS(info)));
}

FIXTURE(ioctl) {
	int fd;
	uint32_t words[1024];
};

FIXTURE_VARIANT(ioctl) {
	unsigned long request;
	uint32_t size;
	size_t reserved;
};

#define LAYOUT(name) \
	.size = sizeof(struct pagelab_##name##_args), \
	.reserved = offsetof(struct pagelab_##name##_args, reserved)

FIXTURE_VARIANT_ADD(ioctl, info) { PAGELAB_INFO, LAYOUT(info) };
FIXTURE_VARIANT_ADD(ioctl, create) { PAGELAB_CREATE, LAYOUT(create) };
FIXTURE_VARIANT_ADD(ioctl, remove) { PAGELAB_REMOVE, sizeof(struct pagelab_remove_args) };
FIXTURE_VARIANT_ADD(ioctl, set) { PAGELAB_SET, LAYOUT(set) };
FIXTURE_VARIANT_ADD(ioctl, read) { PAGELAB_READ, sizeof(struct pagelab_read_args) };
FIXTURE_VARIANT_ADD(ioctl, attach) { PAGELAB_ATTACH, LAYOUT(attach) };
FIXTURE_VARIANT_ADD(ioctl, account) { PAGELAB_ACCOUNT, LAYOUT(account) };
FIXTURE_VARIANT_ADD(ioctl, advise) { PAGELAB_ADVISE, LAYOUT(advise) };
FIXTURE_VARIANT_ADD(ioctl, step) { PAGELAB_STEP, LAYOUT(step) };

/* Fill in arguments that would succeed, so that only the flaw under test can fail them. */
FIXTURE_SETUP(ioctl)
{
	void *args = self->words;
	int owner = device_open();

	self->fd = device_open();
	switch (variant->request) {
	case PAGELAB_CREATE:
		*(struct pagelab_create_args *)args =
			ARGS(create, PAGELAB_CREATE_TEMPORARY, "test-create", .frames = 16);
		break;
	case PAGELAB_REMOVE:
		must(!try_ioctl(owner, PAGELAB_CREATE, &ARGS(create, 0, "test-remove", 16)));
		*(struct pagelab_remove_args *)args = ARGS(remove, 0, "test-remove");
		break;
	case PAGELAB_SET:
		*(struct pagelab_set_args *)args =
			ARGS(set, 0, "default", .name = "lend", .value = "1");
		break;
	case PAGELAB_READ:
		*(struct pagelab_read_args *)args =
			ARGS(read, 0, "default", "stat", (uintptr_t)malloc(PAGE), PAGE);
		break;
	case PAGELAB_ATTACH:
		*(struct pagelab_attach_args *)args = ARGS(attach, 0, "default");
		break;
	case PAGELAB_ACCOUNT:
		*(struct pagelab_account_args *)args = ARGS(account, 0, "default");
		break;
	case PAGELAB_ADVISE:
		*(struct pagelab_advise_args *)args =
			ARGS(advise, 0, PAGELAB_ADVISE_DISCARD, .length = PAGE,
			     .address = (uintptr_t)map_pages(self->fd, 0, 1));
		break;
	case PAGELAB_STEP:
		must(!try_ioctl(owner, PAGELAB_CREATE,
				&ARGS(create, PAGELAB_CREATE_TEMPORARY | PAGELAB_CREATE_EXACT,
				      "test-step", 16)));
		must(!try_ioctl(self->fd, PAGELAB_ATTACH, &ARGS(attach, 0, "test-step")));
		*map_pages(self->fd, 0, 1) = 1;
		break;
	}
	self->words[0] = variant->size;
}

FIXTURE_TEARDOWN(ioctl)
{
	try_ioctl(self->fd, PAGELAB_REMOVE, &ARGS(remove, 0, "test-remove"));
}

static int try_with_word(int fd, unsigned long request, uint32_t *words, size_t at, uint32_t value)
{
	uint32_t old = words[at];
	int err;

	words[at] = value;
	err = try_ioctl(fd, request, words);
	words[at] = old;
	return err;
}

TEST_F(ioctl, checks_size_flags_and_reserved_fields)
{
	unsigned long request = variant->request;
	uint32_t *words = self->words;
	int fd = self->fd;

	EXPECT_EQ(-EFAULT, try_ioctl(fd, request, NULL));
	EXPECT_EQ(-EINVAL, try_with_word(fd, request, words, 0, 0));
	EXPECT_EQ(-EINVAL, try_with_word(fd, request, words, 0, variant->size - 4));
	EXPECT_EQ(-E2BIG, try_with_word(fd, request, words, 0, UINT32_MAX));
	EXPECT_EQ(-EINVAL, try_with_word(fd, request, words, 1, words[1] | 1U << 31));
	if (variant->reserved)
		EXPECT_EQ(-EINVAL, try_with_word(fd, request, words, variant->reserved / 4, 1));

	/* A struct from the future is fine, as long as its new fields are not used. */
	words[0] = variant->size + 8;
	EXPECT_EQ(-E2BIG, try_with_word(fd, request, words, variant->size / 4 + 1, 1));
	EXPECT_EQ(0, try_ioctl(fd, request, words));
}

TEST(strings_need_their_nul)
{
	struct pagelab_set_args set = ARGS(set, 0, "default", .name = "lend");
	struct pagelab_attach_args attach = ARGS(attach);

	memset(set.value, '0', sizeof(set.value));
	memset(attach.pool, 'a', sizeof(attach.pool));
	EXPECT_EQ(-EINVAL, try_ioctl(device_open(), PAGELAB_SET, &set));
	EXPECT_EQ(-EINVAL, try_ioctl(device_open(), PAGELAB_ATTACH, &attach));
}

TEST(attach_comes_once_and_before_mmap)
{
	struct pool *pool = pool_create(16, "");
	struct pool missing = { .name = "missing" };
	int attached = device_open(), mapped = device_open();

	EXPECT_EQ(-ENOENT, try_attach(attached, &missing, 0, 0));
	EXPECT_EQ(1, try_attach(attached, pool, 0, 0));
	EXPECT_EQ(-EBUSY, try_attach(attached, pool, 0, 0));
	map_pages(mapped, 0, 1);
	EXPECT_EQ(-EBUSY, try_attach(mapped, pool, 0, 0));
}

TEST(reading_a_report_checks_names_and_room)
{
	char text[PAGE];
	struct pagelab_read_args args = ARGS(read, 0, "default", "stat", (uintptr_t)text, 8);
	int fd = device_open();

	text[8] = 'x';
	EXPECT_EQ(-ENOSPC, try_ioctl(fd, PAGELAB_READ, &args));
	EXPECT_EQ('x', text[8]);
	args.length = sizeof(text);
	ASSERT_EQ(0, try_ioctl(fd, PAGELAB_READ, &args));
	EXPECT_EQ(strlen(text), args.length);

	EXPECT_EQ(-EFAULT, try_ioctl(fd, PAGELAB_READ, &ARGS(read, 0, "default", "stat", 0, PAGE)));
	EXPECT_EQ(-EINVAL, try_ioctl(fd, PAGELAB_READ,
				     &ARGS(read, 0, "default", "gossip", args.buffer, PAGE)));
	EXPECT_EQ(-ENOENT, try_ioctl(fd, PAGELAB_READ,
				     &ARGS(read, 0, "missing", "stat", args.buffer, PAGE)));
}

TEST(only_root_manages_pools)
{
	struct pool *pool = pool_create(64, "public=1");
	struct region *region = region_map(pool, 8);

	/* Even with a descriptor that root opened. */
	drop_root();
	EXPECT_EQ(-EPERM, try_ioctl(region->fd, PAGELAB_CREATE, &ARGS(create, 0, "mine", 16)));
	EXPECT_EQ(-EPERM, try_ioctl(region->fd, PAGELAB_REMOVE, &ARGS(remove, 0, "default")));
	EXPECT_EQ(-EPERM, try_set(pool, 0, "frames=128"));
	EXPECT_EQ(-EPERM, try_set(pool, region->id, "min=32"));
	EXPECT_EQ(-EACCES, try_write_text(pool_debugfs(pool, "settings/frames"), "128"));
	EXPECT_EQ(64, pool_stat(pool, "frames"));
}

TEST(a_user_can_lower_only_their_own_maximum)
{
	struct pool *pool = pool_create(64, "public=1");
	struct region *region = region_map(pool, 8);
	struct pool own = { region->fd };

	drop_root();
	EXPECT_EQ(0, try_set(&own, 0, "max=16"));
	EXPECT_EQ(-EPERM, try_set(&own, 0, "max=17"));
	EXPECT_EQ(-EPERM, try_set(&own, 0, "max=auto"));
	EXPECT_EQ(-EPERM, try_set(&own, 0, "min=8"));
	EXPECT_EQ(-EPERM, try_set(&own, 0, "priority=1000"));
	EXPECT_EQ(16, region_stat(region, "max"));
}

TEST(a_user_can_join_only_public_pools)
{
	struct pool *open = pool_create(16, "public=1"), *closed = pool_create(16, "");
	int fd = device_open();

	drop_root();
	EXPECT_EQ(-EACCES, try_attach(fd, closed, 0, 0));
	EXPECT_EQ(1, try_attach(fd, open, 0, 0));
}

TEST_HARNESS_MAIN
