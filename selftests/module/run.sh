#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pagelab run: the summary, what passes through, and what it refuses.

# shellcheck source=selftests/lib/guest.sh
. "$(dirname "$0")/../lib/guest.sh"

cd "$scratch" || exit 1
memory=$(pages 256)
in_pool=("$PAGELAB" run --memory "$memory" --)
fill=(dd if=/dev/zero of=/dev/null bs="$(pages 512)" count=2 status=none)

# Starts a shell under pagelab as $runner, and waits until it runs as $command.
start_waiting()
{
	rm -f pid
	"${in_pool[@]}" bash -c "$1; echo \$\$ >pid; while :; do read -rt 0.1 <>fifo; done" 2>log &
	runner=$!
	expect eventually test -s pid
	command=$(<pid)
}

# in_state PID LETTER
# shellcheck disable=SC2317 # called through expect
in_state()
{
	grep -qs "^State:.$2" "/proc/$1/status"
}

mkfifo fifo

begin "the summary and the JSON count what happened"
run "$PAGELAB" run --memory "$memory" --policy fifo --set cluster=1 --json out.json -- "${fill[@]}"
expect_status 0
for text in 'policy fifo' 'peak working set' write-backs 'time stalled' major p99; do
	expect_stderr_has "$text"
done
# shellcheck disable=SC2016 # jq's variable
expect jq -e --argjson size "$page_size" '.frames == 256 and .page_size == $size and
	.status == 0 and .command[0] == "dd" and .fault_zero >= 512 and
	.fault_major >= 256 and .writebacks >= 256 and .working_set_peak > 0 and .stall_ns > 0 and
	.latency.major.count == .fault_major and .warnings == []' out.json >/dev/null
expect eventually no_pool 'run-*'

begin "it warns if the policy was not the one to choose"
run "$PAGELAB" run --memory "$memory" --set allocation=global --set region_max=64 --json out.json -- "${fill[@]}"
expect_stderr_has "the core's own clock chose $(json_number out.json policy_bypassed) victims"

begin "the peak working set includes memory that is freed at once"
# shellcheck disable=SC2016 # for perl
run "$PAGELAB" run --frames 4096 --set window=3600000 --json out.json -- \
	perl -e '$_ = "x"; $_ x= shift; undef $_' "$(pages 512)"
expect test "$(json_number out.json working_set_peak)" -ge 512

begin "arguments, stdin and the exit status pass through"
# shellcheck disable=SC2016 # for the inner shell
run "$PAGELAB" run --quiet --frames 64 sh -c 'printf "[%s]" "$@"; cat; exit 7' - '' 'a "b' --help <<<in
expect_status 7
expect_stdout '[][a "b][--help]in'
expect test ! -s "$stderr"

begin "the command finds no fd of pagelab's among the low ones"
run "${in_pool[@]}" bash -c 'cd /proc/self/fd; echo ? ??' <&-
expect_stdout "$(bash -c 'cd /proc/self/fd; echo ? ??' <&-)"

begin "death by a signal passes through, after the summary"
run perl -e 'system @ARGV; print $? & 127' "${in_pool[@]}" sh -c 'kill -USR1 $$'
expect_stdout "$(kill -l USR1)"
expect_stderr_has 'peak working set'

begin "a signal reaches the command"
start_waiting 'trap "exit 42" TERM'
kill -TERM "$runner"
run wait "$runner"
expect_status 42

begin "job control stops and continues both"
set -m
start_waiting :
set +m
kill -TSTP "$runner"
expect eventually in_state "$runner" T
expect in_state "$command" T
kill -CONT "$runner"
expect eventually in_state "$command" S

begin "SIGKILL leaves no pool"
expect test -d "$debugfs/run-$runner"
{ kill -KILL "$runner" && wait "$runner"; } 2>/dev/null
expect eventually no_pool 'run-*'

begin "a daemon outlives the run, and its pool goes with it"
run "${in_pool[@]}" bash -c '{ read -r <fifo; sort <<<survived >daemon; } &'
expect_status 0
echo >fifo
expect eventually grep -qs survived daemon
expect eventually no_pool 'run-*'

begin "programs in one pool are counted apart"
"$PAGELAB" pool create shared --memory "$memory"
"$PAGELAB" run --quiet --pool shared --json big.json -- "${fill[@]}" &
run "$PAGELAB" run --pool shared --json small.json -- true
wait $!
big=$(json_number big.json fault_zero) small=$(json_number small.json fault_zero)
expect test "$small" -gt 0 -a "$big" -gt $((small + 400))
expect grep -qx "fault_zero $((big + small))" "$debugfs/shared/stat"
expect eventually "$PAGELAB" pool remove shared

begin "a file store is used, and removed"
run "$PAGELAB" run --memory "$memory" --store store --store-size "$(pages 2048)" --json out.json -- "${fill[@]}"
expect_status 0
expect test "$(json_number out.json fault_major)" -gt 0 -a ! -e store

begin "a full store is named as the cause"
run "$PAGELAB" run --memory "$memory" --store-size "$(pages 16)" --set fault_timeout=200 -- \
	bash -c "printf -v big %$(pages 500)s"
expect_status $((128 + $(kill -l BUS)))
expect_stderr_has "the store is full. Give a larger --store-size"

begin "a cgroup that is smaller than the pool is warned of"
if need MEMCG; then
	cgroup=/sys/fs/cgroup/pagelab-run
	echo +memory >/sys/fs/cgroup/cgroup.subtree_control
	mkdir $cgroup && echo 8M >$cgroup/memory.max
	run "$PAGELAB" run --memory 64M -- \
		sh -c "echo 0 >$cgroup/cgroup.procs && exec dd if=/dev/zero of=/dev/null bs=16M count=1"
	expect_status 0
	expect_stderr_has "so the pool was smaller than its limit"
	expect eventually rmdir $cgroup
fi

begin "a program that cannot be captured is refused"
run "${in_pool[@]}" /sbin/ldconfig --version
expect_error 1 'is statically linked'
expect_stdout
install -m 4755 /bin/true setuid
run "${in_pool[@]}" ./setuid
expect_error 1 'is setuid'
echo '#! /sbin/ldconfig --version' >script
chmod +x script
run "${in_pool[@]}" ./script
expect_error 1 interpreter

begin "children that escape are named"
run "${in_pool[@]}" sh -c '/sbin/ldconfig --version; env -i true'
expect_status 0
expect_stderr_has 'ldconfig is statically linked, so it ran outside the pool'
expect_stderr_has "true was started without pagelab's environment"

begin "a program that never loads the library gets no report of zero faults"
sed 's/libc\.so\.6/libQ.so.6/' /bin/true >broken
chmod +x broken
run "$PAGELAB" run --memory "$memory" --json none.json -- ./broken
expect_error 127 'was not captured'
expect test ! -e none.json

begin "the library loads from a path with a space"
mkdir 'a b'
cp "$PAGELAB" 'a b'
run 'a b/pagelab' run --memory "$memory" -- true
expect_status 0
expect_stderr_has 'peak working set'

begin "mistakes are named before anything runs"
run "${in_pool[@]}" no-such-command
expect_error 127 'cannot run no-such-command'
run "${in_pool[@]}" ./log
expect_error 126 'Permission denied'
run "${in_pool[@]}"
expect_error 2 'give a command'
run "$PAGELAB" run touch ran
expect_error 2 --memory
run "$PAGELAB" run --pool default --policy fifo touch ran
expect_error 2 'joins a pool as it is'
run "$PAGELAB" run --pool nowhere touch ran
expect_error 1 "no pool 'nowhere'"
run "$PAGELAB" run --memory "$memory" --policy best touch ran
expect_error 2 best
run "$PAGELAB" run --memory "$memory" --json missing/out.json touch ran
expect_error 1 'cannot write missing/out.json'
expect test ! -e ran
expect eventually no_pool 'run-*'

finish
