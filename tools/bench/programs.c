// SPDX-License-Identifier: GPL-2.0
/*
 * Real programs under "pagelab run": with half their memory against Linux's swap,
 * and with plenty against the same allocator alone.
 */
#include <limits.h>

#include "bench/arena.h"
#include "bench/linux.h"
#include "bench/spawn.h"
#include "lib/alloc.h"
#include "lib/message.h"

#define ROUNDS		3
#define ATTEMPTS	3
#define SCALE		2
#define PLENTY_FRAMES	MIB_IN_PAGES(512)
#define SLOTS		MIB_IN_PAGES(512)
#define MAX_OUTPUT	4096

/* As under "pagelab run", so that freed memory takes no room on either side. */
#define EAGER_FREE	"MALLOC_CONF=dirty_decay_ms:0,muzzy_decay_ms:0"

const char *const bench_program_names[] = {
	"sort", "xz", "sqlite3", "python3", "bash", "redis-server", NULL
};

/* @expected is what its script printed the first time. */
struct program {
	struct bench *bench;
	const char *name;
	char script[PATH_MAX];
	char expected[MAX_OUTPUT];
};

/* Of a cgroup, in pages. */
struct peaks {
	u64 anonymous;
	u64 kernel;
	u64 files;
};

/* A cgroup's limit.  With @spare_files, whatever its files take at the moment is added. */
struct allowance {
	u64 limit;
	bool spare_files;
	u64 files;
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

/* Each script runs its program, and nothing else, under the words that follow these. */
static void add_script(struct command_line *line, const struct program *program)
{
	add_words(line, program->script, scratch_directory(), NULL);
	add_word(line, "%d", program->bench->quick ? 1 : SCALE);
}

static void add_cgroup(struct command_line *line)
{
	add_words(line, "sh", "-c", NULL);
	add_word(line, "echo -1000 >/proc/self/oom_score_adj && echo $$ >%s && exec \"$@\"",
		 CGROUP "/cgroup.procs");
	add_word(line, "sh");
}

/* False if the program failed.  Dies if its result is wrong. */
static bool try_program(struct program *program, struct command_line *line, struct cost *cost)
{
	char *path = scratch_file("output"), output[MAX_OUTPUT] = "";
	bool succeeded = measure_command(line, path, cost);
	FILE *file = fopen(path, "re");

	free(path);
	if (!file || !fread(output, 1, sizeof(output) - 1, file))
		succeeded = false;
	if (file)
		fclose(file);
	if (!succeeded)
		return false;
	if (*program->expected && strcmp(output, program->expected))
		die("%s gave another result than in its first run", program->name);
	memcpy(program->expected, output, sizeof(output));
	return true;
}

static struct cost run_program(struct program *program, struct command_line *line)
{
	struct cost cost;

	if (!try_program(program, line, &cost))
		die("a run of %s failed", program->name);
	return cost;
}

static struct cost run_bare(struct program *program)
{
	struct command_line line = {};

	add_script(&line, program);
	return run_program(program, &line);
}

static void raise_peak(u64 *peak, const char *name)
{
	u64 pages = linux_stat(name);

	if (pages > *peak)
		*peak = pages;
}

static void watch_cgroup(void *data)
{
	struct peaks *peaks = data;

	raise_peak(&peaks->anonymous, "anon");
	raise_peak(&peaks->kernel, "kernel");
	raise_peak(&peaks->files, "file");
}

/* Adding their peak for the whole run would give the heap far more than its half. */
static void spare_files(void *data)
{
	struct allowance *allowance = data;
	u64 files = linux_stat("file");

	if (files != allowance->files)
		linux_set_limit(allowance->limit + files);
	allowance->files = files;
}

static struct command_line watched_line(struct peaks *peaks)
{
	if (!peaks)
		return (struct command_line){};
	return (struct command_line){
		.before_exec = without_huge_pages, .watch = watch_cgroup, .data = peaks,
	};
}

/* With @peaks, the program is in the cgroup as well as in the pool. */
static struct cost run_in_pool(struct program *program, u64 frames, u64 slots, struct peaks *peaks)
{
	struct command_line line = watched_line(peaks);
	struct live_pool pool;
	struct cost cost;

	bench_pool_open(program->bench, &pool, frames, slots);
	line.pool = &pool;
	add_script(&line, program);
	add_words(&line, own_path(), "run", "--quiet", "--pool", pool.name, "--", NULL);
	if (peaks)
		add_cgroup(&line);
	cost = run_program(program, &line);
	bench_pool_close(program->bench, &pool, slots);
	return cost;
}

static struct cost run_in_cgroup(struct program *program, enum side side,
				 struct allowance allowance, struct peaks *peaks)
{
	bool succeeded = false;
	struct cost cost;

	/* A system call fails if Linux cannot find it memory in time. */
	for (int attempt = 0; attempt < ATTEMPTS && !succeeded; attempt++) {
		struct command_line line = watched_line(peaks);

		if (attempt)
			report("%s failed under Linux; trying again", program->name);
		linux_start(program->bench->disk, SLOTS, side == SIDE_MGLRU, true);
		linux_set_limit(allowance.limit);
		if (allowance.spare_files) {
			line.watch = spare_files;
			line.data = &allowance;
		}
		add_script(&line, program);
		add_cgroup(&line);
		succeeded = try_program(program, &line, &cost);
		linux_stop();
	}
	if (!succeeded)
		die("a run of %s failed", program->name);
	return cost;
}

/*
 * A pool holds only the heap, where a cgroup is charged for stacks, static data,
 * files and page tables too.  Returns the heap's peak, and allows for the rest.
 */
static u64 measure_heap(struct program *program, struct allowance *allowance)
{
	struct peaks alone = {}, beside_pool = {};

	run_in_cgroup(program, SIDE_LRU, (struct allowance){ .limit = PLENTY_FRAMES }, &alone);
	linux_start(NULL, 0, false, true);
	run_in_pool(program, PLENTY_FRAMES, 0, &beside_pool);
	linux_stop();
	if (alone.anonymous < beside_pool.anonymous + 2 * BENCH_MIN_FRAMES)
		die("%s used too little memory to halve", program->name);
	*allowance = (struct allowance){
		.limit = beside_pool.anonymous + alone.kernel + USUAL_SHORTFALL,
		.spare_files = alone.files > USUAL_SHORTFALL,
	};
	return alone.anonymous - beside_pool.anonymous;
}

static struct row *compare_at_half(struct program *program, u64 frames)
{
	struct bench *bench = program->bench;
	struct row *row = cost_row(bench, program->name, COST_OF_RUN, 0);
	unsigned int nr_sides = row_add_sides(row, bench);
	struct allowance allowance;
	u64 heap = measure_heap(program, &allowance);

	row->frames = frames ?: heap / 2;
	allowance.limit += row->frames;
	for_each_round(bench, ROUNDS) {
		row_add_cost(row, SIDE_PAGELAB, run_in_pool(program, row->frames, SLOTS, NULL), 1);
		for (enum side side = SIDE_LRU; side < nr_sides; side++)
			row_add_cost(row, side, run_in_cgroup(program, side, allowance, NULL), 1);
	}
	return row;
}

static struct row *compare_with_plenty(struct program *program, u64 frames)
{
	struct bench *bench = program->bench;
	struct row *row = cost_row(bench, program->name, COST_OF_RUN, 1.1);

	row_add_series(row, bench->pool.policy, ROLE_SUBJECT);
	row_add_series(row, "jemalloc alone", ROLE_RIVAL);
	row->frames = frames ?: PLENTY_FRAMES;
	for_each_round(bench, ROUNDS) {
		row_add_cost(row, 0, run_in_pool(program, row->frames, 0, NULL), 1);
		row_add_cost(row, 1, run_bare(program), 1);
	}
	return row;
}

static void compare_all(struct bench *bench, struct row *(*compare)(struct program *, u64),
			double target)
{
	for (const char *const *name = bench_program_names; *name; name++) {
		struct program program = { .bench = bench, .name = *name };
		u64 frames;

		for (size_t at = 0; bench_next_choice(bench, *name, NULL, &at, &frames);) {
			find_script(&program);
			/* This makes its input, and brings its files into the page cache. */
			run_bare(&program);
			row_show(&bench->results, compare(&program, frames));
		}
	}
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
	if (bench->counted)
		disk_warm(bench->disk, SLOTS);
	compare_all(bench, compare_at_half, 0.8);
}

void bench_overhead(struct bench *bench)
{
	compare_all(bench, compare_with_plenty, 0);
}
