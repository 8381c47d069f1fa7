// SPDX-License-Identifier: GPL-2.0
/* Draws the frames after each reference. */
#include "experiment/common/steps.h"
#include "lib/message.h"

/* Rows are held back to find the columns' widths, but only so many. */
#define ROWS_IN_BLOCK	1000
#define NAME_SIZE	80

struct name {
	char text[NAME_SIZE];
};

static struct name name_of(const struct drawing *drawing, const struct drawn_page *page)
{
	struct name name = { "." };
	int length = 0;

	if (!page->region)
		return name;
	if (drawing->workload->nr_tracks > 1)
		length = snprintf(name.text, NAME_SIZE, "%u:", page->region);
	track_name_page(&drawing->workload->tracks[page->region - 1], page->index,
			name.text + length, NAME_SIZE - length);
	return name;
}

void drawing_start(struct drawing *drawing, const struct experiment *experiment,
		   const struct workload *workload, const struct result *result)
{
	*drawing = (struct drawing){
		.workload = workload,
		/* Keep CSV and JSON fit for a program to read. */
		.out = experiment->format == OUTPUT_TABLE ? stdout : stderr,
		.nr_frames = result->frames,
	};
	if (result->window)
		fprintf(drawing->out, "%s with a window of %u\n", result->policy, result->window);
	else
		fprintf(drawing->out, "%s with %u frames%s\n", result->policy, result->frames,
			was_simulated(result) ? " (r: referenced, d: dirty, <: a hand)" : "");
}

static void start_block(struct drawing *drawing)
{
	char title[NAME_SIZE];

	grid_add_column(&drawing->grid, ALIGN_RIGHT, "step");
	grid_add_column(&drawing->grid, ALIGN_LEFT, "page");
	for (u32 frame = 0; frame < drawing->nr_frames; frame++) {
		snprintf(title, sizeof(title), "| frame %u", frame);
		grid_add_column(&drawing->grid, ALIGN_LEFT, title);
	}
	grid_add_column(&drawing->grid, ALIGN_LEFT, "| result");
	grid_add_column(&drawing->grid, ALIGN_LEFT, "victim");
}

static void add_outcome(struct drawing *drawing, const struct step *step)
{
	const u64 *now = step->stats.count, *before = drawing->before.count;
	u64 evicted = now[PAGELAB_EVICTED] - before[PAGELAB_EVICTED];
	u64 written = now[PAGELAB_WRITTEN] - before[PAGELAB_WRITTEN];
	char others[NAME_SIZE] = "", writes[NAME_SIZE] = "";
	const char *outcome = "hit";

	if (step->free)
		outcome = "free";
	else if (now[PAGELAB_COPIED] != before[PAGELAB_COPIED])
		outcome = "copy";
	else if (count_faults(&step->stats) != count_faults(&drawing->before))
		outcome = "fault";
	else if (now[PAGELAB_RESCUE] != before[PAGELAB_RESCUE])
		outcome = "rescue";
	else if (now[PAGELAB_PREFETCH_USED] != before[PAGELAB_PREFETCH_USED])
		outcome = "prefetched";
	else if (now[PAGELAB_MINOR] != before[PAGELAB_MINOR])
		outcome = "minor";
	grid_add(&drawing->grid, "| %s", outcome);

	if (evicted > 1)
		snprintf(others, sizeof(others), " and %llu more", evicted - 1);
	if (written)
		snprintf(writes, sizeof(writes), "%s(%llu written)", evicted ? " " : "", written);
	grid_add(&drawing->grid, "%s%s%s", evicted ? name_of(drawing, &step->victim).text : "",
		 others, writes);
}

void drawing_add(struct drawing *drawing, const struct step *step)
{
	if (!drawing->grid.nr_columns)
		start_block(drawing);
	if (step->free)
		grid_add(&drawing->grid, "-");
	else
		grid_add(&drawing->grid, "%llu", ++drawing->nr_steps);
	grid_add(&drawing->grid, "%s%s", name_of(drawing, &step->page).text, step->write ? "w" : "");
	for (u32 frame = 0; frame < drawing->nr_frames; frame++) {
		const struct drawn_page *page = &step->frames[frame];

		grid_add(&drawing->grid, "| %s%s%s", name_of(drawing, page).text,
			 *page->note ? " " : "", page->note);
	}
	add_outcome(drawing, step);
	drawing->before = step->stats;

	if (++drawing->nr_rows % ROWS_IN_BLOCK == 0) {
		grid_flush(&drawing->grid, drawing->out);
		flush_stdout();
	}
}

void drawing_finish(struct drawing *drawing)
{
	grid_flush(&drawing->grid, drawing->out);
	fputc('\n', drawing->out);
}
