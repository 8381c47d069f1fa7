// SPDX-License-Identifier: GPL-2.0
/* Exact replay: one process makes every reference, and tells the pool after each. */
#include <errno.h>
#include <unistd.h>

#include "experiment/common/steps.h"
#include "experiment/common/turns.h"
#include "experiment/replay/session.h"
#include "lib/alloc.h"
#include "lib/message.h"

/* @last is what was drawn last, if there is a @drawing. */
struct stepper {
	struct session *session;
	u64 nr_steps;
	struct drawing *drawing;
	struct step last;
};

/* A byte for each page of a track, which is 1 if it is resident. */
static u8 *ask_residency(const struct session *session, u32 track)
{
	const struct seat *seat = &session->seats[track];
	u32 nr_pages = session->workload->tracks[track].numbering.size;
	u8 *vector = xcalloc(nr_pages, 1);
	struct pagelab_advise_args args = {
		.size = sizeof(args),
		.advice = PAGELAB_ADVISE_RESIDENT,
		.address = (uintptr_t)seat->player.memory,
		.length = (u64)nr_pages * getpagesize(),
		.vector = (uintptr_t)vector,
	};

	if (seat->region && ioctl(seat->region_fd, PAGELAB_ADVISE, &args))
		die("cannot ask which pages are resident: %m");
	return vector;
}

/* Empties the frames whose pages have left, and takes the others out of @resident. */
static void keep_resident(struct step *step, u32 nr_frames, u8 **resident)
{
	for (struct drawn_page *page = step->frames; page < step->frames + nr_frames; page++) {
		if (page->region && resident[page->region - 1][page->index])
			resident[page->region - 1][page->index] = 0;
		else
			page->region = 0;
	}
}

/* The kernel does not say which frame a page is in, so newcomers fill the gaps. */
static void update_frames(const struct session *session, struct step *step)
{
	const struct workload *workload = session->workload;
	u8 **resident = xcalloc(workload->nr_tracks, sizeof(*resident));
	u32 nr_frames = session->result->frames, frame = 0;

	for (u32 track = 0; track < workload->nr_tracks; track++)
		resident[track] = ask_residency(session, track);
	keep_resident(step, nr_frames, resident);

	for (u32 track = 0; track < workload->nr_tracks; track++) {
		for (u32 index = 0; index < workload->tracks[track].numbering.size; index++) {
			while (frame < nr_frames && step->frames[frame].region)
				frame++;
			if (frame < nr_frames && resident[track][index])
				step->frames[frame] = (struct drawn_page){ track + 1, index, "" };
		}
		free(resident[track]);
	}
	free(resident);
}

/* @args is NULL after a free. */
static void draw(struct stepper *stepper, u32 track, u32 ref, const struct pagelab_step_args *args)
{
	const struct live_pool *pool = stepper->session->pool;
	struct step *step = &stepper->last;

	step->page = (struct drawn_page){ track + 1, ref_index(ref), "" };
	step->write = ref_writes(ref);
	step->free = !args;
	if (args)
		step->victim = (struct drawn_page){ args->victim_region, args->victim_page, "" };
	parse_counters(device_read(pool->fd, pool->name, "stat"), &step->stats);
	update_frames(stepper->session, step);
	drawing_add(stepper->drawing, step);
}

static void touch_and_step(void *context, u32 track, const u32 *refs, size_t count)
{
	struct stepper *stepper = context;
	struct seat *seat = &stepper->session->seats[track];

	for (const u32 *ref = refs; ref < refs + count; ref++, stepper->nr_steps++) {
		struct pagelab_step_args args = { .size = sizeof(args), .page = ref_index(*ref) };

		player_touch(&seat->player, *ref);
		if (ioctl(seat->region_fd, PAGELAB_STEP, &args))
			die("cannot step the pool: %m");
		/* The pool is new, so its ids count the tracks from 1. */
		if (args.victim_region)
			result_note_victim(stepper->session->result, stepper->nr_steps,
					   args.victim_region, args.victim_page);
		if (stepper->drawing)
			draw(stepper, track, *ref, &args);
	}
}

static void make_edit(void *context, u32 track, struct edit edit)
{
	struct stepper *stepper = context;

	player_edit(&stepper->session->seats[track].player, edit);
	if (stepper->drawing && edit.source == NO_SOURCE)
		draw(stepper, track, make_ref(edit.page, false), NULL);
}

static bool ask_load_control(void *context, u32 track)
{
	struct pagelab_step_args args = { .size = sizeof(args), .flags = PAGELAB_STEP_ASK };
	struct stepper *stepper = context;

	if (!ioctl(stepper->session->seats[track].region_fd, PAGELAB_STEP, &args))
		return true;
	if (errno != EAGAIN)
		die("cannot ask whether a region is suspended: %m");
	return false;
}

static void close_region(void *context, u32 track)
{
	struct stepper *stepper = context;

	session_leave(stepper->session, track);
	stepper->session->seats[track].region = 0;
}

void replay_in_steps(struct session *session, bool load_control)
{
	const struct turn_taker taker = {
		.may_run = load_control ? ask_load_control : NULL,
		.play = touch_and_step,
		.edit = make_edit,
		.leave = close_region,
	};
	struct stepper stepper = { .session = session };
	struct drawing drawing;

	for (u32 track = 0; track < session->workload->nr_tracks; track++)
		session_join(session, track);
	session_limit_regions(session);

	if (session->experiment->steps) {
		stepper.drawing = &drawing;
		drawing_start(&drawing, session->experiment, session->workload, session->result);
	}
	session->result->seconds = take_turns(session->workload, &taker, &stepper);
	if (stepper.drawing)
		drawing_finish(&drawing);
}
