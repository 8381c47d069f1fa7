/* SPDX-License-Identifier: GPL-2.0 */
/* What the two ways of replaying have in common. */
#ifndef PAGELAB_REPLAY_SESSION_H
#define PAGELAB_REPLAY_SESSION_H

#include "experiment/replay/player.h"
#include "experiment/replay/replay.h"

/*
 * A track's place in the pool.  Its account is opened first, and outlasts its
 * region.  If it has a process, @finished is when that made its last reference.
 */
struct seat {
	int account_fd;
	u32 account;
	int region_fd;
	u32 region;
	struct player player;
	pid_t pid;
	double finished;
};

/* One run.  There is one of @seats for each track, in memory that fork() shares. */
struct session {
	const struct experiment *experiment;
	const struct workload *workload;
	const struct live_pool *pool;
	struct result *result;
	struct seat *seats;
};

/* Creates and maps a track's region, and the reverse. */
void session_join(struct session *session, u32 track);
void session_leave(struct session *session, u32 track);
/* Once all have joined. */
void session_limit_regions(struct session *session);

/* Takes the counters from a "stat" report, and frees it. */
void parse_counters(char *report, struct pagelab_stats *stats);

/* Both fill in the result's ->seconds. */
void replay_in_processes(struct session *session);
void replay_in_steps(struct session *session, bool load_control);

#endif
