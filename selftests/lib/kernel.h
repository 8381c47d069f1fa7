/* SPDX-License-Identifier: GPL-2.0 */
/* What the running kernel was built with.  Options are named without "CONFIG_". */
#ifndef SELFTESTS_KERNEL_H
#define SELFTESTS_KERNEL_H

#include <stdbool.h>

/* Built in, or as a module. */
bool kernel_has(const char *option);
/* End the test as skipped, unless the kernel has it. */
void need(const char *option);

/* test.h replaces this with one that tells the harness why. */
_Noreturn void skip_test(const char *reason);

#endif /* SELFTESTS_KERNEL_H */
