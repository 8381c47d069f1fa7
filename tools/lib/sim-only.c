// SPDX-License-Identifier: GPL-2.0
/* The names of the policies that only the simulator has. */
#include <string.h>

#include "lib/message.h"
#include "lib/sim-only.h"

const struct policy_summary variable_policies[NR_VARIABLE_POLICIES] = {
	[VARIABLE_WS] = {
		"ws", "keeps the working set: the pages used in the last window; simulator only",
	},
	[VARIABLE_PFF] = {
		"pff", "drops unused pages when faults are over a window apart; simulator only",
	},
	[VARIABLE_VMIN] = {
		"vmin", "keeps a page only if its next use is within a window; simulator only",
	},
};

enum variable_policy find_variable_policy(const char *name)
{
	for (enum variable_policy policy = 0; name && policy < NR_VARIABLE_POLICIES; policy++)
		if (!strcmp(name, variable_policies[policy].name))
			return policy;
	return FIXED_SPACE;
}

void refuse_sim_only_policy(const char *name)
{
	enum variable_policy policy = find_variable_policy(name);

	if (policy == VARIABLE_VMIN || !strcmp(name, OPTIMAL_POLICY))
		die_usage("%s needs to know the future, which a kernel cannot: use 'pagelab sim'",
			  name);
	if (policy != FIXED_SPACE)
		die_usage("%s takes any number of frames, and a pool has a limit: use 'pagelab sim', or --allocation %s",
			  name, policy == VARIABLE_WS ? "working-set" : "pff");
}
