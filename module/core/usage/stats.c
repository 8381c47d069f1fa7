// SPDX-License-Identifier: GPL-2.0
/* The names under which counters are published. */
#include "core/stats.h"

const char *const pagelab_kind_names[PAGELAB_NR_KINDS] = {
	[PAGELAB_MINOR]		= "minor",
	[PAGELAB_RESCUE]	= "rescue",
	[PAGELAB_ZERO]		= "zero",
	[PAGELAB_MAJOR]		= "major",
};

const char *const pagelab_counter_names[PAGELAB_NR_COUNTERS] = {
	[PAGELAB_MINOR]			= "fault_minor",
	[PAGELAB_RESCUE]		= "fault_rescue",
	[PAGELAB_ZERO]			= "fault_zero",
	[PAGELAB_MAJOR]			= "fault_major",
	[PAGELAB_REFAULTS]		= "refaults",
	[PAGELAB_FAULTS_FAILED]		= "failed_faults",
	[PAGELAB_SCANNED]		= "scanned",
	[PAGELAB_SAMPLED]		= "sampled",
	[PAGELAB_EVICTED]		= "evicted",
	[PAGELAB_EVICTED_DIRECT]	= "evicted_direct",
	[PAGELAB_WRITTEN]		= "written",
	[PAGELAB_PAGES_READ]		= "read",
	[PAGELAB_WRITE_REQUESTS]	= "write_requests",
	[PAGELAB_READ_REQUESTS]		= "read_requests",
	[PAGELAB_WRITE_ERRORS]		= "write_errors",
	[PAGELAB_READ_ERRORS]		= "read_errors",
	[PAGELAB_IO_QUEUED]		= "io_queued",
	[PAGELAB_PREFETCH_READ]		= "prefetch_read",
	[PAGELAB_PREFETCH_USED]		= "prefetch_used",
	[PAGELAB_PREFETCH_UNUSED]	= "prefetch_unused",
	[PAGELAB_PREPAGED]		= "prepaged",
	[PAGELAB_CLEANED]		= "cleaned",
	[PAGELAB_TRIMMED]		= "trimmed",
	[PAGELAB_DISCARDED]		= "discarded",
	[PAGELAB_COPIED]		= "copied",
	[PAGELAB_SKIPPED_PINNED]	= "skipped_pinned",
	[PAGELAB_SKIPPED_SHARED]	= "skipped_shared",
	[PAGELAB_POLICY_FALLBACKS]	= "policy_fallbacks",
	[PAGELAB_DAEMON_RUNS]		= "daemon_runs",
	[PAGELAB_SUSPENSIONS]		= "suspensions",
	[PAGELAB_RESUMPTIONS]		= "resumptions",
	[PAGELAB_EVICTED_PRESSURE]	= "evicted_pressure",
	[PAGELAB_FAILED_STORE_FULL]	= "failed_store_full",
	[PAGELAB_FAILED_PINNED]		= "failed_pinned",
	[PAGELAB_FAILED_MACHINE]	= "failed_machine",
	[PAGELAB_FAILED_CGROUP]		= "failed_cgroup",
};
