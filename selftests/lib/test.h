/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All that a test of the module includes.
 *
 *	TEST(evicted_pages_come_back)
 *	{
 *		struct pool *pool = pool_create(64, "cluster=1");
 *		struct region *region = region_map(pool, 512);
 *
 *		fill(region, 0, 512, 1);
 *		EXPECT_EQ(0, wrong_pages(region, 0, 512, 1));
 *	}
 *
 * Each test is a process, and whatever the helpers make lasts as long as it does.
 * Helpers named "try" return 0 or -errno.  The others fail the test if they fail.
 */
#ifndef SELFTESTS_TEST_H
#define SELFTESTS_TEST_H

#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/param.h>

#include "kselftest_harness.h"
#include "lib/events.h"
#include "lib/pool.h"
#include "lib/region.h"
#include "lib/util.h"
#include "lib/worker.h"

/* Emulation, KASAN and a busy host each slow a test several times over. */
#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 500

static inline bool is_debug_kernel(void)
{
	return !strcmp(getenv("PAGELAB_KERNEL") ?: "", "debug");
}

/* A time in which a program is to get some work done, which takes KASAN far longer. */
static inline long stretched_ms(long ms)
{
	return is_debug_kernel() ? 6 * ms : ms;
}

#endif /* SELFTESTS_TEST_H */
