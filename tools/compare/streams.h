/* SPDX-License-Identifier: GPL-2.0 */
/* Gives every run the same input, and keeps enough of its output to compare. */
#ifndef PAGELAB_COMPARE_STREAMS_H
#define PAGELAB_COMPARE_STREAMS_H

#include <stdio.h>
#include <sys/types.h>

#include "lib/util.h"

#define TAIL_SIZE	1024

/**
 * struct input - what every run reads
 * @fd: where it comes from
 * @start: the offset that each run starts from, unless there is a @spool
 * @spool: what has been read so far of an input that cannot be read twice, or NULL
 * @spooled: bytes in @spool
 * @ended: @fd has no more
 */
struct input {
	int fd;
	off_t start;
	FILE *spool;
	off_t spooled;
	bool ended;
};

/* Of a run's standard output. */
struct digest {
	u64 bytes;
	u64 checksum;
};

/**
 * struct streams - one run's standard input, output and error
 * @input: shared by the runs
 * @theirs: the command's three fds
 * @ours: the other ends of those that are pipes, and -1 once they are done with
 * @fed: bytes of the input's spool that have gone into the pipe
 * @output: so far
 * @errors: the end of standard error
 */
struct streams {
	struct input *input;
	int theirs[3], ours[3];
	off_t fed;
	struct digest output;
	char errors[TAIL_SIZE];
};

/* A terminal, or an @fd of -1, stands for no input.  A pipe is read only as runs need it. */
void input_open(struct input *input, int fd);

void streams_open(struct streams *streams, struct input *input);
/* In the child: makes them its standard fds, and lets @user open the pipes as /dev/stdout and so on. */
void streams_adopt(struct streams *streams, uid_t user);
/* Moves some data, waiting for up to @milliseconds.  True if @event, an fd or -1, is readable. */
bool streams_pump(struct streams *streams, int event, int milliseconds);
/* Takes in what the pipes still hold. */
void streams_close(struct streams *streams);

#endif
