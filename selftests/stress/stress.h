/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The stress program.  module/torture.c runs it, in rounds of one pool each.
 *
 * Tenants are processes, and actors their threads.  An actor has an arena, which
 * is some pages of its tenant's region, and a model of every byte in them.  It
 * also has a word in each page of a region that all actors have in common.  Three
 * more processes change the pool's settings, read its reports, and freeze the file
 * system or squeeze a tenant's cgroup.  Any of them may be killed at any moment, and
 * its successor takes over.
 */
#ifndef SELFTESTS_STRESS_H
#define SELFTESTS_STRESS_H

#include "lib/region.h"

#define TENANTS		4
#define THREADS		2
#define ACTORS		(TENANTS * THREADS)
#define ARENA_PAGES	48L
#define ARENA_BYTES	(ARENA_PAGES * PAGE)
/* Pages from one thread's arena to the next, which then spans two nodes of an XArray. */
#define ARENA_STRIDE	100L
#define REGION_PAGES	(THREADS * ARENA_STRIDE)
#define COMMON_PAGES	16L

#define COUNT(array)	((long)(sizeof(array) / sizeof(*(array))))

enum kind { PRIVATE, SHARED, IN_FILE };

/* What an arena holds.  While a range is pending, its bytes may be those of @next. */
struct model {
	char bytes[ARENA_PAGES * LARGEST_PAGE];
	char next[ARENA_PAGES * LARGEST_PAGE];
	volatile long pending_start, pending_length;
};

/* What outlives an actor. */
struct record {
	struct model model;
	volatile long words[COMMON_PAGES];
	volatile long steps;
};

struct tenant {
	enum kind kind;
	int fd;		/* of its region, unless that is private */
	int file;	/* a file region's */
};

struct round {
	struct pool *pool;
	struct region *common;
	int directory;	/* that has all of its files */
	int scratch;	/* one that is open with O_DIRECT */
	struct tenant tenants[TENANTS];
	struct record *records;
};

struct actor {
	const struct round *round;
	const struct tenant *tenant;
	int id;
	uint64_t random;
	struct region arena;
	long first;		/* the arena's place in the region */
	bool split;		/* it takes more than one VMA */
	struct model *model;
	int forks;		/* between the tenant and this process */
	const char *action;
};

/* In bytes. */
struct range {
	long start, length;
};

static inline long below(struct actor *actor, long limit)
{
	return random_below(&actor->random, limit);
}

/* From 1 to @most of the arena's @unit-sized pieces. */
static inline struct range choose(struct actor *actor, long unit, long most)
{
	long nr = 1 + below(actor, most);

	return (struct range){ below(actor, ARENA_BYTES / unit - nr + 1) * unit, nr * unit };
}

static inline char *at(const struct actor *actor, struct range range)
{
	return actor->arena.memory + range.start;
}

/* model.c.  Ranges are in bytes. */
void model_check(const struct actor *actor, const char *seen, long start, long length);
void model_check_arena(const struct actor *actor);
/* Make a range pending, and return what it is to hold: zeros, or else random bytes. */
const char *model_intend(struct actor *actor, long start, long length, bool zeros);
void model_commit(const struct actor *actor);
/* The arena's last user may have been killed: settle what was pending, and check it all. */
void model_recover(struct actor *actor);

/* actions.c */
void act(struct actor *actor, long steps);

/* pins.c */
void direct_io(struct actor *actor);
void hold_in_ring(struct actor *actor);
void hold_in_pipe(struct actor *actor);
void reach_from_outside(struct actor *actor);

/* children.c */
void fork_and_diverge(struct actor *actor);
void fork_and_hand_over(struct actor *actor);

/* tenant.c */
extern const char *const tenant_cgroups[TENANTS];
void tenant_prepare(struct round *round, int index);
_Noreturn void tenant_run(const struct round *round, int index, uint64_t seed);
/* It is dead: check what it left, and close its region. */
void tenant_finish(const struct round *round, int index);

/* meddlers.c */
_Noreturn void change_settings(struct pool *pool, uint64_t seed);
_Noreturn void read_reports(void);
_Noreturn void disturb_machine(int directory, uint64_t seed);

#endif /* SELFTESTS_STRESS_H */
