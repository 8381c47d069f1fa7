#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What was written for, or by, an earlier release still works with the module.

# shellcheck source=selftests/lib/guest.sh
. "$(dirname "$0")/../lib/guest.sh"
# shellcheck source=selftests/lib/released.sh
. "$(dirname "$0")/../lib/released.sh"

policies=build/policies/$PAGELAB_KERNEL
first=$released/first

# faults: of each result in $stdout.
faults()
{
	grep -oE '^\{"policy":"[a-z]+"[^{]*"faults":[0-9]+' "$stdout" | sed 's/.*://' | xargs
}

all_need EVENT_TRACING SWAP MEMCG

test_interface module

begin "the first release's policies load, and give the faults that they gave"
expect insmod "$policies/released-slru.ko"
expect insmod "$policies/released-api.ko"
"$PAGELAB" gen zipf --pages 100 --references 300 >"$scratch/zipf"
run "$PAGELAB" replay --exact "$scratch/zipf" --frames 10 --policy slru,api --json
expect_status 0
expect_equal "$(faults)" "184 223"
expect eventually rmmod released-slru
expect eventually rmmod released-api

begin "its recording replays to the faults that it gave, on a store that it made"
cp "$first/store" "$scratch"
run "$PAGELAB" replay --exact "$first/recording" --frames 64 --policy lru --json \
	--store "$scratch/store" --store-size "$(pages 256)"
expect_status 0
expect_equal "$(faults)" 95

finish
