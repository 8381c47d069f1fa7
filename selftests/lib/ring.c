// SPDX-License-Identifier: GPL-2.0
#include <liburing.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/kernel.h"
#include "lib/ring.h"
#include "lib/util.h"

struct ring {
	struct io_uring uring;
	struct iovec buffer;
	int file;	/* that data passes through */
};

static void ring_free(struct ring *ring)
{
	io_uring_queue_exit(&ring->uring);
	close(ring->file);
	free(ring);
}

struct ring *ring_pin(char *memory, long length)
{
	struct ring *ring;
	int err;

	if (!kernel_has("IO_URING"))
		return NULL;
	ring = malloc(sizeof(*ring));
	must(ring && !io_uring_queue_init(1, &ring->uring, 0));
	ring->buffer = (struct iovec){ memory, length };
	ring->file = memory_file(0);
	err = io_uring_register_buffers(&ring->uring, &ring->buffer, 1);
	if (!err)
		return ring;
	if (err != -EOPNOTSUPP)
		die("cannot register a buffer: error %d", err);
	ring_free(ring);
	return NULL;
}

static void transfer(struct ring *ring, int opcode)
{
	struct io_uring_cqe *done;
	int err;

	io_uring_prep_rw(opcode, io_uring_get_sqe(&ring->uring), ring->file, ring->buffer.iov_base,
			 ring->buffer.iov_len, 0);
	must(io_uring_submit(&ring->uring) == 1);
	while ((err = io_uring_wait_cqe(&ring->uring, &done)) == -EINTR)
		;
	must(!err && done->res == ring->buffer.iov_len);
	io_uring_cqe_seen(&ring->uring, done);
}

void ring_put(struct ring *ring, const char *data)
{
	must(pwrite(ring->file, data, ring->buffer.iov_len, 0) == ring->buffer.iov_len);
	transfer(ring, IORING_OP_READ_FIXED);
}

void ring_get(struct ring *ring, char *data)
{
	transfer(ring, IORING_OP_WRITE_FIXED);
	must(pread(ring->file, data, ring->buffer.iov_len, 0) == ring->buffer.iov_len);
}

void ring_unpin(struct ring *ring)
{
	must(!io_uring_unregister_buffers(&ring->uring));
	ring_free(ring);
}
