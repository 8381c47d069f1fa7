// SPDX-License-Identifier: GPL-2.0
/* The actions in which the kernel reaches a frame without a PTE. */
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/uio.h>
#include <unistd.h>

#include "lib/ring.h"
#include "lib/worker.h"
#include "stress/stress.h"

#define DIRECT_PAGES	2

static const char *intend(struct actor *actor, struct range range)
{
	return model_intend(actor, range.start, range.length, false);
}

/* With more actors holding one pin and waiting for another, the smallest pool could jam. */
void direct_io(struct actor *actor)
{
	struct range range = choose(actor, PAGE, actor->id < PAGELAB_MIN_FRAMES - 1 ? DIRECT_PAGES : 1);
	char buffer[DIRECT_PAGES * LARGEST_PAGE] __attribute__((aligned(LARGEST_PAGE)));
	long offset = actor->id * DIRECT_PAGES * PAGE;
	int fd = actor->round->scratch;

	must(pwrite(fd, at(actor, range), range.length, offset) == range.length);
	must(pread(fd, buffer, range.length, offset) == range.length);
	model_check(actor, buffer, range.start, range.length);

	memcpy(buffer, intend(actor, range), range.length);
	must(pwrite(fd, buffer, range.length, offset) == range.length);
	must(pread(fd, at(actor, range), range.length, offset) == range.length);
	model_commit(actor);
}

/* Whoever holds a pin here needs no other frame until it lets go, so the pool cannot jam. */
static void while_pinned(struct actor *actor, struct range page)
{
	char buffer[PAGE];

	switch (below(actor, 4)) {
	case 0:
		memcpy(at(actor, page), intend(actor, page), PAGE);
		model_commit(actor);
		break;
	case 1:
		advise(&actor->arena, PAGELAB_ADVISE_PAGEOUT, page.start / PAGE, 1);
		break;
	case 2:
		must(!msync(at(actor, page), PAGE, MS_SYNC));
		if (actor->tenant->kind != IN_FILE)
			break;
		must(pread(actor->tenant->file, buffer, PAGE, actor->first * PAGE + page.start) == PAGE);
		model_check(actor, buffer, page.start, PAGE);
		break;
	default:
		sleep_ms(below(actor, 150));
	}
}

/* A child whose copy of @page must stay as it is, whatever comes through the pin. */
static pid_t fork_witness(struct actor *actor, struct range page)
{
	pid_t pid = fork_child();

	if (pid)
		return pid;
	sleep_ms(below(actor, 100));
	model_check(actor, at(actor, page), page.start, PAGE);
	memset(at(actor, page), 0xff, PAGE);
	_exit(0);
}

void hold_in_ring(struct actor *actor)
{
	struct range page = choose(actor, PAGE, 1);
	struct ring *ring = ring_pin(at(actor, page), PAGE);
	long steps = 1 + below(actor, 3);
	char buffer[PAGE];
	pid_t witness = 0;

	if (!ring)
		return;
	if (actor->tenant->kind == PRIVATE && !below(actor, 3))
		witness = fork_witness(actor, page);
	while (steps--) {
		while_pinned(actor, page);
		ring_get(ring, buffer);
		model_check(actor, buffer, page.start, PAGE);
		ring_put(ring, intend(actor, page));
		model_commit(actor);
	}
	ring_unpin(ring);
	must(!witness || !reap(witness));
}

void hold_in_pipe(struct actor *actor)
{
	struct range page = choose(actor, PAGE, 1);
	int pipe = pin(&actor->arena, page.start / PAGE, 1);
	char before[PAGE], buffer[PAGE];

	memcpy(before, at(actor, page), PAGE);
	model_check(actor, before, page.start, PAGE);
	while_pinned(actor, page);
	must(read(pipe, buffer, PAGE) == PAGE && !close(pipe));
	/* As in Linux, a write leaves the pipe with the frame that was shared, or with the zero page. */
	if (actor->tenant->kind != PRIVATE || memcmp(buffer, before, PAGE))
		model_check(actor, buffer, page.start, PAGE);
}

void reach_from_outside(struct actor *actor)
{
	struct range page = choose(actor, PAGE, 1);
	struct iovec there = { at(actor, page), PAGE };
	int mem = below(actor, 2) ? open("/proc/thread-self/mem", O_RDWR) : -1;
	char buffer[PAGE];

	must((mem >= 0 ? pread(mem, buffer, PAGE, (off_t)there.iov_base) :
			 process_vm_readv(getpid(), &(struct iovec){ buffer, PAGE }, 1, &there, 1, 0)) == PAGE);
	model_check(actor, buffer, page.start, PAGE);

	memcpy(buffer, intend(actor, page), PAGE);
	must((mem >= 0 ? pwrite(mem, buffer, PAGE, (off_t)there.iov_base) :
			 process_vm_writev(getpid(), &(struct iovec){ buffer, PAGE }, 1, &there, 1, 0)) == PAGE);
	model_commit(actor);
	must(mem < 0 || !close(mem));
}
