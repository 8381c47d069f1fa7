// SPDX-License-Identifier: GPL-2.0
/* Shapes and traces, played under pagelab and under Linux: their refaults, and their time. */
#include "bench/arena.h"
#include "bench/spawn.h"
#include "bench/trials.h"
#include "experiment/sim/sim.h"
#include "experiment/trace/writer.h"
#include "lib/alloc.h"
#include "lib/message.h"

#define ROUNDS		3
/* Checks of residency in a run. */
#define SAMPLES		32

/* Memory has filled by the reference @full, but frees may have left @gaps in it at any. */
struct play {
	struct script *script;
	size_t full;
	bool *gaps;
};

/* Linux gives a page no frame until it is written, so a first touch has to write. */
static struct play prepare(struct trial *trial)
{
	struct play play = { &trial->script, trial->script.length, NULL };
	bool *in_use = xcalloc(trial->script.pages, sizeof(*in_use));
	u64 used = 0, peak = 0;

	play.gaps = xcalloc(trial->script.length, sizeof(*play.gaps));
	for (size_t i = 0; i < trial->script.length; i++) {
		struct trace_ref *ref = &trial->script.refs[i];

		if (ref->free) {
			used -= in_use[ref->page];
		} else if (!in_use[ref->page]) {
			ref->write = true;
			if (++used > peak && ++peak > trial->frames &&
			    peak <= trial->frames + MAX_SHORTFALL)
				play.full = i;
		}
		in_use[ref->page] = !ref->free;
		play.gaps[i] = used < peak;
	}
	free(in_use);
	return play;
}

static struct finding play_script(struct arena *arena, const void *data)
{
	const struct play *play = data;
	const struct script *script = play->script;
	size_t next_sample = play->full;
	struct finding finding = { .major_faults = -arena_major_faults(arena) };

	finding.cost.seconds = -monotonic_seconds();
	for (size_t i = 0; i < script->length; i++) {
		if (script->refs[i].free)
			arena_discard(arena, script->refs[i].page);
		else
			touch(arena->base, script->refs[i].page, script->refs[i].write);
		if (i < next_sample || play->gaps[i])
			continue;
		finding.cost.seconds += monotonic_seconds();
		arena_sample(arena);
		finding.cost.seconds -= monotonic_seconds();
		next_sample = i + (script->length - play->full) / SAMPLES + 1;
	}
	finding.cost.seconds += monotonic_seconds();
	finding.major_faults += arena_major_faults(arena);
	return finding;
}

static u64 opt_refaults(const struct trial *trial)
{
	char *path = scratch_file("opt.trace");
	struct experiment experiment = { .trace = { .quiet = true } };
	struct trace_writer *writer = trace_writer_open(path, DEFAULT_PAGE_SIZE, true);
	struct workload workload;
	struct result result;
	u64 refaults;

	if (!writer)
		exit(EXIT_FAILURE);
	trace_writer_add(writer, trial->script.refs, trial->script.length);
	if (trace_writer_finish(writer))
		exit(EXIT_FAILURE);

	experiment_add_trace(&experiment, path);
	workload_load(&workload, &experiment, false);
	simulate(&experiment, &workload, false, OPTIMAL_POLICY, trial->frames, &result);
	refaults = count_faults(&result.stats) - workload.first_uses;
	free(result.regions);
	workload_free(&workload);
	experiment_free(&experiment);
	unlink(path);
	free(path);
	return refaults;
}

static void compare(struct bench *bench, struct trial *trial, bool timed)
{
	struct row *row = row_new(&bench->results, trial->name, timed ? "seconds" : "refaults",
				  timed ? 0 : 1.05);
	unsigned int nr_sides = row_add_sides(row, bench);
	struct play play;

	if (trial->shape && !trial->script.length)
		trial->shape->write(&trial->script, trial->frames);
	play = prepare(trial);
	row->frames = trial->frames;
	for (unsigned int round = 0; round < bench_repeats(bench, ROUNDS); round++) {
		for (enum side side = 0; side < nr_sides; side++) {
			struct arena arena = {
				.side = side,
				.frames = trial->frames,
				.pages = trial->script.pages,
				.read_ahead = timed,
			};
			struct finding finding = arena_run(bench, &arena, play_script, &play);

			series_add(&row->series[side],
				   timed ? finding.cost.seconds : finding.major_faults);
			row->series[side].resident_total += finding.resident;
			row->series[side].written_total += finding.written;
		}
	}
	if (!timed)
		series_add(row_add_series(row, OPTIMAL_POLICY, ROLE_CONTEXT), opt_refaults(trial));
	row_show(&bench->results, row);
	free(play.gaps);
}

static void compare_all(struct bench *bench, bool timed)
{
	for (size_t i = 0; i < bench->nr_trials; i++)
		compare(bench, &bench->trials[i], timed);
	show_mean(&bench->results, 0);
}

void bench_refaults(struct bench *bench)
{
	compare_all(bench, false);
}

void bench_replay_time(struct bench *bench)
{
	compare_all(bench, true);
}
