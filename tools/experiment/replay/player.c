// SPDX-License-Identifier: GPL-2.0
/* Makes references on real memory, and checks what they find. */
#include <unistd.h>

#include "experiment/common/progress.h"
#include "experiment/replay/player.h"
#include "lib/alloc.h"
#include "lib/message.h"
#include "pool/device.h"

void player_init(struct player *player, const struct workload *workload, u32 track, int fd,
		 void *memory)
{
	*player = (struct player){
		.workload = workload,
		.track = track,
		.fd = fd,
		.memory = memory,
		.page_words = getpagesize() / sizeof(u64),
		.versions = xcalloc(workload->tracks[track].numbering.size, sizeof(u32)),
	};
}

void player_exit(struct player *player)
{
	free(player->versions);
}

/* Tells a page from any other, in any region, and from its own older versions. */
static u64 stamp(const struct player *player, u32 index)
{
	u64 version = player->versions[index];

	return version ? (version << 32 | index) * (2 * player->track + 1) : 0;
}

/* The stamp is in a page's first and last words, so that half a transfer shows. */
void player_touch(struct player *player, u32 ref)
{
	u32 index = ref_index(ref);
	volatile u64 *first = player->memory + index * player->page_words;
	volatile u64 *last = first + player->page_words - 1;
	u64 expected = stamp(player, index), head, tail;

	if (ref_writes(ref)) {
		player->versions[index] = player->versions[index] + 1 ?: 1;
		/* A store comes first, so that the fault is a write fault.  On arm64 a swap's is not. */
		first[1] = 0;
		head = *first;
		tail = *last;
		*first = stamp(player, index);
		*last = stamp(player, index);
	} else {
		head = *first;
		tail = *last;
	}
	if (head != expected || tail != expected) {
		const struct track *track = &player->workload->tracks[player->track];

		die("%s: wrong data in page %llu: it holds %#llx, not %#llx", track->name,
		    numbering_page(&track->numbering, index), head != expected ? head : tail,
		    expected);
	}
}

void player_discard(struct player *player, u32 index)
{
	device_discard(player->fd, player->memory + index * player->page_words);
	player->versions[index] = 0;
}

void player_run(struct player *player)
{
	const struct track *track = &player->workload->tracks[player->track];
	struct free_cursor frees;
	struct cursor cursor;
	size_t count;
	u64 made = 0;

	cursor_init(&cursor, player->workload, player->track);
	free_cursor_init(&frees, &track->frees, &track->numbering);
	while ((count = cursor_read(&cursor))) {
		for (size_t n = 0; n < count; n++) {
			player_touch(player, cursor.refs[n]);
			for (made++; frees.due == made;)
				player_discard(player, free_cursor_take(&frees));
		}
		progress_add(count);
	}
}
