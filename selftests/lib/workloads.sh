# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# guest.sh, and the test that each real program has to pass.

# shellcheck source=selftests/lib/guest.sh
. "$(dirname "${BASH_SOURCE[0]}")/guest.sh"

# shellcheck disable=SC2034 # where selftests/programs/src is built
built=build/programs
in_half="is captured, and gives the same result in half of its memory"
readonly least_percent=95

# expect_captured JSON: enough of the private memory was in the pool.
expect_captured()
{
	local inside outside

	inside=$(json_number "$1" footprint_peak)
	outside=$(json_number "$1" outside_peak)
	diag "$inside pages in $(json_number "$1" frames) frames, $outside outside, $(json_number "$1" reads) reads"
	expect test $((inside * 100)) -ge $(((inside + outside) * least_percent))
	expect_equal "$(json_number "$1" uncaptured)" 0
}

# expect_same_in_half COMMAND...: it runs its program under any further words. Sets $half.
expect_same_in_half()
{
	run "$@"
	expect_status 0
	cp "$stdout" "$scratch/expected"

	run "$@" "$PAGELAB" run --memory 512M --json "$scratch/roomy" --
	expect_status 0
	expect_same "$stdout" "$scratch/expected"
	expect_captured "$scratch/roomy"
	half=$(($(json_number "$scratch/roomy" footprint_peak) / 2))

	# setarch brings back the random addresses that the runner turns off.
	run "$@" setarch "$HOSTTYPE" "$PAGELAB" run --frames $half --json "$scratch/tight" --
	expect_status 0
	expect_same "$stdout" "$scratch/expected"
	expect_captured "$scratch/tight"
	expect test "$(json_number "$scratch/tight" reads)" -gt 0
}

# need_program FILE: only a guest of another architecture may lack it, and then skips the test.
need_program()
{
	[[ ! -x $1 ]] || return 0
	if [[ ${PAGELAB_KDIR-} ]]; then
		fail "there is no $1"
	else
		skip "this guest has no $1"
	fi
	return 1
}

# run_wrapped [WRAPPER]...: the caller's $program.
run_wrapped()
{
	"$@" "${program[@]}"
}

# test_program DESCRIPTION FILE [ARG]...
test_program()
{
	local program=("${@:2}")

	begin "$1 $in_half"
	! need_program "$2" || expect_same_in_half run_wrapped
}

# test_workload NAME: one of tools/workloads.
test_workload()
{
	begin "$1 $in_half"
	expect_same_in_half "tools/workloads/$1" "$scratch" 1
}
