// SPDX-License-Identifier: GPL-2.0
/* A growing array of words that overflows into a temporary file. */
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "experiment/common/spool.h"
#include "lib/message.h"

static int create_in(const char *directory)
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "%s/pagelab.XXXXXX", directory);
	fd = mkostemp(path, O_CLOEXEC);
	if (fd >= 0)
		unlink(path);
	return fd;
}

static int create_file(void)
{
	const char *directory = getenv("TMPDIR");
	int fd = -1;

	/* /tmp comes second because it is often kept in memory. */
	if (!directory || !*directory) {
		fd = create_in("/var/tmp");
		directory = "/tmp";
	}
	if (fd < 0)
		fd = create_in(directory);
	if (fd < 0)
		die("cannot create a temporary file in %s: %m; set TMPDIR", directory);
	return fd;
}

void spool_flush(struct spool *spool)
{
	size_t size = spool->nr_buffered * sizeof(u32), done;
	ssize_t length;

	if (!spool->nr_written)
		spool->fd = create_file();
	for (done = 0; done < size; done += length) {
		length = write(spool->fd, (char *)spool->buffer + done, size - done);
		if (length < 0)
			die("cannot copy the trace to a temporary file: %m; set TMPDIR");
	}
	spool->nr_written += spool->nr_buffered;
	spool->nr_buffered = 0;
}

void spool_read(const struct spool *spool, u64 first, void *words, size_t count)
{
	if (first < spool->nr_written) {
		u64 in_file = spool->nr_written - first < count ? spool->nr_written - first : count;
		ssize_t size = in_file * sizeof(u32);

		if (pread(spool->fd, words, size, first * sizeof(u32)) != size)
			die("cannot read the temporary copy of the trace: %m");
		first += in_file;
		words += size;
		count -= in_file;
	}
	if (count)
		memcpy(words, spool->buffer + (first - spool->nr_written), count * sizeof(u32));
}

void spool_close(struct spool *spool)
{
	if (spool->nr_written)
		close(spool->fd);
}
