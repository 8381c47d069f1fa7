// SPDX-License-Identifier: GPL-2.0
/* Small files, and checks on those that a user names. */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/alloc.h"
#include "lib/files.h"
#include "lib/message.h"

bool read_text(int dir, const char *path, char *text, size_t size)
{
	int fd = openat(dir, path, O_RDONLY | O_CLOEXEC);
	ssize_t got = -1;

	while (fd >= 0 && (got = read(fd, text, size - 1)) > 0) {
		text += got;
		size -= got;
	}
	*text = '\0';
	if (fd >= 0)
		close(fd);
	return !got;
}

bool write_text(int dir, const char *path, const char *text)
{
	int fd = openat(dir, path, O_WRONLY | O_CLOEXEC);
	bool written = fd >= 0 && write(fd, text, strlen(text)) > 0;

	if (fd >= 0)
		close(fd);
	return written;
}

u64 named_number(const char *text, const char *name)
{
	size_t length = strlen(name);

	for (const char *at = text; (at = strstr(at, name)); at += length)
		if ((at == text || at[-1] == '\n') && at[length] == ' ')
			return strtoull(at + length, NULL, 10);
	return 0;
}

u64 available_pages(void)
{
	char text[8192];

	if (!read_text(AT_FDCWD, "/proc/meminfo", text, sizeof(text)))
		die("cannot read /proc/meminfo: %m");
	return named_number(text, "MemAvailable:") * 1024 / getpagesize();
}

void check_writable(const char *path)
{
	char *copy = xstrdup(path);
	struct stat status;
	int err = stat(path, &status);

	if (!err && S_ISDIR(status.st_mode))
		die("cannot write %s: %s", path, strerror(EISDIR));
	if (err ? errno != ENOENT || access(dirname(copy), W_OK) : access(path, W_OK))
		die("cannot write %s: %m", path);
	free(copy);
}

void occupy_standard_fds(void)
{
	int fd;

	do {
		fd = open("/dev/null", O_RDWR | O_CLOEXEC);
	} while (fd >= 0 && fd <= STDERR_FILENO);
	close(fd);
}
