// SPDX-License-Identifier: GPL-2.0
/* The runs that an experiment consists of. */
#include "experiment/common/experiment.h"

static size_t runs_of(const struct experiment *experiment, const char *policy)
{
	if (find_variable_policy(policy) == FIXED_SPACE)
		return experiment->nr_frames;
	return experiment->nr_windows;
}

size_t experiment_nr_runs(const struct experiment *experiment)
{
	size_t count = 0;

	for (size_t n = 0; n < experiment->policies.count; n++)
		count += runs_of(experiment, experiment->policies.word[n]);
	return experiment->policies.count ? count : experiment->nr_frames;
}

struct run_plan experiment_plan(const struct experiment *experiment, size_t run)
{
	struct run_plan plan = {};

	for (size_t n = 0; n < experiment->policies.count; n++) {
		plan.policy = experiment->policies.word[n];
		if (run < runs_of(experiment, plan.policy))
			break;
		run -= runs_of(experiment, plan.policy);
	}
	if (find_variable_policy(plan.policy) == FIXED_SPACE)
		plan.frames = experiment->frames[run];
	else
		plan.window = experiment->windows[run];
	return plan;
}
