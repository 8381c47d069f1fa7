// SPDX-License-Identifier: GPL-2.0
/* The order of references in a stepped pool. */
#include <string.h>

#include "experiment/common/progress.h"
#include "experiment/common/turns.h"
#include "lib/alloc.h"
#include "lib/clock.h"

/* The references of @cursor from @next to @end are yet to be made, and @made are over. */
struct turn {
	struct cursor cursor;
	size_t next, end;
	u64 made;
	struct edit_cursor edits;
};

static bool has_more(struct turn *turn)
{
	if (turn->next == turn->end) {
		progress_add(turn->end);
		turn->next = 0;
		turn->end = cursor_read(&turn->cursor);
	}
	return turn->end;
}

/* Makes up to @count references, and their edits.  Returns how many it made. */
static size_t take_turn(struct turn *turn, const struct turn_taker *taker, void *pool, u32 track,
			size_t count)
{
	const struct edit *next = &turn->edits.next;

	if (next->place == turn->made)
		taker->edit(pool, track, edit_cursor_take(&turn->edits));
	if (count > next->place - turn->made)
		count = next->place - turn->made;
	taker->play(pool, track, turn->cursor.refs + turn->next, count);
	turn->next += count;
	turn->made += count;
	while (next->place == turn->made && next->source == NO_SOURCE)
		taker->edit(pool, track, edit_cursor_take(&turn->edits));
	return count;
}

double take_turns(const struct workload *workload, const struct turn_taker *taker, void *pool)
{
	u32 nr_running = workload->nr_tracks, *running = xcalloc(nr_running, sizeof(*running));
	struct turn *turns = xcalloc(nr_running, sizeof(*turns));
	u64 left = workload->references;
	double seconds = monotonic_seconds();

	for (u32 track = 0; track < nr_running; track++) {
		running[track] = track;
		cursor_init(&turns[track].cursor, workload, track);
		edit_cursor_init(&turns[track].edits, &workload->tracks[track].edits,
				 &workload->tracks[track].numbering);
	}

	for (u32 n = 0; left; n = n < nr_running ? n : 0) {
		u32 track = running[n];
		struct turn *turn = &turns[track];
		size_t count;

		if (!has_more(turn)) {
			if (taker->leave)
				taker->leave(pool, track);
			memmove(running + n, running + n + 1, (--nr_running - n) * sizeof(*running));
			continue;
		}
		n++;
		if (taker->may_run && !taker->may_run(pool, track))
			continue;
		count = nr_running > 1 || taker->may_run ? 1 : turn->end - turn->next;
		left -= take_turn(turn, taker, pool, track, count);
	}
	seconds = monotonic_seconds() - seconds;

	for (u32 n = 0; n < nr_running; n++) {
		progress_add(turns[running[n]].end);
		if (taker->leave)
			taker->leave(pool, running[n]);
	}
	free(running);
	free(turns);
	return seconds;
}
