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
expect test "$(grep -A1 '^pagelab run:' "$stderr" | awk 'END { print $1, $2 }')" = \
	"reads $(json_number out.json reads)"
# shellcheck disable=SC2016 # jq's variable
expect jq -e --argjson size "$page_size" '.frames == 256 and .page_size == $size and
	.status == 0 and .command[0] == "dd" and .fault_zero >= 512 and
	.fault_major >= 256 and .writebacks >= 256 and .working_set_peak > 0 and .stall_ns > 0 and
	.latency.major.count == .fault_major and .warnings == []' out.json >/dev/null
expect eventually no_pool 'run-*'

# passes FRAMES TIMES [OPTION]...: runs a program that fills 1,024 pages so many times.
passes()
{
	run "$PAGELAB" run --frames "$1" --json out.json "${@:3}" -- \
		dd if=/dev/zero of=/dev/null bs="$(pages 1024)" count="$2" status=none
}

begin "it says how much memory would have halved the reads"
passes 400 3
expect jq -e '.frames_to_halve_reads | . >= 1024 and . <= 1180' out.json >/dev/null
expect grep -qE "^to halve reads +$(json_number out.json frames_to_halve_reads) pages" "$stderr"

begin "with room for the reserve that was set"
passes 800 3 --set lotsfree=400
expect jq -e '.frames_to_halve_reads | . >= 1400 and . <= 1560' out.json >/dev/null

# mapping PAGES CODE [OPTION]...: runs Python's CODE once it has filled m, which has so many pages.
mapping()
{
	run "$PAGELAB" run --frames 16384 --json out.json "${@:3}" -- python3 -ISc "
import mmap, os, time
m = mmap.mmap(-1, $(pages "$1"), mmap.MAP_PRIVATE)
m[::$page_size] = bytes($1)
$2
os._exit(0)"
}

begin "and how little would have done, which is all if it ends too soon to tell"
mapping 4096 'time.sleep(1)' --set window=100
expect jq -e '.frames_to_halve_reads == null and .frames_enough < 2048' out.json >/dev/null
expect_stderr_has "(no reads)"
expect_stderr_has "blind to uses in the last moments"
passes 8192 2 --set window=3600000
expect jq -e '.frames_enough | . >= 950 and . <= 1180' out.json >/dev/null

begin "a child's use of its parent's pages counts as their reuse"
# shellcheck disable=SC2016 # for perl
run "$PAGELAB" run --frames 400 --json out.json -- \
	perl -e '$_ = "x"; $_ x= shift; fork or exit !index $_, "y"; wait' "$(pages 1024)"
expect jq -e '.frames_to_halve_reads | . >= 900 and . <= 1300' out.json >/dev/null

begin "it gives no size that it cannot know"
passes 8192 2 --set sampling=software
expect_stderr_has "(software sampling sees too few uses)"
# 21 is MADV_PAGEOUT.
mapping 1024 "m.madvise(21); m[::$page_size]"
expect_stderr_has "(the curve does not explain the reads)"
expect jq -e '.frames_to_halve_reads == null and .frames_enough == null' out.json >/dev/null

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

begin "static programs, and children with no environment, are captured"
run "$PAGELAB" run --memory "$memory" --json out.json -- /sbin/ldconfig --version
expect jq -e '.status == 0 and .footprint_peak > 3 and .warnings == []' out.json >/dev/null
run "$PAGELAB" run --memory "$memory" --json out.json -- env -i "$(command -v dd)" "${fill[@]:1}"
expect jq -e '.footprint_peak >= 512 and .reads > 0 and .outside_peak < 32' out.json >/dev/null

begin "a run inside a run has its own pool"
run "$PAGELAB" run --memory 64M --json outer.json -- "$PAGELAB" run --memory "$memory" --json out.json -- "${fill[@]}"
expect test "$(json_number out.json reads)" -gt 0 -a "$(json_number outer.json fault_zero)" -lt 512
expect eventually no_pool 'run-*'

# perl -e "$map" FLAGS PAGES [FILE]: maps that much, writes to it unless it is populated, and unmaps it.
# shellcheck disable=SC2016 # for perl
map='($flags, $size, $name) = @ARGV; $fd = -1; ($mmap, $munmap) = $ENV{ARM} ? (222, 215) : (9, 11);
	$fd = fileno F if $name && open F, "<", $name;
	$at = syscall $mmap, 0, $size + 0, 3, hex $flags, $fd, 0; open Z, "</dev/zero";
	syscall $ENV{ARM} ? 63 : 0, fileno Z, $at, $size + 0; syscall $munmap, $at, $size + 0'
[[ $HOSTTYPE != aarch64 ]] || export ARM=1

begin "private memory that stays outside is measured, however briefly it lives"
truncate -s "$(pages 2000)" file
run "$PAGELAB" run --memory 64M --json out.json -- perl -e "$map" 0x2 "$(pages 2000)" file
expect_stderr_has "stayed outside the pool"
expect jq -e '.outside_peak >= 1930 and .outside_peak < 2040 and (.warnings | length) == 1' out.json >/dev/null

begin "a populated mapping is not taken for such memory"
run "$PAGELAB" run --memory 64M --json out.json -- perl -e "$map" 0x8022 "$(pages 2000)"
expect jq -e '.footprint_peak >= 2000 and .outside_peak < 32 and .warnings == []' out.json >/dev/null

begin "many children do not add up to a warning"
run "$PAGELAB" run --memory 64M --json out.json -- \
	perl -e 'pipe R, W; fork or close W, <R>, exit for 1..60; close W; 1 while wait > 0'
expect jq -e '.outside_peak < 32' out.json >/dev/null

begin "a 32-bit program runs, and is named as outside"
if [[ $HOSTTYPE != x86_64 ]]; then
	skip "the test's program is for x86"
elif need IA32_EMULATION; then
	# Two ELF headers, and exit(7).
	perl -e 'print pack "a16 v2 V5 v6 V8 H*", "\x7fELF\1\1\1", 2, 3, 1, 0x10054, 52, 0, 0, 52, 32, 1, 0, 0, 0,
		1, 0, 0x10000, 0x10000, 96, 96, 5, 4096, "b801000000bb07000000cd80"' >small
	chmod +x small
	run "$PAGELAB" run --memory "$memory" --json out.json -- ./small
	expect_status 7
	expect_stderr_has "1 of the programs ran outside the pool"
	expect jq -e '.uncaptured == 1 and .outside_peak > 0' out.json >/dev/null
fi

begin "--user runs the command as that user, setuid children and all"
chmod 755 "$tap_dir" .
install -m 4755 "$(command -v id)" setuid-id
# shellcheck disable=SC2016 # for the inner shell
run "$PAGELAB" run --memory "$memory" --user nobody --json out.json -- \
	sh -c 'echo "$(id -un) $(id -G) $USER $(./setuid-id -u)"; "$@"' - "${fill[@]}"
expect_stdout "nobody $(id -G nobody) nobody 0"
expect jq -e '.reads > 0 and .uncaptured == 0' out.json >/dev/null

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
run "$PAGELAB" run --memory "$memory" --user no-such-user touch ran
expect_error 2 "no user called 'no-such-user'"
expect test ! -e ran
expect eventually no_pool 'run-*'

finish
