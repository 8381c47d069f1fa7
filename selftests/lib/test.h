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
 * Helpers named "try" return 0 or -errno.  The others fail the test if they fail,
 * and skip it if the kernel was built without what they need.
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
#include "lib/kernel.h"
#include "lib/pool.h"
#include "lib/region.h"
#include "lib/util.h"
#include "lib/worker.h"

/* Emulation, KASAN and a busy host each slow a test several times over. */
#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 500

/* The harness gives only the running test a place for its results.  One that has failed stays so. */
void skip_test(const char *reason)
{
	struct __fixture_metadata *fixture;
	struct __test_metadata *_metadata;

	for (fixture = __fixture_list; fixture; fixture = fixture->next)
		for (_metadata = fixture->tests; _metadata; _metadata = _metadata->next)
			if (_metadata->results && __test_passed(_metadata))
				SKIP(_exit(KSFT_SKIP), "%s", reason);
	_exit(KSFT_FAIL);
}

/* A time in which a program is to get some work done, which takes these checkers far longer. */
static inline long stretched_ms(long ms)
{
	return kernel_has("KASAN") || kernel_has("KCSAN") || kernel_has("LOCKDEP") ? 6 * ms : ms;
}

#endif /* SELFTESTS_TEST_H */
