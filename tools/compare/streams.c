// SPDX-License-Identifier: GPL-2.0
/* Gives every run the same input, and keeps enough of its output to compare. */
#include <errno.h>
#include <fcntl.h>
#include <lzma.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "compare/streams.h"
#include "lib/message.h"

static char buffer[64 << 10];

void input_open(struct input *input, int fd)
{
	struct stat status;

	*input = (struct input){ .fd = fd };
	if (fstat(fd, &status) || isatty(fd) || (fcntl(fd, F_GETFL) & O_ACCMODE) == O_WRONLY) {
		input->fd = open("/dev/null", O_RDONLY | O_CLOEXEC);
	} else if (S_ISREG(status.st_mode) || S_ISBLK(status.st_mode) || S_ISDIR(status.st_mode)) {
		input->start = lseek(fd, 0, SEEK_CUR);
	} else {
		input->spool = tmpfile();
		if (!input->spool || fcntl(fileno(input->spool), F_SETFD, FD_CLOEXEC))
			die("cannot make a file to keep standard input in: %m");
	}
}

static void open_pipe(struct streams *streams, int fd)
{
	bool they_write = fd != STDIN_FILENO;
	int ends[2];

	if (pipe2(ends, O_CLOEXEC) || fcntl(ends[!they_write], F_SETFL, O_NONBLOCK))
		die("cannot make a pipe: %m");
	streams->theirs[fd] = ends[they_write];
	streams->ours[fd] = ends[!they_write];
}

/* We keep their ends open too, so that feeding a command that has gone raises no SIGPIPE. */
void streams_open(struct streams *streams, struct input *input)
{
	*streams = (struct streams){ .input = input, .ours[STDIN_FILENO] = -1 };
	if (input->spool) {
		open_pipe(streams, STDIN_FILENO);
	} else {
		streams->theirs[STDIN_FILENO] = fcntl(input->fd, F_DUPFD_CLOEXEC, 0);
		if (lseek(input->fd, input->start, SEEK_SET) < 0)
			die("cannot read standard input again: %m");
	}
	open_pipe(streams, STDOUT_FILENO);
	open_pipe(streams, STDERR_FILENO);
}

static void close_ours(struct streams *streams, int fd)
{
	if (streams->ours[fd] >= 0)
		close(streams->ours[fd]);
	streams->ours[fd] = -1;
}

void streams_adopt(struct streams *streams, uid_t user)
{
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
		if (dup2(streams->theirs[fd], fd) < 0 ||
		    (streams->ours[fd] >= 0 && fchown(fd, user, -1)))
			die("cannot redirect the command: %m");
		close_ours(streams, fd);
	}
}

static void extend_spool(struct input *input)
{
	ssize_t size = read(input->fd, buffer, sizeof(buffer));

	if (size < 0 && errno == EAGAIN)
		return;
	if (size < 0)
		die("cannot read standard input: %m");
	if (size && (!fwrite(buffer, size, 1, input->spool) || fflush(input->spool)))
		die("cannot keep standard input for the next run: %m\nGive it as a file, with '<'.");
	input->spooled += size;
	input->ended = !size;
}

static void feed(struct streams *streams)
{
	ssize_t size = pread(fileno(streams->input->spool), buffer, sizeof(buffer), streams->fed);

	if (size > 0)
		size = write(streams->ours[STDIN_FILENO], buffer, size);
	if (size < 0 && errno != EAGAIN)
		die("cannot pass on standard input: %m");
	if (size > 0)
		streams->fed += size;
}

/* What the input waits for, if anything. */
static struct pollfd input_event(struct streams *streams)
{
	const struct input *input = streams->input;

	if (streams->fed < input->spooled)
		return (struct pollfd){ streams->ours[STDIN_FILENO], POLLOUT, 0 };
	if (input->ended)
		close_ours(streams, STDIN_FILENO);
	return (struct pollfd){ streams->ours[STDIN_FILENO] < 0 ? -1 : input->fd, POLLIN, 0 };
}

static void keep_tail(char tail[TAIL_SIZE], const char *text, size_t size)
{
	size_t added = size < TAIL_SIZE - 1 ? size : TAIL_SIZE - 1, length = strlen(tail);
	size_t kept = length < TAIL_SIZE - 1 - added ? length : TAIL_SIZE - 1 - added;

	memmove(tail, tail + length - kept, kept);
	memcpy(tail + kept, text + size - added, added);
	tail[kept + added] = '\0';
}

static void drain(struct streams *streams, int fd)
{
	ssize_t size = read(streams->ours[fd], buffer, sizeof(buffer));

	if (size <= 0)
		return;
	if (fd == STDERR_FILENO) {
		keep_tail(streams->errors, buffer, size);
		return;
	}
	streams->output.bytes += size;
	streams->output.checksum = lzma_crc64((u8 *)buffer, size, streams->output.checksum);
}

bool streams_pump(struct streams *streams, int event, int milliseconds)
{
	struct pollfd events[] = {
		input_event(streams),
		{ streams->ours[STDOUT_FILENO], POLLIN, 0 },
		{ streams->ours[STDERR_FILENO], POLLIN, 0 },
		{ event, POLLIN, 0 },
	};

	if (poll(events, ARRAY_SIZE(events), milliseconds) <= 0)
		return false;
	if (events[STDIN_FILENO].revents && events[STDIN_FILENO].events == POLLIN)
		extend_spool(streams->input);
	else if (events[STDIN_FILENO].revents)
		feed(streams);
	for (int fd = STDOUT_FILENO; fd <= STDERR_FILENO; fd++)
		if (events[fd].revents)
			drain(streams, fd);
	return events[ARRAY_SIZE(events) - 1].revents;
}

void streams_close(struct streams *streams)
{
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
		struct pollfd more = { fd == STDIN_FILENO ? -1 : streams->ours[fd], POLLIN, 0 };

		while (poll(&more, 1, 0) > 0)
			drain(streams, fd);
		close_ours(streams, fd);
		close(streams->theirs[fd]);
	}
}
