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
		.stamps = xcalloc(workload->tracks[track].numbering.size, sizeof(u64)),
	};
}

void player_exit(struct player *player)
{
	free(player->stamps);
}

/* Tells a write from any other, in any region. */
static u64 new_stamp(struct player *player)
{
	return ++player->writes * PAGELAB_MAX_REGIONS + player->track;
}

static u64 *page_at(const struct player *player, u32 index)
{
	return player->memory + index * player->page_words;
}

/* The stamp is in a page's first and last words, so that half a transfer shows. */
void player_touch(struct player *player, u32 ref)
{
	u32 index = ref_index(ref);
	volatile u64 *first = page_at(player, index);
	volatile u64 *last = first + player->page_words - 1;
	u64 expected = player->stamps[index], head, tail;

	if (ref_writes(ref)) {
		player->stamps[index] = new_stamp(player);
		/* A store comes first, so that the fault is a write fault.  On arm64 a swap's is not. */
		first[1] = 0;
		head = *first;
		tail = *last;
		*first = player->stamps[index];
		*last = player->stamps[index];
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

void player_edit(struct player *player, struct edit edit)
{
	if (edit.source == NO_SOURCE) {
		device_discard(player->fd, page_at(player, edit.page));
		player->stamps[edit.page] = 0;
	} else {
		device_copy(player->fd, page_at(player, edit.page), page_at(player, edit.source));
		player->stamps[edit.page] = player->stamps[edit.source];
	}
}

void player_run(struct player *player)
{
	const struct track *track = &player->workload->tracks[player->track];
	struct edit_cursor edits;
	struct cursor cursor;
	size_t count;
	u64 made = 0;

	cursor_init(&cursor, player->workload, player->track);
	edit_cursor_init(&edits, &track->edits, &track->numbering);
	while ((count = cursor_read(&cursor))) {
		for (size_t n = 0; n < count; n++) {
			player_touch(player, cursor.refs[n]);
			for (made++; edits.next.place == made;)
				player_edit(player, edit_cursor_take(&edits));
		}
		progress_add(count);
	}
}
