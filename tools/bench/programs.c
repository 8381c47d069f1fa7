// SPDX-License-Identifier: GPL-2.0
/*
 * Real programs, run as "pagelab compare" runs them: with half their memory against
 * Linux's swap, and with plenty against ordinary memory.
 */
#include <limits.h>

#include "bench/arena.h"
#include "bench/blank-disk.h"
#include "bench/spawn.h"
#include "compare/contest.h"
#include "lib/message.h"

#define ROUNDS		3
#define SCALE		2
#define PLENTY_FRAMES	MIB_IN_PAGES(512)
#define SLOTS		MIB_IN_PAGES(512)

const char *const bench_program_names[] = {
	"sort", "xz", "sqlite3", "python3", "bash", "redis-server", NULL
};

/* @observer comes first, and leaves the cost of each run in @cost. */
struct program {
	struct observer observer;
	struct meter meter;
	struct cost cost;
	struct bench *bench;
	const char *name;
	char script[PATH_MAX];
	struct contest contest;
};

/* In a checkout, with either build, and once installed. */
static void find_script(struct program *program)
{
	static const char *const places[] = {
		"../tools/workloads", "../../tools/workloads", "../lib/pagelab/workloads",
	};
	const char *self = own_path();

	for (size_t i = 0; i < ARRAY_SIZE(places); i++) {
		snprintf(program->script, sizeof(program->script), "%.*s/%s/%s",
			 (int)(strrchr(self, '/') - self), self, places[i], program->name);
		if (!access(program->script, X_OK))
			return;
	}
	die("cannot find the script for %s: it is in tools/workloads of pagelab's source",
	    program->name);
}

static void start_meter(struct observer *observer, const struct live_pool *pool)
{
	((struct program *)observer)->meter = meter_start(pool);
}

static void stop_meter(struct observer *observer)
{
	struct program *program = (struct program *)observer;

	program->cost = meter_stop(&program->meter);
}

static struct cost run_program(struct program *program, enum pager_kind kind, u64 frames)
{
	struct pager pager = { .kind = kind, .pool = program->bench->pool };
	struct outcome outcome;

	contest_run(&program->contest, &pager, frames, &outcome);
	if (!contest_same_status(&program->contest, &outcome)) {
		outcome_show_errors(&outcome);
		die("a run of %s failed", program->name);
	}
	if (!contest_same_output(&program->contest, &outcome))
		die("%s gave another result than in its first run", program->name);
	return program->cost;
}

static struct row *compare_at_half(struct program *program, u64 frames)
{
	static const enum pager_kind pagers[] = {
		[SIDE_PAGELAB] = PAGER_POOL, [SIDE_LRU] = PAGER_LRU, [SIDE_MGLRU] = PAGER_MGLRU,
	};
	struct bench *bench = program->bench;
	struct row *row = cost_row(bench, program->name, COST_OF_RUN, 0);
	unsigned int nr_sides = row_add_sides(row, bench);

	row->frames = frames ?: program->contest.first.peak / 2;
	if (row->frames < LINUX_MIN_FRAMES)
		die("%s used too little memory to halve", program->name);
	for_each_round(bench, ROUNDS)
		for (enum side side = SIDE_PAGELAB; side < nr_sides; side++)
			row_add_cost(row, side, run_program(program, pagers[side], row->frames), 1);
	return row;
}

static struct row *compare_with_plenty(struct program *program, u64 frames)
{
	struct bench *bench = program->bench;
	struct row *row = cost_row(bench, program->name, COST_OF_RUN, 1.1);

	row_add_series(row, bench->pool.policy, ROLE_SUBJECT);
	row_add_series(row, "no pool", ROLE_RIVAL);
	row->frames = frames ?: PLENTY_FRAMES;
	for_each_round(bench, ROUNDS) {
		row_add_cost(row, 0, run_program(program, PAGER_POOL, row->frames), 1);
		row_add_cost(row, 1, run_program(program, PAGER_NONE, 0), 1);
	}
	return row;
}

static void add_script(struct command_line *line, const struct program *program, bool only_prepare)
{
	add_words(line, program->script, only_prepare ? "--prepare" : NULL, NULL);
	add_words(line, scratch_directory(), NULL);
	add_word(line, "%d", program->bench->quick ? 1 : SCALE);
}

/* Makes its input and finds its peak.  Its command stays in @line. */
static void prepare(struct program *program, struct command_line *line)
{
	find_script(program);
	add_script(line, program, true);
	must_time_command(line, "/dev/null");

	add_script(line, program, false);
	program->contest.argv = line->argv;
	program->contest.observer = &program->observer;
	contest_find_peak(&program->contest);
	if (program->contest.first.status) {
		outcome_show_errors(&program->contest.first);
		die("a run of %s failed", program->name);
	}
}

static void compare_all(struct bench *bench, struct disk *disk,
			struct row *(*compare)(struct program *, u64), double target)
{
	struct contest contest = { .disk = disk };

	input_open(&contest.input, -1);
	for (const char *const *name = bench_program_names; *name; name++) {
		struct program program = {
			.observer = { start_meter, stop_meter },
			.bench = bench,
			.name = *name,
			.contest = contest,
		};
		struct command_line line = {};
		u64 frames;

		for (size_t at = 0; bench_next_choice(bench, *name, NULL, &at, &frames);) {
			if (!line.argc)
				prepare(&program, &line);
			row_show(&bench->results, compare(&program, frames));
		}
		clear_words(&line);
	}
	close(contest.input.fd);
	show_mean(&bench->results, target);
}

bool bench_has_programs(const struct bench *bench)
{
	bool any = false;
	u64 frames;

	/* To the end, as this also marks each choice as found. */
	for (const char *const *name = bench_program_names; *name; name++)
		for (size_t at = 0; bench_next_choice(bench, *name, NULL, &at, &frames);)
			any = true;
	return any;
}

void bench_programs(struct bench *bench)
{
	struct disk disk = { .device = bench->disk, .slots = SLOTS };

	if (bench->counted)
		disk_warm(bench->disk, SLOTS);
	compare_all(bench, &disk, compare_at_half, 0.8);
}

void bench_overhead(struct bench *bench)
{
	compare_all(bench, NULL, compare_with_plenty, 0);
}
