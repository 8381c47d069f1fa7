// SPDX-License-Identifier: GPL-2.0
/* Shapes and traces, played under pagelab and under Linux: their refaults, and their time. */
#include "bench/arena.h"
#include "bench/spawn.h"
#include "bench/trials.h"
#include "experiment/sim/sim.h"
#include "lib/alloc.h"
#include "lib/message.h"

#define ROUNDS		3
/* Checks of residency in a run. */
#define SAMPLES		32

/* @full is the reference by which memory has filled. */
struct play {
	struct script *script;
	size_t full;
};

/* Linux gives a page no frame until it is written, so a first touch has to write. */
static struct play prepare(struct trial *trial)
{
	struct play play = { &trial->script, trial->script.length };
	bool *seen = xcalloc(trial->script.pages, sizeof(*seen));
	u64 distinct = 0;

	for (size_t i = 0; i < trial->script.length; i++) {
		struct trace_ref *ref = &trial->script.refs[i];

		if (seen[ref->page])
			continue;
		seen[ref->page] = true;
		ref->write = true;
		if (++distinct > trial->frames && distinct <= trial->frames + MAX_SHORTFALL)
			play.full = i;
	}
	free(seen);
	return play;
}

static struct outcome play_script(struct arena *arena, const void *data)
{
	const struct play *play = data;
	const struct script *script = play->script;
	size_t next_sample = play->full;
	struct outcome outcome = { .major_faults = -arena_major_faults(arena) };

	outcome.cost.seconds = -monotonic_seconds();
	for (size_t i = 0; i < script->length; i++) {
		touch(arena->base, script->refs[i].page, script->refs[i].write);
		if (i != next_sample)
			continue;
		outcome.cost.seconds += monotonic_seconds();
		arena_sample(arena);
		outcome.cost.seconds -= monotonic_seconds();
		next_sample += (script->length - play->full) / SAMPLES + 1;
	}
	outcome.cost.seconds += monotonic_seconds();
	outcome.major_faults += arena_major_faults(arena);
	return outcome;
}

static u64 opt_refaults(const struct trial *trial)
{
	char *path = scratch_file("opt.trace");
	struct experiment experiment = { .trace = { .unit = TRACE_UNIT_PAGE, .radix = 10, .quiet = true } };
	FILE *out = fopen(path, "we");
	struct workload workload;
	struct result result;
	u64 refaults;

	for (size_t i = 0; out && i < trial->script.length; i++)
		fprintf(out, "%llu\n", trial->script.refs[i].page);
	if (!out || ferror(out) | fclose(out))
		die("cannot write %s: %m", path);

	experiment_add_trace(&experiment, path);
	workload_load(&workload, &experiment, false);
	simulate(&experiment, &workload, false, OPTIMAL_POLICY, trial->frames, &result);
	refaults = count_faults(&result.stats) - workload.nr_pages;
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
			struct outcome outcome = arena_run(bench, &arena, play_script, &play);

			series_add(&row->series[side],
				   timed ? outcome.cost.seconds : outcome.major_faults);
			row->series[side].resident_total += outcome.resident;
		}
	}
	if (!timed)
		series_add(row_add_series(row, OPTIMAL_POLICY, ROLE_CONTEXT), opt_refaults(trial));
	row_show(&bench->results, row);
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
