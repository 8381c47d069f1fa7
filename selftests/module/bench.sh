#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# "pagelab bench" compares fairly, and leaves the machine as it found it.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"
# shellcheck source=selftests/lib/html.sh
. "$(dirname "$0")/../lib/html.sh"

all_need SWAP MEMCG

json=$scratch/results.json
cgroup=/sys/fs/cgroup/pagelab-runs

machine_state()
{
	cat /proc/swaps /proc/sys/vm/page-cluster /sys/kernel/mm/lru_gen/enabled
	ls -d $cgroup
	blkid -p /dev/vda
} 2>/dev/null

# series NAME KEY
series()
{
	jq --arg name "$1" ".results[0].series[] | select(.name == \$name) | .$2 | round" "$json"
}

# An earlier test may have left a file system there.
wipefs -qa /dev/vda
before=$(machine_state)

begin "on a loop from a folder, adaptive is between OPT and Linux, with equal memory"
mkdir "$scratch/traces"
"$PAGELAB" gen loop --pages 384 --passes 6 | gzip >"$scratch/traces/my loop.trace.gz"
run "$PAGELAB" bench refaults --repeats 1 --traces "$scratch/traces" --workload "my loop=256" \
	--json "$json" --chart "$scratch/chart.svg"
expect_status 0
expect_equal "$(series opt median)" $((5 * (384 - 256)))
expect test "$(series adaptive median)" -ge "$(series opt median)"
expect test "$(series adaptive median)" -lt "$(series linux-lru median)"
expect_equal "$(series adaptive resident)" 256
expect test "$(series linux-lru resident)" -ge 216 -a "$(series linux-lru resident)" -le 296
# Only a page's first touch writes, and a page that has not changed need not be written again.
expect test "$(series adaptive written)" -ge 128 -a "$(series adaptive written)" -le 384
expect test "$(series linux-lru written)" -ge 128
expect_stdout_has "pages written"
expect grep -q "refaults: adaptive against .*linux-lru" "$scratch/chart.svg"
expect_drawn "$scratch/chart.svg" "my loop, 256 frames" "beats the rival" "OPT, the floor"
expect_equal "$(grep -c 'loses to' "$scratch/chart.svg")" 0
expect_equal "$(machine_state)" "$before"

begin "a trace's frees reach pagelab, Linux and OPT alike"
{ echo pagelab-trace 2; seq 0 383; seq -f 'free %g' 0 383; seq 0 383; } >"$scratch/traces/freeing"
run "$PAGELAB" bench refaults --repeats 1 --traces "$scratch/traces" --workload freeing=256 --json "$json"
expect_status 0
expect_equal "$(series opt median) $(series adaptive median)" "0 0"
expect test "$(series linux-lru median)" -lt 20

begin "a model of Linux has a series of its own beside the real one"
run "$PAGELAB" bench refaults --repeats 1 --traces "$scratch/traces" --workload freeing=256 \
	--policy linux-lru --json "$json" --chart "$scratch/chart.svg"
expect_status 0
expect grep -qE ' linux-lru-model +linux-lru ' "$stdout"
expect_equal "$(jq -r '[.policy, (.results[0].series[:2][] | .name, .role)] | join(" ")' "$json")" \
	"linux-lru linux-lru-model subject linux-lru rival"
expect grep -q "refaults: linux-lru-model against .*linux-lru" "$scratch/chart.svg"

begin "each measurement of the fault path gives a figure"
run "$PAGELAB" bench --quick first-touch fork major-fault threads pool-size regions \
	children --json "$json"
expect_status 0
expect_equal "$(jq -c '[.results[] | select(.ratio.median > 0) | .part] | unique' "$json")" \
	'["children","first-touch","fork","major-fault","pool-size","regions","threads"]'
run "$PAGELAB" bench --quick bystander sampling-cost --json "$json"
expect_status 0
expect_equal "$(jq -c '[.results[] | select(.series[0].median > 0) | .part] | unique' "$json")" \
	'["bystander","sampling-cost"]'
expect_equal "$(machine_state)" "$before"

begin "an interrupted run turns its swap off and restores the settings"
"$PAGELAB" bench refaults --workload loop=256 --repeats 99 >/dev/null &
until [[ -d $cgroup ]] || ! kill -0 $!; do
	sleep 0.05
done
kill $!
wait $!
expect_equal $? 143
expect_equal "$(machine_state)" "$before"

begin "a disk that holds a file system is refused"
mkfs.ext4 -q /dev/vda 16M
run "$PAGELAB" bench major-fault --quick
expect_error 1 ext4
expect_equal "$(blkid -p -o value -s TYPE /dev/vda)" ext4
wipefs -qa /dev/vda

finish
