// SPDX-License-Identifier: GPL-2.0
/* pagelab compare: says which policy suits a program, with Linux's own among them. */
#include <math.h>
#include <string.h>

#include "compare/machine/changes.h"
#include "compare/request.h"
#include "compare/standings.h"
#include "lib/alloc.h"
#include "lib/command.h"
#include "lib/files.h"
#include "lib/message.h"

/* @json is opened with the first results, so that a failure leaves older ones alone. */
struct comparison {
	struct request request;
	struct contest contest;
	struct disk disk;
	FILE *table, *json;
	size_t runs_begun;
	bool told_of_leftovers;
};

#define progress(comparison, ...) ({ if (!(comparison)->request.quiet) report(__VA_ARGS__); })

/* Whatever is wrong should be said now, and not after minutes of measuring. */
static void prepare(struct comparison *comparison)
{
	const struct request *request = &comparison->request;

	input_open(&comparison->contest.input, STDIN_FILENO);
	if (request->json && !strcmp(request->json, "-"))
		comparison->json = stdout;
	else if (request->json)
		check_writable(request->json);
	comparison->table = comparison->json ? stderr : stdout;

	close(device_open());
	/* Pools first: a mistyped name should not wait for the machine to be free. */
	for (enum pager_kind kind = PAGER_POOL; kind <= PAGER_MGLRU; kind++)
		for (size_t i = 0; i < request->nr_pagers; i++)
			if (request->pagers[i].kind == kind)
				pager_check(&request->pagers[i]);
	changes_begin();
	disk_choose(&comparison->disk);
}

static void warn_of_leftovers(struct comparison *comparison, const struct outcome *outcome)
{
	if (!outcome->left_processes || comparison->told_of_leftovers)
		return;
	comparison->told_of_leftovers = true;
	report("warning: %s left processes behind, which are killed after each run",
	       comparison->request.argv[0]);
}

static void find_peak(struct comparison *comparison)
{
	const struct outcome *first = &comparison->contest.first;
	const char *name = comparison->request.argv[0];

	progress(comparison, "finding the peak of %s%s", name,
		 isatty(STDIN_FILENO) ? ", which gets no input from the terminal" : "");
	contest_find_peak(&comparison->contest);
	warn_of_leftovers(comparison, first);
	if (first->status) {
		report("warning: %s exits with status %d, even with plenty of memory", name,
		       first->status);
		outcome_show_errors(first);
	}
	fprintf(comparison->table, "With enough memory it peaks at %.1f MiB (%llu pages).\n",
		in_mib(first->peak), first->peak);
	fflush(comparison->table);
}

static void run_entry(struct comparison *comparison, struct standings *standings,
		      struct entry *entry)
{
	const struct request *request = &comparison->request;
	struct outcome outcome;

	comparison->runs_begun++;
	if (*entry->failure)
		return;
	progress(comparison, "run %zu of %zu: %s in %.1f MiB", comparison->runs_begun,
		 request->nr_sizes * request->nr_pagers * request->repeats, entry->pager->name,
		 in_mib(standings->frames));
	contest_run(&comparison->contest, entry->pager, standings->frames, &outcome);
	warn_of_leftovers(comparison, &outcome);
	standings_add(standings, entry, &outcome);
	if (*entry->failure) {
		report("%s did not end under %s as it did at first: %s", request->argv[0],
		       entry->pager->name, entry->failure);
		outcome_show_errors(&outcome);
	}
}

static void write_json(struct comparison *comparison, const struct standings *standings)
{
	const char *path = comparison->request.json;

	comparison->json = comparison->json ?: fopen(path, "we");
	if (comparison->json)
		standings_put_json(standings, comparison->json);
	if (!comparison->json || fflush(comparison->json) || ferror(comparison->json))
		die("cannot write %s: %m", path);
}

/* False if a run did not do what the first did. */
static bool compare_at(struct comparison *comparison, struct size size)
{
	const struct request *request = &comparison->request;
	double share = size.percent / 100 * comparison->contest.first.peak;
	struct standings standings = {
		.contest = &comparison->contest,
		.ignore_output = request->ignore_output,
		.frames = size.frames ?: (u64)fmax(share, PAGELAB_MIN_FRAMES),
		.entries = xcalloc(request->nr_pagers, sizeof(struct entry)),
		.nr_entries = request->nr_pagers,
	};
	bool alike;

	for (size_t i = 0; i < request->nr_pagers; i++)
		standings.entries[i].pager = &request->pagers[i];
	/* They take turns, so that a slow spell of the machine's falls on them all. */
	for (unsigned int round = 0; round < request->repeats; round++)
		for (size_t i = 0; i < request->nr_pagers; i++)
			run_entry(comparison, &standings, &standings.entries[i]);

	standings_rank(&standings);
	if (request->json)
		write_json(comparison, &standings);
	standings_print(&standings, comparison->table);
	flush_stdout();
	alike = standings_check(&standings);
	free(standings.entries);
	return alike;
}

static int run_compare(int argc, char **argv)
{
	struct comparison comparison = {};
	struct request *request = &comparison.request;
	bool alike = true;

	request_parse(request, argc, argv);
	occupy_standard_fds();
	comparison.disk.store = request->pool.store;
	comparison.contest = (struct contest){
		.argv = request->argv,
		.user = request->user,
		.disk = &comparison.disk,
		.timeout = request->timeout,
	};
	prepare(&comparison);
	find_peak(&comparison);
	for (size_t i = 0; i < request->nr_sizes; i++)
		alike &= compare_at(&comparison, request->sizes[i]);

	if (comparison.json && comparison.json != stdout && fclose(comparison.json))
		die("cannot write %s: %m", request->json);
	request_free(request);
	return alike ? comparison.contest.first.status : EXIT_FAILURE;
}

static struct command compare_command = {
	.name = "compare",
	.summary = "rank policies, and Linux's own reclaim, on a program",
	.help = "Usage: pagelab compare [OPTION]... -- COMMAND [ARG]...\n"
		"Find COMMAND's peak memory, run it in less under each policy, and rank those by\n"
		"time. Every run gets the same standard input, and must end with the same status\n"
		"and standard output, which is not shown. It takes root.\n\n"
		"  --memory SIZE,...    sizes such as 64M, or shares of the peak (50%)\n"
		"  --frames N,...       sizes in pages\n"
		"  --policy NAME,...    any of the module's; linux for Linux's LRU, or linux-mglru\n"
		"                       (two-handed,adaptive,linux,linux-mglru). The module's models\n"
		"                       of those two are linux-lru-model and linux-mglru-model here\n"
		"  --repeats N          run each N times, and show the median and the spread\n"
		"  --timeout SECONDS    give up on a policy if a run takes longer\n"
		"  --allocation NAME    divides a pool's frames between processes\n"
		"  --set KEY=VALUE      any other setting of the pools; may be repeated\n"
		"  --user NAME          run COMMAND as this user\n"
		"  --store PATH         the file or block device that all evict to (in scripts/vm\n"
		"                       " VM_DISK " if it is blank, or else a file in /var/tmp)\n"
		"  --store-size SIZE    by default all of it, or for a new file twice the peak\n"
		"  --force              overwrite a store that holds other data\n"
		"  --ignore-output      let the output differ between runs\n"
		"  --json FILE          write an object for each row too; with '-', to stdout, and\n"
		"                       the table to stderr\n"
		"  --quiet              show no progress\n",
	.run = run_compare,
};
REGISTER_COMMAND(compare_command);
