// SPDX-License-Identifier: GPL-2.0
/* What a policy is told of the access behind a fault, as policies/witness.c repeats it. */
#include <sys/syscall.h>

#include "lib/test.h"

#define PAGES	256
/* More than poke() can be long. */
#define CODE	256

static char *testimony(const char *of)
{
	return read_text(text_of("/sys/module/witness/parameters/%s", of));
}

static struct region *witnessed_region(void)
{
	shell("test -d /sys/module/witness || insmod build/policies/$PAGELAB_KERNEL/witness.ko");
	return region_map(pool_create(PAGES, "policy=witness window=3600000"), PAGES);
}

static void dismiss_witness(struct region *region)
{
	pool_set(region->pool, "policy=fifo");
	must(!syscall(SYS_delete_module, "witness", O_NONBLOCK));
}

static __attribute__((__noipa__)) void poke(char *address)
{
	*address = 1;
}

/* The last field is the instruction, which is returned. */
static unsigned long check(const char *of, const struct region *region, const char *address, bool write)
{
	char *told = testimony(of);
	char *expected = text_of("%lu %lu %d %d ", (unsigned long)address,
				 (unsigned long)region->memory, gettid(), write);

	if (strncmp(told, expected, strlen(expected)))
		die("%s: told %s, not %s", of, told, expected);
	return strtoul(told + strlen(expected), NULL, 10);
}

/* The policy gets a page after this many more faults. */
static void let_settle(const struct region *region, long first)
{
	long page;

	for (page = 0; page < PAGELAB_MIN_FRAMES; page++)
		touch(region, first + 4 * page, 1);
}

TEST(a_policy_is_told_who_faulted_where_and_how)
{
	struct region *region = witnessed_region();
	char *address = page_at(region, 10) + 123;

	poke(address);
	EXPECT_LT(check("missed", region, address, true) - (unsigned long)poke, CODE);

	let_settle(region, 100);
	check("missed", region, page_at(region, 100 + 4 * (PAGELAB_MIN_FRAMES - 1)), false);
	EXPECT_LT(check("inserted", region, address, true) - (unsigned long)poke, CODE);
	dismiss_witness(region);
}

TEST(a_page_that_no_fault_brought_has_no_access)
{
	struct region *region = witnessed_region();

	advise(region, PAGELAB_ADVISE_LOCK, 50, 1);
	poke(page_at(region, 10));
	let_settle(region, 100);
	advise(region, PAGELAB_ADVISE_UNLOCK, 50, 1);
	EXPECT_STREQ("0 0 0 0 0\n", testimony("inserted"));
	dismiss_witness(region);
}

TEST(neighbours_are_the_pages_that_the_policy_holds)
{
	struct region *region = witnessed_region();

	touch(region, 8, 2);
	touch(region, 11, 1);
	advise(region, PAGELAB_ADVISE_LOCK, 9, 1);
	touch(region, 10, 1);
	let_settle(region, 100);
	EXPECT_STREQ("01010\n", testimony("neighbours"));
	dismiss_witness(region);
}

TEST_HARNESS_MAIN
