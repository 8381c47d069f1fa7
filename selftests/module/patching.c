// SPDX-License-Identifier: GPL-2.0
/* The guest survives Linux patching its own code, as it does whenever a tracepoint is switched. */
#include "lib/test.h"

#define KEY	"/proc/sys/kernel/sched_schedstats"
#define FLIPS	repeats(300)

static bool passes_bytes(int from, int to)
{
	char byte;

	while (read(from, &byte, 1) == 1 && write(to, &byte, 1) == 1)
		;
	return false;
}

/* One CPU flips a static key in the scheduler, while the other does nothing but schedule. */
TEST(one_cpu_can_patch_the_code_that_the_other_is_running)
{
	int ping[2], pong[2], key = open(KEY, O_WRONLY), i;
	pid_t players[2];

	need("JUMP_LABEL");
	need("SCHEDSTATS");
	must(key >= 0 && !pipe(ping) && !pipe(pong) && write(ping[1], "!", 1) == 1);
	move_to_cpu(1);
	players[0] = child_checks(passes_bytes(ping[0], pong[1]));
	players[1] = child_checks(passes_bytes(pong[0], ping[1]));

	move_to_cpu(0);
	for (i = 0; i < FLIPS; i++)
		ASSERT_EQ(1, pwrite(key, i % 2 ? "0" : "1", 1, 0));
	EXPECT_TRUE(kill_child(players[0]) && kill_child(players[1]));
}

TEST_HARNESS_MAIN
