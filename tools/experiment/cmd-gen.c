// SPDX-License-Identifier: GPL-2.0
/* pagelab gen: prints a generated trace. */
#include <stdio.h>
#include <string.h>

#include "experiment/gen/gen.h"
#include "lib/command.h"
#include "lib/message.h"
#include "lib/parse.h"

#define MAX_ALPHA 10

enum {
	OPTION_PAGES = 256,
	OPTION_PASSES,
	OPTION_ALPHA,
	OPTION_HOT_PAGES,
	OPTION_HOT_REFERENCES,
	OPTION_PHASES,
	OPTION_PHASE_LENGTH,
	OPTION_SETS,
	OPTION_STREAMS,
	OPTION_STRIDE,
	OPTION_NOISE,
	OPTION_DISORDER,
	OPTION_REFERENCES,
	OPTION_WRITES,
	OPTION_SEED,
	OPTION_END,
};

static const struct option options[] = {
	{ "pages", required_argument, NULL, OPTION_PAGES },
	{ "passes", required_argument, NULL, OPTION_PASSES },
	{ "alpha", required_argument, NULL, OPTION_ALPHA },
	{ "hot-pages", required_argument, NULL, OPTION_HOT_PAGES },
	{ "hot-references", required_argument, NULL, OPTION_HOT_REFERENCES },
	{ "phases", required_argument, NULL, OPTION_PHASES },
	{ "phase-length", required_argument, NULL, OPTION_PHASE_LENGTH },
	{ "sets", required_argument, NULL, OPTION_SETS },
	{ "streams", required_argument, NULL, OPTION_STREAMS },
	{ "stride", required_argument, NULL, OPTION_STRIDE },
	{ "noise", required_argument, NULL, OPTION_NOISE },
	{ "disorder", required_argument, NULL, OPTION_DISORDER },
	{ "references", required_argument, NULL, OPTION_REFERENCES },
	{ "writes", required_argument, NULL, OPTION_WRITES },
	{ "seed", required_argument, NULL, OPTION_SEED },
	HELP_OPTION,
	{}
};

/* Each option's value, kept until the shape and so the defaults are known. */
struct arguments {
	const char *values[OPTION_END];
	const struct gen_shape *shape;
};

static void check_applies(const struct arguments *args, const char *flag, bool has_default)
{
	if (!has_default)
		die_usage("%s does not apply to the shape %s", flag, args->shape->name);
}

static void set_count(const struct arguments *args, int option, const char *flag,
		      u64 *count, u64 max)
{
	if (!args->values[option])
		return;
	check_applies(args, flag, *count);
	*count = option_u64(flag, args->values[option], 1, max);
}

static void set_strides(struct gen_params *params, const char *text)
{
	char *rest = strdupa(text), *word;

	for (params->nr_strides = 0; (word = strsep(&rest, ",")); params->nr_strides++) {
		bool downward = *word == '-';
		s64 size = option_u64("--stride", word + downward, 1, GEN_MAX_PAGES);

		if (params->nr_strides == GEN_MAX_STRIDES)
			die_usage("--stride takes at most %d strides", GEN_MAX_STRIDES);
		params->strides[params->nr_strides] = downward ? -size : size;
	}
}

static void set_streams(const struct arguments *args, struct gen_params *params)
{
	const char * const *values = args->values;

	set_count(args, OPTION_STREAMS, "--streams", &params->streams, GEN_MAX_STREAMS);
	if (params->streams > params->pages)
		die_usage("%llu streams need as many --pages", params->streams);
	if (values[OPTION_STRIDE]) {
		check_applies(args, "--stride", params->streams);
		set_strides(params, values[OPTION_STRIDE]);
	}
	if (values[OPTION_NOISE]) {
		check_applies(args, "--noise", params->streams);
		params->noise = option_double("--noise", values[OPTION_NOISE], 0, 1);
	}
	if (values[OPTION_DISORDER]) {
		check_applies(args, "--disorder", params->streams);
		params->disorder = option_double("--disorder", values[OPTION_DISORDER], 0, 1);
	}
}

static struct gen_params make_params(const struct arguments *args)
{
	struct gen_params params = args->shape->defaults;
	const char * const *values = args->values;

	set_count(args, OPTION_PAGES, "--pages", &params.pages, GEN_MAX_PAGES);
	set_count(args, OPTION_PASSES, "--passes", &params.passes, GEN_MAX_REPEATS);
	set_count(args, OPTION_HOT_PAGES, "--hot-pages", &params.hot_pages, GEN_MAX_PAGES);
	set_count(args, OPTION_HOT_REFERENCES, "--hot-references", &params.hot_references,
		  GEN_MAX_REPEATS);
	set_count(args, OPTION_PHASES, "--phases", &params.phases, GEN_MAX_REPEATS);
	set_count(args, OPTION_PHASE_LENGTH, "--phase-length", &params.phase_length,
		  GEN_MAX_PAGES);
	set_count(args, OPTION_SETS, "--sets", &params.sets, GEN_MAX_REPEATS);
	set_streams(args, &params);
	if (values[OPTION_ALPHA]) {
		check_applies(args, "--alpha", params.alpha);
		params.alpha = option_double("--alpha", values[OPTION_ALPHA], 0, MAX_ALPHA);
	}
	if (values[OPTION_WRITES])
		params.writes = option_double("--writes", values[OPTION_WRITES], 0, 1);
	if (values[OPTION_SEED])
		params.seed = option_u64("--seed", values[OPTION_SEED], 0, U64_MAX);
	if (!values[OPTION_REFERENCES])
		return params;
	params.references = option_u64("--references", values[OPTION_REFERENCES], 1, U64_MAX);
	if (values[OPTION_PASSES] || (values[OPTION_PHASES] && values[OPTION_PHASE_LENGTH]))
		die_usage("the other options already give the length: leave out --references");
	/* Let the phases share the references, rather than stop in the first few. */
	if (params.phases && !values[OPTION_PHASE_LENGTH])
		params.phase_length = (params.references - 1) / params.phases + 1;
	return params;
}

static int gen_run(int argc, char **argv)
{
	struct arguments args = {};
	struct trace_ref refs[1024];
	struct gen_params params;
	struct gen gen;
	size_t count;
	int option;

	while ((option = next_option(argc, argv, options)) != -1)
		args.values[option] = optarg;
	if (argc - optind != 1)
		die_usage("give one shape: loop, zipf, scan, phases or streams");
	args.shape = gen_find_shape(argv[optind]);
	if (!args.shape)
		die_usage("the shapes are loop, zipf, scan, phases and streams, not '%s'", argv[optind]);
	params = make_params(&args);
	gen_start(&gen, args.shape, &params);
	while ((count = gen_read(&gen, refs, ARRAY_SIZE(refs))))
		trace_print(refs, count);
	return EXIT_SUCCESS;
}

static struct command gen_command = {
	.name = "gen",
	.summary = "generate a trace: loop, zipf, scan, phases or streams",
	.help = "Usage: pagelab gen SHAPE [OPTION]...\n"
		"Print a trace: a decimal page a line, with W after a write.\n"
		"\n"
		"loop: the same pages in order, again and again\n"
		"  --pages N           pages in the loop (2560)\n"
		"  --passes N          times round it (16)\n"
		"zipf: independent draws, with page 0 the most popular\n"
		"  --pages N           pages to draw from (8192)\n"
		"  --references N      draws (120000)\n"
		"  --alpha X           the skew, from 0 (none) to 10 (0.9)\n"
		"scan: a hot set in use beside a long scan\n"
		"  --pages N           pages in the scan (8192)\n"
		"  --passes N          scans (3)\n"
		"  --hot-pages N       pages in the hot set (1536)\n"
		"  --hot-references N  random references to it after each scanned page (2)\n"
		"phases: random references within sets of pages that take turns\n"
		"  --pages N           pages in each set (1792)\n"
		"  --sets N            sets (4)\n"
		"  --phases N          phases (8)\n"
		"  --phase-length N    references in each phase (14336)\n"
		"streams: walks that take turns, each through its own part of the pages\n"
		"  --pages N           pages in all (8192)\n"
		"  --passes N          references for each of them (4)\n"
		"  --streams N         walks, up to 1024 (16)\n"
		"  --stride N[,N]...   pages to a step, for each walk in turn; -N goes down (1)\n"
		"  --disorder X        the chance that a random walk steps, not the next (0)\n"
		"  --noise X           the chance that a reference is to a random page (0)\n"
		"\n"
		"For every shape:\n"
		"  --references N      print exactly this many references\n"
		"  --writes X          the chance that a reference writes, from 0 to 1 (0)\n"
		"  --seed N            the same seed gives the same trace (1)\n",
	.run = gen_run,
};
REGISTER_COMMAND(gen_command);
