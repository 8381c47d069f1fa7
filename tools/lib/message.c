// SPDX-License-Identifier: GPL-2.0
/* Messages on stderr, and the exits that go with them. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "lib/message.h"

static char program[64] = "pagelab";

void report_set_command(const char *name)
{
	snprintf(program, sizeof(program), "pagelab %s", name);
}

static __printf(1, 0) void vreport(const char *format, va_list args)
{
	int error = errno;

	flockfile(stderr);
	fprintf(stderr, "%s: ", program);
	errno = error;
	vfprintf(stderr, format, args);
	fputc('\n', stderr);
	funlockfile(stderr);
}

void report(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vreport(format, args);
	va_end(args);
}

void die(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vreport(format, args);
	va_end(args);
	exit(EXIT_FAILURE);
}

void die_usage(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vreport(format, args);
	va_end(args);
	fprintf(stderr, "Try '%s --help'.\n", program);
	exit(EXIT_USAGE);
}

void flush_stdout(void)
{
	if (fflush(stdout))
		die("cannot write to standard output: %m");
	if (ferror(stdout))
		die("cannot write to standard output");
}
