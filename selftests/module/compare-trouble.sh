#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2016 # for the inner shells
# "pagelab compare" with awkward commands, stores and machines. Only "make test-all" has the time.

# shellcheck source=selftests/lib/compare.sh
. "$(dirname "$0")/../lib/compare.sh"

if ((${PAGELAB_EFFORT:-1} == 1)); then
	begin "awkward commands, stores and machines"
	skip "it takes PAGELAB_EFFORT=2 or more"
	finish
fi

small=("${compare[@]}" --quiet --frames 256 --json out.json)

# after_first SCRIPT [OPTION]...: a command that runs SCRIPT in all but its first run.
after_first()
{
	rm -f ran
	run "${small[@]}" "${@:2}" -- sh -c "if [ -e ran ]; then $1; fi; : >ran"
}

begin "each size gets a table, with a spread, and a policy's tunable goes to it alone"
tunable=$("$PAGELAB" list --json | jq -rs 'map(select(.name | contains("."))) | .[0] | "\(.name)=\(.default)"')
run "${compare[@]}" --memory "$(pages 256),200%" --repeats 2 --policy "fifo,${tunable%%.*}" \
	--set cluster=1 --set "$tunable" --json out.json -- "${sweep[@]}"
expect_status 0
expect_stdout_has "256 frames"
expect_stdout_has "200% of the peak"
expect_stdout_has ±
holds 'length == 4 and all(.runs | length == 2) and all(.[:2][]; .reads > 400) and
	all(.[2:][]; .reads == 0) and all((.settings | length) == if .policy == "fifo" then 1 else 2 end)'
run "$PAGELAB" report --text out.json
expect_stdout_has "With 256 frames"

begin "a file on stdin is read from where it stood, and an endless pipe only as needed"
printf '%s\n' one two three >lines
{ read -r && run "${small[@]}" --policy clock,linux -- sh -c 'head -n 1 >>seen'; } <lines
expect_status 0
expect_equal "$(<seen)" $'two\ntwo\ntwo'
run "${small[@]}" --policy clock,linux -- sh -c 'head -c 300000 | cksum >>sums' < <(seq inf)
expect_status 0
expect_equal "$(uniq -c sums | xargs)" "3 $(seq inf | head -c 300000 | cksum)"

begin "a pipe that stays silent holds nothing up, and a terminal is not read"
mkfifo silent
run "${small[@]}" --policy clock -- true <>silent
expect_status 0
run script -qec "$PAGELAB compare --frames 256 --policy clock -- cat" /dev/null <>silent
expect_status 0
expect_stdout_has "no input from the terminal"

begin "large output is compared to its last byte, unless it is to be ignored"
rm -f ran
run "${small[@]}" --policy linux -- sh -c 'head -c 30M /dev/zero; [ -e ran ]; echo $?; : >ran'
expect_error 1 "the output differs"
expect_stdout_has "other output"
after_first "echo odd" --policy clock --ignore-output
expect_status 0

begin "a command that is missing, crashes or always fails"
run "${small[@]}" -- no-such-command
expect_error 127 "cannot run no-such-command"
run "${small[@]}" -- sh -c 'kill -SEGV $$'
expect_error 139 "killed in its first run"
run "${small[@]}" --policy linux -- sh -c 'echo no match >&2; exit 3'
expect_error 3 "| no match"
holds '.[0].status == 3 and .[0].rank == 1'

begin "a run that fails, or takes too long, is not ranked"
after_first "echo broken >&2; exit 4" --policy clock
expect_error 1 "| broken"
holds '.[0] | .failure == "exit status 4" and .seconds == null and .rank == null'
after_first "sleep 600" --policy linux --timeout 10
expect_status 1
expect_stdout_has "killed: out of time"

begin "nor is one that the OOM killer ends, and a full store does not spill into other swap"
if need BLK_DEV_LOOP; then
	modprobe loop
	head -c 32M /dev/zero >other
	other=$(losetup -f --show other)
	mkswap -q "$other" && swapon "$other"
	run "${small[@]}" --policy linux --store store --store-size "$(pages 32)" -- "${sweep[@]}"
	expect_status 1
	expect_stdout_has "killed: out of memory"
	expect grep -Eq "^$other\s.*\s0\s+-[0-9]+$" /proc/swaps
	swapoff "$other" && swapon -p 32767 "$other"
	run "${small[@]}" --policy linux -- true
	expect_error 1 "has the highest priority"
	swapoff "$other" && losetup -d "$other"
fi

begin "a disk so slow that Linux gives up at memory.max still gets it a figure"
if need DM_DELAY; then
	modprobe dm-delay
	dmsetup create slow --table "0 65536 delay /dev/vda 0 0 /dev/vda 0 100"
	run "${small[@]}" --policy linux --store /dev/mapper/slow -- "${sweep[@]}"
	expect_status 0
	expect_stdout_has throttled
	holds '.[0] | .throttled and .reads > 400'
	expect dmsetup remove slow
fi

begin "the command runs as another user on both sides"
run "${small[@]}" --policy clock,linux --user nobody -- sh -c '[ "$(id -un)" = nobody ] && echo >/dev/stdout'
expect_status 0
holds 'length == 2 and all(.status == 0)'

begin "children that stay behind are killed"
run "${small[@]}" --policy linux -- sh -c 'setsid sleep 600 & echo $! >>children'
expect_status 0
expect_stderr_has "left processes behind"
for child in $(<children); do
	expect is_gone "$child"
done
expect eventually is_restored

begin "a store that holds data is refused, and without one the VM's disk is used only if blank"
echo precious >precious
run "${small[@]}" --store precious -- true
expect_error 1 "is not a store"
expect_equal "$(<precious)" precious
mkfs.ext4 -q /dev/vda 16M
run "${small[@]}" --store /dev/vda -- true
expect_error 1 ext4
if need BLK_DEV_LOOP; then
	run "${small[@]}" --force --policy clock,linux -- "${sweep[@]}"
	expect_status 0
	holds 'all(.store == "a temporary file" and .reads > 400)'
	expect e2fsck -fn /dev/vda &>/dev/null
fi
wipefs -qa /dev/vda

begin "a store on a disk's file system is still a store after SIGKILL"
if need BLK_DEV_LOOP; then
	mkfs.ext4 -q /dev/vda 64M && mkdir mounted && mount /dev/vda mounted
	: >mounted/store
	start_stuck --store mounted/store --store-size 16M
	kill -KILL $stuck
	wait $stuck
	expect eventually test ! -e /run/pagelab-changes
	run "${small[@]}" --policy clock,linux --store mounted/store -- "${sweep[@]}"
	expect_status 0
	holds 'all(.reads > 400)'
	expect eventually umount mounted
	wipefs -qa /dev/vda
fi
expect eventually is_restored

begin "SIGHUP and a reader that has gone leave nothing behind"
start_stuck
kill -HUP $stuck
wait $stuck
expect_equal $? 129
expect_equal "$(machine_state)" "$before"
"${compare[@]}" --quiet --policy linux --frames 256 -- true | :
expect_equal "${PIPESTATUS[0]}" 141
expect eventually is_restored

begin "a second compare waits, and cleans up if the first and its keeper are both killed"
start_stuck
"${small[@]}" --policy linux -- true >/dev/null 2>log &
second=$!
expect eventually file_has log "waiting for another"
kill -KILL "$(pgrep -P $stuck undo-keeper)" $stuck
wait $stuck
wait $second
expect_equal $? 0
expect is_gone "$orphan"
expect eventually is_restored

begin "a run that was suspended is done again"
after_first "[ -e woken ] || { : >woken; kill -CONT \$(pgrep -o -x pagelab); }" --policy clock
expect_status 0
expect_stderr_has "as it was suspended"

begin "it needs no cgroup2 mount, and gets past zswap and a swappiness of 0"
zswap=/sys/module/zswap/parameters/enabled
swappiness=$(</proc/sys/vm/swappiness)
echo 0 >/proc/sys/vm/swappiness
[[ ! -e $zswap ]] || echo Y >$zswap
run unshare -m sh -c 'umount /sys/fs/cgroup && exec "$@"' sh "${small[@]}" --policy linux -- "${sweep[@]}"
expect_status 0
holds '.[0].reads > 400 and .[0].writebacks > 400'
expect_equal "$(</proc/sys/vm/swappiness)" 0
[[ ! -e $zswap ]] || echo N >$zswap
echo "$swappiness" >/proc/sys/vm/swappiness

begin "each of Linux's reclaimers is the one that is named, and one that is missing is refused"
if need LRU_GEN; then
	run "${small[@]}" --policy linux,linux-mglru -- sh -c "cat $mglru >>reclaimers"
	expect_equal "$(tail -n 2 reclaimers | while read -r bits; do echo $((bits & 1)); done)" $'0\n1'
	run unshare -m sh -c 'mount -t tmpfs none "${0%/*}" && exec "$@"' $mglru \
		"${small[@]}" --policy linux-mglru -- true
	expect_error 1 "has no MGLRU"
fi
expect eventually is_restored

begin "the benchmark's programs are run in the same way"
run "$PAGELAB" bench --quick programs overhead --workload xz --json out.json
expect_status 0
holds '.[0].results | map(.part) == ["programs", "overhead"] and all(.ratio.median > 0)'
expect eventually is_restored

finish
