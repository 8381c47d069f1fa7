/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Makes a track's references and edits on a region, and checks that each page
 * holds what was last written or copied to it, or zeros after a free.
 *
 *	player_init(&player, &workload, 0, fd, memory);
 *	player_run(&player);
 *	player_exit(&player);
 */
#ifndef PAGELAB_REPLAY_PLAYER_H
#define PAGELAB_REPLAY_PLAYER_H

#include "experiment/common/workload.h"

/**
 * struct player - one track on one mapping
 * @workload: has the track
 * @track: from 0
 * @fd: the region's
 * @memory: the track's ->size pages, which start as zeros
 * @page_words: the size of a page
 * @writes: how many it has made
 * @stamps: what each page should hold
 */
struct player {
	const struct workload *workload;
	u32 track;
	int fd;
	u64 *memory;
	size_t page_words;
	u64 writes;
	u64 *stamps;
};

void player_init(struct player *player, const struct workload *workload, u32 track, int fd,
		 void *memory);
void player_exit(struct player *player);

/* One reference, and all of the track's.  Both die if a page holds wrong data. */
void player_touch(struct player *player, u32 ref);
void player_run(struct player *player);
void player_edit(struct player *player, struct edit edit);

#endif
