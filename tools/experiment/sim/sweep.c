// SPDX-License-Identifier: GPL-2.0
/* Runs every policy in every size of pool, or with every window, side by side. */
#include <pthread.h>
#include <stdatomic.h>

#include "experiment/common/progress.h"
#include "experiment/sim/sim.h"
#include "lib/alloc.h"

struct sweep {
	const struct experiment *experiment;
	const struct workload *workload;
	bool sampled;
	struct result *results;
	atomic_size_t next;
};

static void *work(void *context)
{
	struct sweep *sweep = context;
	const struct experiment *experiment = sweep->experiment;
	size_t n;

	while ((n = sweep->next++) < experiment_nr_runs(experiment)) {
		struct run_plan plan = experiment_plan(experiment, n);

		if (plan.window)
			simulate_variable(experiment, sweep->workload, plan.policy, plan.window,
					  &sweep->results[n]);
		else
			simulate(experiment, sweep->workload, sweep->sampled, plan.policy,
				 plan.frames, &sweep->results[n]);
	}
	return NULL;
}

struct result *simulate_all(const struct experiment *experiment, const struct workload *workload,
			    bool sampled, unsigned int jobs)
{
	struct sweep sweep = { .experiment = experiment, .workload = workload, .sampled = sampled };
	size_t nr_runs = experiment_nr_runs(experiment), nr_helpers = 0;
	pthread_t *helpers = xcalloc(jobs, sizeof(*helpers));

	sweep.results = xcalloc(nr_runs, sizeof(*sweep.results));
	if (experiment->steps)
		jobs = 1;
	else
		progress_expect("simulating", nr_runs * workload->references);

	/* This thread works too, so it does not matter how many others can be had. */
	while (nr_helpers + 1 < jobs && nr_helpers + 1 < nr_runs &&
	       !pthread_create(&helpers[nr_helpers], NULL, work, &sweep))
		nr_helpers++;
	work(&sweep);
	while (nr_helpers)
		pthread_join(helpers[--nr_helpers], NULL);

	progress_clear();
	free(helpers);
	return sweep.results;
}
