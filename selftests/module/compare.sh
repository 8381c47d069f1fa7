#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# "pagelab compare" ranks truly, and leaves the machine as it found it. compare-trouble.sh has more.
# shellcheck disable=SC2119 # start_stuck needs no options

# shellcheck source=selftests/lib/compare.sh
. "$(dirname "$0")/../lib/compare.sh"

begin "policies and Linux are ranked by time, in half of the peak, and the disk agrees with the counts"
# shellcheck disable=SC2016 # for the inner shell
run "${compare[@]}" --memory 50% --policy fifo,linux --json out.json -- sh -c \
	'note() { read -r _ _ _ _ _ _ n _ </sys/block/vda/stat; echo $n >>sectors; }; note; "$@"; note' \
	sh "${sweep[@]}"
mapfile -t sectors <sectors
written=$(((sectors[-1] - sectors[-2]) * 512 / page_size))
expect_status 0
expect_stderr_has "run 2 of 2: linux"
expect_stdout_has "pages written  time stalled"
holds "map(.rank) == [1, 2] and .[0].seconds <= .[1].seconds and
	(map(.policy) | sort) == [\"fifo\", \"linux\"] and
	all(.footprint_peak >= 512 and .footprint_peak < 800 and
	    .frames == (.footprint_peak / 2 | floor) and .reads > 400 and .same_output) and
	(.[] | select(.policy == \"linux\") | (.writebacks - $written | fabs) < 100 and
	       (.throttled or (.resident - .frames - .outside_peak | fabs) < 64))"
if grep -q ^CONFIG_TASK_DELAY_ACCT= "$PAGELAB_KCONFIG"; then
	holds 'all(.stall_ns > 1e6 and .stall_ns < .seconds * 2e9)'
fi
expect eventually is_restored

begin "every run gets the same input from a pipe, and other output is an error"
# shellcheck disable=SC2016 # for the inner shell
run "${compare[@]}" --quiet --frames 256 --policy clock,fifo --json - -- \
	sh -c 'read -r line; echo "$line" >>seen; [ ! -e twice ] || echo odd; [ ! -e once ] || : >twice; : >once' \
	< <(echo piped)
expect_equal "$(<seen)" $'piped\npiped\npiped'
expect_error 1 "the output differs"
cp "$stdout" out.json
holds 'map({(.policy): .same_output}) | add == {clock: true, fifo: false}'

begin "a model of Linux runs in a pool, with its own settings, and Linux itself in none"
# shellcheck disable=SC2016 # for the inner shell
run "${compare[@]}" --quiet --frames 256 --policy linux-lru-model,linux-lru,linux-mglru-model \
	--set linux-lru.stale=7 --json out.json -- \
	sh -c 'echo $(cat "$0"/compare-*/settings/policy 2>/dev/null) >>pagers' "$debugfs"
expect_status 0
expect_equal "$(tail -n 3 pagers)" $'linux-lru\n\nlinux-mglru'
holds 'map({(.policy): (.settings | length)}) | add ==
	{"linux-lru-model": 1, "linux-lru": 0, "linux-mglru-model": 0}'

begin "an unknown policy is refused before the command runs, and older results stay"
run "${compare[@]}" --policy linux,clok --json out.json -- touch started
expect_error 2 clok
expect test ! -e started -a -s out.json

begin "SIGTERM ends the command, and everything is restored before the exit"
start_stuck
expect grep -q ^/dev/vda /proc/swaps
kill $stuck
wait $stuck
expect_equal $? 143
expect_equal "$(machine_state)" "$before"
expect is_gone "$orphan"

begin "so it is after SIGKILL to the whole process group"
start_stuck
kill -KILL -- -$stuck
wait $stuck
expect eventually is_restored
expect is_gone "$orphan"

finish
