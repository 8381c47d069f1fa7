#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A recorded trace, when simulated, predicts the reads and write-backs of a live run.

# shellcheck source=selftests/lib/guest.sh
. "$(dirname "$0")/../lib/guest.sh"

all_need EVENT_TRACING

trace=$scratch/trace
programs=(sort)
((${PAGELAB_EFFORT:-1} == 1)) || programs+=(sqlite3)

for program in "${programs[@]}"; do
	workload=("tools/workloads/$program" "$scratch" $((page_size / 4096)))
	pool=(--frames 640 --policy clock --allocation global --set cluster=1)

	begin "the trace of $program predicts its reads and write-backs within 10%"
	run "${workload[@]}" "$PAGELAB" record -o "$trace" --
	expect_stderr_has '; 0 lost'
	"$PAGELAB" sim "$trace" "${pool[@]}" --set reserve=1 --json >"$scratch/predicted" 2>/dev/null
	run "${workload[@]}" "$PAGELAB" run "${pool[@]}" --json "$scratch/live" --
	for key in reads writebacks; do
		predicted=$(json_number "$scratch/predicted" $key)
		live=$(json_number "$scratch/live" $key)
		diag "$program: $predicted $key predicted, $live live"
		expect test "$live" -gt 1000
		expect test $((100 * predicted)) -ge $((90 * live)) -a $((100 * predicted)) -le $((110 * live))
	done
done

finish
