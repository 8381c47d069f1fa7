# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# TAP helpers for tests in bash, on the host and in the guest alike.
#
#	. "$(dirname "$0")/../lib/tap.sh"
#
#	begin "a loop repeats its pages"
#	run "$PAGELAB" gen loop --pages 2 --passes 2
#	expect_status 0
#	expect_stdout 0 1 0 1
#
#	finish
#
# A test lasts from one "begin" to the next. Besides a false assertion, these fail it:
#  - it saw nothing that a command which does nothing would not also show;
#  - one of its assertions never ran, as in a loop over an empty list;
#  - bash reported an error, after which it drops the rest of a command.
#
# $scratch is an empty directory that is removed at exit, after the script's own
# "cleanup" function if it has one.

set -u

# Several libraries source this one, and a test may use more than one of them.
[[ -z ${tap_dir-} ]] || return 0

: "${PAGELAB:=pagelab}"
tap_dir=$(mktemp -d) || exit 1
scratch=$tap_dir/scratch
stdout=$tap_dir/stdout
stderr=$tap_dir/stderr
status=0
mkdir "$scratch"

tap_count=0
tap_failures=0
tap_name=
tap_command=

# Files, so that a subshell can fail a test too.
tap_log=$tap_dir/log
tap_failed=$tap_dir/failed
exec 2>>"$tap_log"

# The script's lines, where this test starts, and the lines and functions that have asserted.
mapfile -t -O 1 tap_lines <"$0"
tap_first_line=1
tap_asserted=()
declare -A tap_assertions=()

tap_exit()
{
	if declare -F cleanup >/dev/null; then
		cleanup
	fi
	tap_show_log
	rm -rf "$tap_dir"
}
trap tap_exit EXIT

# A sanitizer's report must not pass for the command's own failure.
export ASAN_OPTIONS=exitcode=99${ASAN_OPTIONS:+:$ASAN_OPTIONS}
export UBSAN_OPTIONS=exitcode=99${UBSAN_OPTIONS:+:$UBSAN_OPTIONS}

echo "TAP version 13"

# Bash's messages start with the script's path, or a library's. News of a killed job is no error.
tap_show_log()
{
	local line lines

	mapfile -t lines <"$tap_log"
	: >"$tap_log"
	for line in "${lines[@]}"; do
		echo "# $line"
		if [[ $line == "$0: "* || $line == "${0%/*}/"*.sh:\ * || $line == ./../*.sh:\ * ]]; then
			[[ $line =~ \ [0-9]+:\ +[0-9]+\ [[:upper:]] ]] || echo >>"$tap_failed"
		fi
	done
}

# Every assertion calls this, or tap_saw if it can't hold of a command that does nothing.
tap_ran()
{
	local name

	tap_asserted[${BASH_LINENO[-2]}]=1
	for name in "${FUNCNAME[@]}"; do
		tap_assertions[$name]=1
	done
}

tap_saw()
{
	tap_ran
	tap_seen=1
}

# tap_find_unasserted END: up to that line. Bash knows a command by any one of its lines.
tap_find_unasserted()
{
	local number word waiting='' in_function=false

	for ((number = tap_first_line; number <= $1; number++)); do
		word=${tap_lines[number]#"${tap_lines[number]%%[!$'\t']*}"}
		word=${word%% *}
		case ${tap_lines[number]} in
		'{' | '(') in_function=true ;;
		'}'* | ')') in_function=false ;;
		esac
		! $in_function || continue
		if [[ $word =~ ^expect(_[a-z_]+)?$ || ${tap_assertions[${word:--}]-} ]] ||
			((number == $1)); then
			[[ ! $waiting ]] || fail "the assertion on line $waiting never ran"
			waiting=$number
		fi
		[[ ! ${tap_asserted[number]-} ]] || waiting=''
	done
}

tap_end_test()
{
	[[ $tap_name ]] || return 0
	tap_count=$((tap_count + 1)) tap_command=''
	if [[ ! $tap_skipped ]]; then
		[[ $tap_seen || -s $tap_failed ]] || fail "the test saw no sign that anything was done"
		tap_find_unasserted "${BASH_LINENO[-2]}"
	fi
	tap_first_line=${BASH_LINENO[-2]}
	tap_show_log
	if [[ -s $tap_failed ]]; then
		tap_failures=$((tap_failures + 1))
		echo "not ok $tap_count $tap_name"
	else
		echo "ok $tap_count $tap_name${tap_skipped:+ # SKIP $tap_skipped}"
	fi
	: >"$tap_failed"
}

# begin NAME
begin()
{
	tap_end_test
	tap_name=$1 tap_seen='' tap_skipped='' tap_command=''
}

# skip REASON: marks the current test as skipped.
skip()
{
	tap_skipped=$1
}

# finish: prints the plan and exits.
finish()
{
	[[ $tap_name ]] || begin "the script has a test"
	tap_end_test
	echo "1..$tap_count"
	exit $((tap_failures > 0))
}

# diag TEXT...: a comment in the output.
diag()
{
	printf '%s\n' "$@" >>"$tap_log"
}

# fail REASON...
fail()
{
	local lines

	echo >>"$tap_failed"
	diag "$@"
	[[ $tap_command ]] || return 0
	mapfile -tn 10 lines <"$stderr"
	diag "  after: $tap_command" "${lines[@]/#/  stderr: }"
}

# run COMMAND...: leaves $status, and the files $stdout and $stderr.
run()
{
	tap_command=$*
	status=0
	"$@" >"$stdout" 2>"$stderr" || status=$?
}

# expect COMMAND...: it succeeds, as in: expect test "$faults" -lt 100
expect()
{
	if [[ $1 == cmp || $1 == diff ]]; then
		fail "$1 finds two empty files equal: use expect_same"
	elif [[ $1 == test && $2 == '!' ]]; then
		tap_ran
	else
		tap_saw
	fi
	"$@" || fail "not true: $*"
}

# expect_equal ACTUAL EXPECTED: and they are not blank.
expect_equal()
{
	tap_saw
	if [[ $1 != "$2" ]]; then
		fail "got '$1', expected '$2'"
	elif [[ $1 != *[![:space:]]* ]]; then
		fail "both sides are blank: if that is right, use expect_empty"
	fi
}

# expect_empty TEXT
expect_empty()
{
	tap_ran
	[[ ! $1 ]] || fail "got '$1', expected nothing"
}

# expect_same FILE FILE: they have the same bytes, and some. Either may be a pipe.
expect_same()
{
	local actual=$1 expected=$2

	tap_saw
	[[ -f $1 ]] || { actual=$tap_dir/actual && cat "$1" >"$actual"; }
	[[ -f $2 ]] || { expected=$tap_dir/expected && cat "$2" >"$expected"; }
	if ! cmp -s "$actual" "$expected"; then
		fail "$1 is not $2:" "$(diff -U2 "$expected" "$actual" 2>&1 | head -n 20)"
	elif [[ ! -s $actual ]]; then
		fail "$1 and $2 are both empty"
	fi
}

# expect_status N
expect_status()
{
	if (($1)); then
		tap_saw
	else
		tap_ran
	fi
	((status == $1)) || fail "exit status $status, expected $1"
}

# expect_stdout [LINE]...: exactly these lines.
expect_stdout()
{
	local IFS=$'\n'

	if (($#)); then
		expect_equal "$(<"$stdout")" "$*"
	else
		expect_empty "$(<"$stdout")"
	fi
}

# file_has FILE TEXT: without grep, as a program takes long to start under emulation.
file_has()
{
	local parts

	mapfile -d '' parts <"$1"
	[[ $2 && ${parts[*]} == *"$2"* ]]
}

# expect_stdout_has TEXT, expect_stderr_has TEXT: a fixed string.
expect_stdout_has()
{
	tap_saw
	file_has "$stdout" "$1" || fail "stdout lacks '$1':" "$(head -n 10 "$stdout")"
}

expect_stderr_has()
{
	tap_saw
	file_has "$stderr" "$1" || fail "stderr lacks '$1'"
}

# expect_error STATUS TEXT: the command failed, and said why.
expect_error()
{
	expect_status "$1"
	expect_stderr_has "$2"
}
