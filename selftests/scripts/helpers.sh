#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A test in bash cannot pass by comparing nothing, or by leaving an assertion out.
# shellcheck disable=SC2016 # the quotes hold scripts

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

mkdir "$scratch/tools"
ln -s "$PWD/selftests/lib" "$scratch/lib"

# try LINE...: as the first of two tests. The second is sound.
try()
{
	printf '%s\n' '. "$(dirname "$0")/../lib/sim.sh"' 'begin first' "$@" \
		'begin second' 'expect true' finish >"$scratch/tools/try.sh"
	run bash "$scratch/tools/try.sh"
	expect_stdout_has $'\nok 2 second'
}

# passes LINE...
passes()
{
	try "$@"
	expect_stdout_has $'\nok 1 first'
}

# expect_failure REASON
expect_failure()
{
	expect_status 1
	expect_stdout_has 'not ok 1 first'
	expect_stdout_has "$1"
}

# fails REASON LINE...: although a true assertion comes first.
fails()
{
	try 'expect true' "${@:2}"
	expect_failure "$1"
}

begin "true assertions pass, and false ones fail"
passes 'run echo a' 'expect_stdout a' 'expect_empty ""' 'expect_same "$stdout" <(echo a)'
fails "got 'a'" 'expect_equal a b'
fails "got 'a'" 'expect_empty a'
fails '+a' 'expect_same <(echo a) <(echo b)'
fails "lacks 'b'" 'run echo a' 'expect_stdout_has b'

begin "two empty values, or files, are not equal"
fails 'both sides are blank' 'expect_equal "$(true)" "$(true)"'
fails 'both sides are blank' 'expect_equal "$(true) $(true)" "$(true) $(true)"'
fails 'both empty' 'expect_same <(true) /dev/null'
fails 'use expect_same' 'expect cmp /dev/null /dev/null'
fails "lacks ''" 'run echo a' 'expect_stdout_has "$(true)"'

begin "a result that is missing does not count as 0"
fails 'no value for' 'run true' 'faults=$(results faults)' 'expect test $((faults)) -le 5'
fails 'no value for' 'run echo {}' 'faults=$(results faults)' 'expect test $((faults)) -le 5'

begin "a test has to see more than success and silence"
try 'run true' 'expect_status 0' 'expect_stdout' 'expect_empty ""' 'expect test ! -s "$stderr"'
expect_failure 'no sign that anything was done'

begin "an assertion that never runs fails its test"
fails 'line 5 never ran' 'for word in $(true); do' $'\texpect_equal "$word" a' 'done'
fails 'line 6 never ran' 'check() { expect true; }; check' 'while false; do' $'\tcheck' 'done'
passes 'for word in a b; do' $'\texpect_equal "$word\n" \\' '"$word"$'"'\\n'" 'done'
passes 'skip why' 'if false; then' $'\texpect true' 'fi'

begin "so does one that bash drops, however deep"
fails 'syntax error' 'check() { expect test $((1 * $1)) -gt 0; }' 'check 1; check ""'
fails 'command not found' 'expect_equals a a'
fails 'No such file' 'grep a <"$scratch/none"'

begin "an assertion in a subshell or a pipeline counts"
fails "got 'a'" 'echo a | expect_equal "$(cat)" b'
fails "not true" 'value=$(expect false)'

begin "the death of a job is no error"
passes 'run bash -c "kill -USR1 \$\$"' 'expect_status 138'

finish
