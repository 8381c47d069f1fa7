#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A recorded trace, when simulated, predicts the refaults of a live run.

# shellcheck source=selftests/lib/guest.sh
. "$(dirname "$0")/../lib/guest.sh"

all_need EVENT_TRACING

trace=$scratch/trace

for program in sort sqlite3; do
	workload=("tools/workloads/$program" "$scratch" $((page_size / 4096)))
	pool=(--frames 640 --policy clock)

	begin "the trace of $program predicts its refaults within 15%"
	run "${workload[@]}" "$PAGELAB" record -o "$trace" --
	expect_stderr_has '; 0 lost'
	run "$PAGELAB" sim "$trace" "${pool[@]}" --json
	predicted=$(json_number "$stdout" refaults)
	run "${workload[@]}" "$PAGELAB" run "${pool[@]}" --set cluster=1 --json "$scratch/live" --
	live=$(json_number "$scratch/live" refaults)
	diag "$program: $predicted predicted, $live live"
	expect test "$live" -gt 1000
	expect test $((100 * predicted)) -ge $((85 * live)) -a $((100 * predicted)) -le $((115 * live))
done

finish
