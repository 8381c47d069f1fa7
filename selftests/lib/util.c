// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <time.h>
#include <unistd.h>

#include "lib/util.h"

#define NOBODY	65534

void die(const char *format, ...)
{
	int error = errno;
	va_list args;

	va_start(args, format);
	fputs("# ", stderr);
	vfprintf(stderr, format, args);
	fprintf(stderr, " (errno: %s)\n", strerror(error));
	va_end(args);
	abort();
}

long or_errno(long result)
{
	return result < 0 ? -errno : result;
}

long repeats(long enough)
{
	return enough * MAX(1, atol(getenv("PAGELAB_EFFORT") ?: "1"));
}

long now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

void sleep_ms(long ms)
{
	usleep(ms * 1000);
}

/* A linear congruential generator, whose high bits are the good ones. */
long random_below(uint64_t *state, long limit)
{
	*state = *state * 6364136223846793005ULL + 1442695040888963407ULL;
	return (*state >> 32) * limit >> 32;
}

void *shared_alloc(size_t size)
{
	void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	must(memory != MAP_FAILED);
	return memory;
}

int memory_file(long pages)
{
	int fd = memfd_create("file", 0);

	must(fd >= 0 && !ftruncate(fd, pages * PAGE));
	return fd;
}

char *text_of(const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	must(vasprintf(&text, format, args) >= 0);
	va_end(args);
	return text;
}

static char *read_stream(FILE *stream)
{
	char *text = NULL;
	size_t size = 0;

	if (getdelim(&text, &size, '\0', stream) >= 0)
		return text;
	must(!ferror(stream));
	free(text);
	return strdup("");
}

char *read_text(const char *path)
{
	FILE *file = fopen(path, "re");
	char *text;

	if (!file)
		die("cannot open %s", path);
	text = read_stream(file);
	fclose(file);
	return text;
}

int try_write_text(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_TRUNC);
	long written;

	if (fd < 0)
		return -errno;
	written = or_errno(write(fd, text, strlen(text)));
	close(fd);
	return written < 0 ? written : 0;
}

long field(const char *text, const char *name)
{
	size_t length = strlen(name);
	const char *at;

	for (at = text; (at = strstr(at, name)); at++)
		if ((at == text || at[-1] == '\n') && (at[length] == ' ' || at[length] == ':'))
			return atol(at + length + 1);
	die("there is no '%s' in:\n%s", name, text);
}

long count_matches(const char *text, const char *wanted)
{
	long count = 0;

	for (; (text = strstr(text, wanted)); text++)
		count++;
	return count;
}

long meminfo_pages(const char *name)
{
	char *text;
	long kib;

	/* Each CPU keeps some of the counts to itself until it is asked. */
	try_write_text("/proc/sys/vm/stat_refresh", "1");
	text = read_text("/proc/meminfo");
	kib = field(text, name);
	free(text);
	return kib * 1024 / PAGE;
}

char *shell(const char *format, ...)
{
	char *command, *output;
	va_list args;
	FILE *pipe;

	va_start(args, format);
	must(vasprintf(&command, format, args) >= 0);
	va_end(args);

	pipe = popen(command, "r");
	must(pipe);
	output = read_stream(pipe);
	if (pclose(pipe))
		die("'%s' failed:\n%s", command, output);
	free(command);
	return output;
}

void drop_root(void)
{
	must(!setgroups(0, NULL) && !setgid(NOBODY) && !setuid(NOBODY));
}
