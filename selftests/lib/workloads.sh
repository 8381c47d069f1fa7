# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# guest.sh, and the test that each of tools/workloads has to pass.

# shellcheck source=selftests/lib/guest.sh
. "$(dirname "${BASH_SOURCE[0]}")/guest.sh"

# test_in_half_the_memory PROGRAM
test_in_half_the_memory()
{
	local program=$1 workload expected wanted major

	workload=("tools/workloads/$program" "$scratch" 1)

	begin "$program gives the same result in half the memory that it wants"
	run "${workload[@]}"
	expect_status 0
	expected=$(<"$stdout")
	expect test -n "$expected"

	# With one window for the whole run, the working set is every page in use.
	run "${workload[@]}" "$PAGELAB" run --memory 256M --set window=3600000 \
		--json "$scratch/roomy" --
	expect_status 0
	wanted=$(json_number "$scratch/roomy" working_set_peak)

	# setarch brings back the random addresses that the runner turns off.
	run "${workload[@]}" setarch "$HOSTTYPE" "$PAGELAB" run --frames $((wanted / 2)) \
		--json "$scratch/tight" --
	expect_status 0
	expect_stdout "$expected"
	major=$(json_number "$scratch/tight" fault_major)
	expect test "$major" -gt 0
	diag "$program wants $wanted pages, and takes $major major faults in half"
}
