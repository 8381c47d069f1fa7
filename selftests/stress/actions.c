// SPDX-License-Identifier: GPL-2.0
/* What an actor does to its arena, one random step after another. */
#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "stress/stress.h"

#define READ_WRITE	(PROT_READ | PROT_WRITE)

static void check(const struct actor *actor, struct range range)
{
	model_check(actor, at(actor, range), range.start, range.length);
}

static int advise_on(const struct actor *actor, enum pagelab_advice advice, struct range range)
{
	return try_advise(&actor->arena, advice, range.start / PAGE, range.length / PAGE);
}

static void read_bytes(struct actor *actor)
{
	check(actor, choose(actor, 1, 2 * PAGE));
}

static void read_pages(struct actor *actor)
{
	check(actor, choose(actor, PAGE, ARENA_PAGES));
}

static void write_bytes(struct actor *actor)
{
	struct range range = choose(actor, 1, below(actor, 4) ? 64 : 4 * PAGE);

	memcpy(at(actor, range), model_intend(actor, range.start, range.length, false), range.length);
	model_commit(actor);
}

/* So that processes fault on the same page at once. */
static void count_in_common(struct actor *actor)
{
	long page = below(actor, COMMON_PAGES);
	volatile long *word = (long *)page_at(actor->round->common, page) + actor->id;
	volatile long *expected = &actor->round->records[actor->id].words[page];

	if (*word != *expected)
		die("actor %d: its word in common page %ld is %ld, not %ld", actor->id, page, *word,
		    *expected);
	*word = *expected + 1;
	++*expected;
}

static void protect(struct actor *actor)
{
	struct range range = choose(actor, PAGE, 16);

	actor->split = true;
	must(!mprotect(at(actor, range), range.length, PROT_NONE));
	if (below(actor, 2))
		must(!advise_on(actor, PAGELAB_ADVISE_PAGEOUT, range));
	must(!mprotect(at(actor, range), range.length, PROT_READ));
	check(actor, range);
	must(!mprotect(at(actor, range), range.length, READ_WRITE));
}

/* mremap() takes one VMA at a time. */
static void move(struct actor *actor)
{
	char *to = mmap(NULL, ARENA_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	long done, piece = actor->split ? PAGE : ARENA_BYTES;

	must(to != MAP_FAILED);
	for (done = 0; done < ARENA_BYTES; done += piece)
		must(mremap(actor->arena.memory + done, piece, piece, MREMAP_MAYMOVE | MREMAP_FIXED,
			    to + done) == to + done);
	actor->arena.memory = to;
}

static void map_again(struct actor *actor)
{
	must(!munmap(actor->arena.memory, ARENA_BYTES));
	actor->arena.memory = map_pages(actor->arena.fd, actor->first, ARENA_PAGES);
	actor->split = false;
}

static void map_over(struct actor *actor)
{
	struct range range = choose(actor, PAGE, ARENA_PAGES);

	actor->split = true;
	must(mmap(at(actor, range), range.length, READ_WRITE, MAP_SHARED | MAP_FIXED, actor->arena.fd,
		  actor->first * PAGE + range.start) != MAP_FAILED);
}

/* None of these changes a byte of a shared mapping. */
static void advise_kernel(struct actor *actor)
{
	static const int advices[] = {
		MADV_NORMAL, MADV_RANDOM, MADV_SEQUENTIAL, MADV_WILLNEED, MADV_DONTNEED, MADV_COLD,
		MADV_PAGEOUT, MADV_POPULATE_READ, MADV_POPULATE_WRITE,
	};
	struct range range = choose(actor, PAGE, 16);

	actor->split = true;
	must(!madvise(at(actor, range), range.length, advices[below(actor, COUNT(advices))]));
}

static void advise_module(struct actor *actor)
{
	struct range range = choose(actor, PAGE, 16);

	if (below(actor, 2))
		must(!advise_on(actor, PAGELAB_ADVISE_PAGEOUT, range));
	else
		must(!advise_on(actor, PAGELAB_ADVISE_PREFETCH, range));
	must(resident_pages(&actor->arena, 0, ARENA_PAGES) <= ARENA_PAGES);
}

static void lock_or_unlock(struct actor *actor)
{
	int err;

	if (below(actor, 4)) {
		advise(&actor->arena, PAGELAB_ADVISE_UNLOCK, 0, ARENA_PAGES);
		return;
	}
	err = advise_on(actor, PAGELAB_ADVISE_LOCK, choose(actor, PAGE, 4));
	must(!err || err == -ENOMEM);
}

static void lock_in_linux(struct actor *actor)
{
	struct range range = choose(actor, PAGE, 8);

	actor->split = true;
	must(!mlock(at(actor, range), range.length));
	if (below(actor, 2))
		must(!advise_on(actor, PAGELAB_ADVISE_PAGEOUT, range));
	check(actor, range);
	must(!munlock(at(actor, range), range.length));
}

static void discard(struct actor *actor)
{
	struct range range = choose(actor, PAGE, 8);

	model_intend(actor, range.start, range.length, true);
	must(!advise_on(actor, PAGELAB_ADVISE_DISCARD, range));
	model_commit(actor);
}

static void sync_file(struct actor *actor)
{
	struct range range = choose(actor, PAGE, 8);
	char buffer[8 * PAGE];

	must(!msync(at(actor, range), range.length, MS_SYNC));
	must(pread(actor->tenant->file, buffer, range.length, actor->first * PAGE + range.start) ==
	     range.length);
	model_check(actor, buffer, range.start, range.length);
}

static void *populate_until_gone(void *data)
{
	const struct region *region = data;

	while (!madvise(region->memory, region->pages * PAGE, MADV_POPULATE_WRITE) &&
	       !try_advise(region, PAGELAB_ADVISE_PREFETCH, 0, region->pages) &&
	       !try_advise(region, PAGELAB_ADVISE_PAGEOUT, 0, region->pages / 2))
		;
	return NULL;
}

/* A private region leaves its pool while a thread is in the middle of using it. */
static void pull_the_rug(struct actor *actor)
{
	struct region *region = region_map_private(actor->round->pool, 16);
	pthread_t thread;

	if (below(actor, 2)) {
		int err = try_set(region->pool, region->id, "max=4");

		/* Root may already have given it a minimum, which the pool may no longer meet. */
		must(!err || err == -ERANGE || err == -ENOSPC);
	}
	must(!pthread_create(&thread, NULL, populate_until_gone, region));
	sleep_ms(below(actor, 30));
	must(mmap(region->memory, region->pages * PAGE, PROT_NONE,
		  MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != MAP_FAILED);
	must(!pthread_join(thread, NULL));
	region_close(region);
}

#define ANY_KIND	(1 << PRIVATE | 1 << SHARED | 1 << IN_FILE)
#define ANY_DEPTH	3
#define ACTION(run, ...) { #run, run, __VA_ARGS__ }

static const struct action {
	const char *name;
	void (*run)(struct actor *actor);
	int weight;
	int kinds;	/* of region, a bit for each */
	int most_forks;
} actions[] = {
	ACTION(write_bytes,		100,	ANY_KIND,		ANY_DEPTH),
	ACTION(read_bytes,		50,	ANY_KIND,		ANY_DEPTH),
	ACTION(read_pages,		5,	ANY_KIND,		ANY_DEPTH),
	ACTION(count_in_common,		20,	ANY_KIND,		0),
	ACTION(direct_io,		6,	ANY_KIND,		0),
	ACTION(hold_in_ring,		5,	ANY_KIND,		ANY_DEPTH),
	ACTION(hold_in_pipe,		3,	ANY_KIND,		ANY_DEPTH),
	ACTION(reach_from_outside,	6,	ANY_KIND,		ANY_DEPTH),
	ACTION(protect,			4,	ANY_KIND,		ANY_DEPTH),
	ACTION(move,			3,	ANY_KIND,		ANY_DEPTH),
	ACTION(map_again,		5,	ANY_KIND,		ANY_DEPTH),
	ACTION(map_over,		2,	ANY_KIND,		ANY_DEPTH),
	ACTION(advise_kernel,		6,	ANY_KIND,		ANY_DEPTH),
	ACTION(advise_module,		6,	ANY_KIND,		ANY_DEPTH),
	ACTION(lock_or_unlock,		6,	ANY_KIND,		ANY_DEPTH),
	ACTION(lock_in_linux,		3,	ANY_KIND,		ANY_DEPTH),
	ACTION(discard,			4,	ANY_KIND ^ 1 << IN_FILE, ANY_DEPTH),
	ACTION(sync_file,		4,	1 << IN_FILE,		ANY_DEPTH),
	ACTION(pull_the_rug,		1,	ANY_KIND,		0),
	ACTION(fork_and_diverge,	4,	1 << PRIVATE,		ANY_DEPTH - 1),
	ACTION(fork_and_hand_over,	2,	ANY_KIND ^ 1 << PRIVATE, 0),
};

static const struct action *choose_action(struct actor *actor)
{
	for (;;) {
		const struct action *action = &actions[below(actor, COUNT(actions))];

		if (below(actor, 100) < action->weight && action->kinds & 1 << actor->tenant->kind &&
		    actor->forks <= action->most_forks)
			return action;
	}
}

void act(struct actor *actor, long steps)
{
	while (steps--) {
		const struct action *action = choose_action(actor);

		actor->action = action->name;
		action->run(actor);
		__atomic_fetch_add(&actor->round->records[actor->id].steps, 1, __ATOMIC_RELAXED);
	}
}
