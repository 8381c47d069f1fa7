#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Jobs that run side by side lose no test, repeat none, and keep their results apart.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

runner=selftests/runner
unset TEST_TIMEOUT PAGELAB

# program NAME COMMANDS
program()
{
	printf '#!/bin/sh\n%s\n' "$2" >"$scratch/$1"
	chmod +x "$scratch/$1"
}

# verdicts: each result in $stdout, without its number.
verdicts()
{
	sed -nE 's/^(ok|not ok) [0-9]+/\1/p' "$stdout" | LC_ALL=C sort
}

begin "runners that share their programs out run each once, and each unloads"
for name in p{1..20} unload; do
	program "$name" 'echo ok; echo 1..1'
done
mkdir "$scratch/claims"
for lane in 1 2; do
	$runner/run --claim "$scratch/claims" vm 60 "$scratch"/{p{1..20},unload} >"$scratch/lane$lane" &
done
wait
run $runner/tally < <(cat "$scratch"/lane?)
expect_stdout_has "22 passed, 0 failed"
expect_equal "$(verdicts | uniq -d | xargs)" "ok vm/unload:"

begin "a program that cannot be claimed is a failure"
run $runner/tally < <($runner/run --claim "$scratch/none" vm 60 "$scratch"/{p1,unload})
expect_status 1
expect_stdout_has "not ok 1 vm/p1: mkdir"

begin "two jobs that print by turns are told apart"
mkfifo "$scratch"/{ping,pong}
program a "cd '$scratch'; echo ok a1; echo >ping; read x <pong; echo ok a2; echo >ping; echo 1..2"
program b "cd '$scratch'; read x <ping; echo not ok b1; echo >pong; read x <ping; echo 1..1"
touch "$scratch/lock"
run $runner/tally < <(for name in a b; do
	TEST_STATE=$scratch $runner/job host side "$scratch/$name" &
done; wait)
expect_equal "$(verdicts | xargs)" "not ok side/b: b1 ok side/a: a1 ok side/a: a2"

begin "SUITES, TESTS and PAGELAB choose what runs"
run env SUITES=tools TESTS="gen trace-input.sh" PAGELAB=/bin/true scripts/test
expect_status 1
expect grep -qx '0 passed, [1-9][0-9]* failed' "$stdout"
expect_equal "$(verdicts | grep -o '^not ok [^:]*' | uniq | xargs)" \
	"not ok tools/gen.sh not ok tools/trace-input.sh"

begin "a wrong choice is named"
for choice in SUITES=toys KERNELS=2.6 TESTS=nothing JOBS=0; do
	run env "$choice" scripts/test
	expect_error 2 "'${choice#*=}'"
done
run env SUITES=tools TESTS=debug-pass scripts/test
expect_error 2 "no test of those is in these suites"

finish
