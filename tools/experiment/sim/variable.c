// SPDX-License-Identifier: GPL-2.0
/*
 * The variable-space policies: WS (Denning), PFF (Chu and Opderbeck) and VMIN (Prieve
 * and Fabry).  They have no pool, and so do not use the core.
 *
 * Each reference first drops the pages that the policy no longer wants, and then brings
 * its own page in.  The resident pages are listed in order of use, and the three differ
 * only in how much of that list they drop.
 */
#include <linux/bitmap.h>
#include <linux/kernel.h>
#include <linux/list.h>

#include "experiment/common/steps.h"
#include "experiment/common/turns.h"
#include "experiment/sim/sim.h"
#include "lib/alloc.h"
#include "lib/message.h"

/* All zeros is an untouched page.  @link is in use while it is @resident. */
struct process_page {
	struct list_head link;
	u64 last_use;
	bool touched;
	bool resident;
	bool dirty;
	bool stored;
};

/**
 * struct process - a run under way.  Times count references from 1.
 * @policy: what decides
 * @result: what it has come to, and its window
 * @pages: by index
 * @resident: the pages in memory, the least recently used first
 * @nr_resident: in @resident
 * @now: the time of the latest reference
 * @last_fault: and of the latest fault
 * @source: the page that the next reference copies, or NULL
 * @reused: for VMIN, a bit for each time: that page's next use is within the window
 * @drawing: for --steps, or NULL
 * @step: what is drawn next
 */
struct process {
	enum variable_policy policy;
	struct result *result;
	struct process_page *pages;
	struct list_head resident;
	u32 nr_resident;
	u64 now;
	u64 last_fault;
	struct process_page *source;
	const unsigned long *reused;
	struct drawing *drawing;
	struct step step;
};

static void count(struct process *process, unsigned int counter)
{
	process->result->stats.count[counter]++;
}

static void release(struct process *process, struct process_page *page)
{
	list_del(&page->link);
	page->resident = false;
	process->nr_resident--;
}

static void evict(struct process *process, struct process_page *page)
{
	u32 index = page - process->pages;

	release(process, page);
	if (page->dirty) {
		count(process, PAGELAB_WRITTEN);
		page->dirty = false;
		page->stored = true;
	}
	count(process, PAGELAB_EVICTED);
	result_note_victim(process->result, process->now - 1, 1, index);
	process->step.victim = (struct drawn_page){ .region = 1, .index = index };
}

static void evict_unused_since(struct process *process, u64 time, struct process_page *wanted)
{
	struct process_page *page, *next;

	list_for_each_entry_safe(page, next, &process->resident, link) {
		if (page->last_use >= time)
			break;
		if (page != wanted)
			evict(process, page);
	}
}

static void shrink(struct process *process, struct process_page *wanted)
{
	u64 now = process->now, window = process->result->window;
	struct process_page *latest;

	switch (process->policy) {
	case VARIABLE_WS:
		if (now > window)
			evict_unused_since(process, now - window + 1, wanted);
		break;
	case VARIABLE_PFF:
		if (!wanted->resident && now - process->last_fault > window)
			evict_unused_since(process, process->last_fault, wanted);
		break;
	default:
		if (!process->nr_resident)
			break;
		latest = list_last_entry(&process->resident, struct process_page, link);
		if (!test_bit(latest->last_use, process->reused))
			evict(process, latest);
	}
}

static void fault(struct process *process, struct process_page *page)
{
	const struct process_page *source = process->source;
	bool refault = page->touched;

	if (source) {
		page->dirty = source->dirty;
		page->stored = source->stored;
		process->source = NULL;
	}
	if (source && source->resident) {
		count(process, PAGELAB_COPIED);
	} else if (page->stored) {
		count(process, PAGELAB_MAJOR);
		count(process, PAGELAB_PAGES_READ);
		/* As in the core, even for a copy: keeping its source would have saved the read. */
		refault = true;
	} else {
		count(process, PAGELAB_ZERO);
	}
	if (refault)
		count(process, PAGELAB_REFAULTS);

	page->touched = true;
	page->resident = true;
	list_add_tail(&page->link, &process->resident);
	process->nr_resident++;
	process->last_fault = process->now;
}

/* A page stays in its column, and a new one takes the first that is empty. */
static void draw_step(struct process *process, u32 ref, bool freed)
{
	struct step *step = &process->step;
	struct drawn_page *end = step->frames + process->drawing->nr_frames, *frame, *gap = NULL;
	bool shown = freed;

	step->page = (struct drawn_page){ .region = 1, .index = ref_index(ref) };
	step->write = ref_writes(ref);
	step->free = freed;
	step->stats = process->result->stats;
	for (frame = step->frames; frame < end; frame++) {
		if (!process->pages[frame->index].resident)
			*frame = (struct drawn_page){};
		if (frame->region)
			shown |= frame->index == ref_index(ref);
		else
			gap = gap ?: frame;
	}
	if (!shown)
		*gap = step->page;
	for (frame = step->frames; frame < end; frame++)
		if (frame->region && process->pages[frame->index].dirty)
			strcpy(frame->note, "dirty");
	drawing_add(process->drawing, step);
}

static void play(void *context, u32 track, const u32 *refs, size_t nr_refs)
{
	struct process *process = context;
	struct result *result = process->result;

	for (const u32 *ref = refs; ref < refs + nr_refs; ref++) {
		struct process_page *page = &process->pages[ref_index(*ref)];

		process->now++;
		shrink(process, page);
		if (page->resident)
			list_move_tail(&page->link, &process->resident);
		else
			fault(process, page);
		page->last_use = process->now;
		page->dirty |= ref_writes(*ref);

		result->space_time += process->nr_resident;
		result->frames = max(result->frames, process->nr_resident);
		if (process->drawing)
			draw_step(process, *ref, false);
	}
}

static void make_edit(void *context, u32 track, struct edit edit)
{
	struct process *process = context;
	struct process_page *page = &process->pages[edit.page];

	if (edit.source != NO_SOURCE) {
		process->source = &process->pages[edit.source];
		return;
	}
	if (page->resident)
		release(process, page);
	*page = (struct process_page){};
	count(process, PAGELAB_DISCARDED);
	if (process->drawing)
		draw_step(process, make_ref(edit.page, false), true);
}

/* The bitmap for process->reused, to be freed.  A use after a free is not the same page's. */
static unsigned long *foresee(const struct workload *workload, u32 window)
{
	const struct track *track = workload->tracks;
	unsigned long *reused = xcalloc(BITS_TO_LONGS(track->length + 1), sizeof(*reused));
	u64 *last_use = xcalloc(track->numbering.size, sizeof(*last_use)), now = 0;
	struct edit_cursor edits;
	struct cursor cursor;
	size_t nr_refs;

	cursor_init(&cursor, workload, 0);
	edit_cursor_init(&edits, &track->edits, &track->numbering);
	while ((nr_refs = cursor_read(&cursor))) {
		for (size_t n = 0; n < nr_refs; n++) {
			u64 *last = &last_use[ref_index(cursor.refs[n])];

			while (edits.next.place == now)
				last_use[edit_cursor_take(&edits).page] = 0;
			now++;
			if (*last && now - *last <= window)
				__set_bit(*last, reused);
			*last = now;
		}
	}
	free(last_use);
	return reused;
}

static void run_process(const struct workload *workload, const unsigned long *reused,
			struct drawing *drawing, struct result *result)
{
	static const struct turn_taker taker = { .play = play, .edit = make_edit };
	struct process process = {
		.policy = find_variable_policy(result->policy),
		.result = result,
		.pages = xcalloc(workload->tracks->numbering.size, sizeof(*process.pages)),
		.reused = reused,
		.drawing = drawing,
	};

	INIT_LIST_HEAD(&process.resident);
	result->seconds = take_turns(workload, &taker, &process);
	result->regions->stats = result->stats;
	free(process.pages);
}

void simulate_variable(const struct experiment *experiment, const struct workload *workload,
		       const char *policy, u32 window, struct result *result)
{
	struct result blank = { .allocation = "none", .window = window, .mode = RUN_SIMULATED };
	unsigned long *reused = NULL;
	struct drawing drawing;

	strscpy(blank.policy, policy, sizeof(blank.policy));
	blank.regions = xcalloc(1, sizeof(*blank.regions));
	if (find_variable_policy(policy) == VARIABLE_VMIN)
		reused = foresee(workload, window);
	*result = blank;
	run_process(workload, reused, NULL, result);

	/* Only now is it known how many columns to draw. */
	if (experiment->steps) {
		if (result->frames > MAX_DRAWN_FRAMES)
			die_usage("--steps draws at most %d frames, and %s takes %u with a window of %u",
				  MAX_DRAWN_FRAMES, policy, result->frames, window);
		drawing_start(&drawing, experiment, workload, result);
		run_process(workload, reused, &drawing, &blank);
		drawing_finish(&drawing);
	}
	free(reused);
}
