#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A C compiler, a static program and a sanitized one under pagelab run, short of memory.
# shellcheck disable=SC2317 # the functions are called through run

# shellcheck source=selftests/lib/workloads.sh
. "$(dirname "$0")/../lib/workloads.sh"

# compile [WRAPPER]...
compile()
{
	"$@" gcc -O1 -S -o - selftests/programs/src/everywhere.c
}

# The sanitizer's report, without what differs from run to run: addresses and the PID.
report()
{
	sed -E 's/0x[0-9a-f]+/ADDRESS/g; s/^==[0-9]+==//; /^Shadow bytes around/,$d' "$stderr"
}

# test_report BUG TEXT: in the frames that the program was last given.
test_report()
{
	begin "a sanitized program's $1 is reported as it is without a pool"
	need_program $built/sanitized || return
	run $built/sanitized "$1"
	expect_error 99 "$2"
	report >"$scratch/plain"

	run "$PAGELAB" run --quiet --frames "$half" --json "$scratch/tight" -- $built/sanitized "$1"
	expect_status 99
	expect_same <(report) "$scratch/plain"
	expect test "$(json_number "$scratch/tight" reads)" -gt 0
}

begin "gcc $in_half"
expect_same_in_half compile

test_program "a static C program" $built/static

export ASAN_OPTIONS+=:detect_leaks=1:symbolize=0
test_program "a C program with ASan and LeakSanitizer" $built/sanitized
test_report overflow "AddressSanitizer: heap-buffer-overflow"
test_report use-after-free "AddressSanitizer: heap-use-after-free"
test_report leak "100 byte(s) leaked in 1 allocation(s)"

finish
