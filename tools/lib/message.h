/* SPDX-License-Identifier: GPL-2.0 */
/* Messages on stderr, and the exits that go with them. */
#ifndef PAGELAB_LIB_MESSAGE_H
#define PAGELAB_LIB_MESSAGE_H

#include <stdlib.h>

#include "lib/util.h"

#define EXIT_USAGE 2

void report_set_command(const char *name);

/* Each prints "pagelab COMMAND: ", the message and a newline. %m names errno. */
__printf(1, 2) void report(const char *format, ...);
__printf(1, 2) _Noreturn void die(const char *format, ...);
__printf(1, 2) _Noreturn void die_usage(const char *format, ...);

/* Dies if anything written to stdout so far was lost. main() ends with it. */
void flush_stdout(void);

#endif
