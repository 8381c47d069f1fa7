// SPDX-License-Identifier: GPL-2.0
/* pagelab sim: runs the module's policies on traces, without a kernel. */
#include <sched.h>

#include "experiment/sim/sim.h"
#include "lib/command.h"
#include "lib/message.h"
#include "lib/parse.h"

#define MAX_JOBS 4096

enum { OPTION_SAMPLED = 1, OPTION_PLUGIN, OPTION_JOBS };

static unsigned int count_cpus(void)
{
	cpu_set_t cpus;

	return sched_getaffinity(0, sizeof(cpus), &cpus) ? 1 : CPU_COUNT(&cpus);
}

static int run_sim(int argc, char **argv)
{
	static const struct option known[] = {
		{ "sampled", no_argument, NULL, OPTION_SAMPLED },
		{ "plugin", required_argument, NULL, OPTION_PLUGIN },
		{ "jobs", required_argument, NULL, OPTION_JOBS },
		EXPERIMENT_OPTIONS,
		HELP_OPTION,
		{}
	};
	struct experiment experiment = {};
	unsigned int jobs = count_cpus();
	struct workload workload;
	struct result *results;
	bool sampled = false;
	int option;

	while ((option = next_option(argc, argv, known)) != -1) {
		if (option == OPTION_SAMPLED)
			sampled = true;
		else if (option == OPTION_PLUGIN)
			sim_load_plugin(optarg);
		else if (option == OPTION_JOBS)
			jobs = option_u64("--jobs", optarg, 1, MAX_JOBS);
		else
			experiment_parse_option(&experiment, option, optarg);
	}
	experiment_finish(&experiment, argc - optind, argv + optind);
	if (!experiment.nr_frames)
		die_usage("give the pool's size with --frames or --memory");
	if (experiment_wants_all(&experiment))
		sim_add_all_policies(&experiment);
	sim_check_settings(&experiment);

	workload_load(&workload, &experiment, experiment_may_prefetch(&experiment, false));
	results = simulate_all(&experiment, &workload, sampled, jobs);
	result_print_all(&experiment, &workload, results, experiment_nr_runs(&experiment));

	result_free_all(results, experiment_nr_runs(&experiment));
	workload_free(&workload);
	experiment_free(&experiment);
	return EXIT_SUCCESS;
}

static struct command sim_command = {
	.name = "sim",
	.summary = "compare policies on traces, without a kernel",
	.help = "Usage: pagelab sim [TRACE]... --frames N[,N]... [OPTION]...\n"
		"Run the module's own policies on traces, and count faults and write-backs.\n"
		"Several traces are several regions, which take turns in one pool. With opt\n"
		"among the policies, each is compared with it.\n\n"
		EXPERIMENT_OPTIONS_HELP
		"  --sampled            show policies only reference bits, as a live pool does\n"
		"  --plugin FILE.so     add a policy that was built outside the tree\n"
		"  --jobs N             runs at a time; by default one for each CPU\n\n"
		TRACE_OPTIONS_HELP "\n"
		"Example:\n"
		"  pagelab sim --refs \"A B C D A B E A B C D E\" --frames 3,4 --policy fifo,lru,opt\n",
	.run = run_sim,
};
REGISTER_COMMAND(sim_command);
