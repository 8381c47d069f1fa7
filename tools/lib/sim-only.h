/* SPDX-License-Identifier: GPL-2.0 */
/* The names of the policies that only the simulator has. */
#ifndef PAGELAB_LIB_SIM_ONLY_H
#define PAGELAB_LIB_SIM_ONLY_H

#define OPTIMAL_POLICY "opt"

/* A variable-space policy has a window instead of a size, and takes what frames it needs. */
enum variable_policy {
	FIXED_SPACE = -1,
	VARIABLE_WS,
	VARIABLE_PFF,
	VARIABLE_VMIN,
	NR_VARIABLE_POLICIES
};

struct policy_summary {
	const char *name;
	const char *description;
};

extern const struct policy_summary variable_policies[NR_VARIABLE_POLICIES];

/* FIXED_SPACE for any other name, or NULL. */
enum variable_policy find_variable_policy(const char *name);
/* Dies with the reason, if a real pool cannot have this policy. */
void refuse_sim_only_policy(const char *name);

#endif
