#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Policies from outside the tree, in the simulator: the tutorial's, and a mistaken one.

# shellcheck source=selftests/lib/sim.sh
. "$(dirname "$0")/../lib/sim.sh"

plugins="$scratch/my policies"
"$PAGELAB" gen zipf --pages 100 --references 3000 --writes 0.3 >"$scratch/zipf"

begin "a policy's one file builds without a warning"
run scripts/build-policy --output "$plugins" examples/slru.c selftests/policies/mistaken.c
expect_status 0
expect_empty "$(<"$stderr")"
run "$PAGELAB" list policies --plugin "$plugins/slru.so"
expect_stdout_has slru

begin "a copy of clock.c under another name is the clock"
sed 's/"clock"/"mine"/' module/policy/clock.c >"$plugins/mine.c"
run scripts/build-policy --output "$plugins" "$plugins/mine.c"
simulate --plugin "$plugins/mine.so" "$scratch/zipf" --frames 3,30 --policy mine,clock
expect_results faults mine "$(results faults clock)"

begin "a copy that keeps its name is refused"
run scripts/build-policy --output "$plugins" module/policy/clock.c
run "$PAGELAB" sim --plugin "$plugins/clock.so" "$scratch/zipf" --frames 3
expect test "$status" -ne 0
expect_stderr_has clock

begin "the example keeps a hot set through a scan"
"$PAGELAB" gen scan --pages 5000 --passes 1 --hot-pages 70 --hot-references 1 >"$scratch/scan"
simulate --plugin "$plugins/slru.so" "$scratch/scan" --frames 100 --policy slru,lru
expect test $((10 * $(results refaults slru))) -lt "$(results refaults lru)"

begin "the example's setting works: with nothing protected it is lru"
simulate --plugin "$plugins/slru.so" "$scratch/zipf" --frames 1,5,40 --policy slru,lru \
	--set slru.protected=0
expect_results faults slru "$(results faults lru)"

mistaken=(--plugin "$plugins/mistaken.so" --policy mistaken)

begin "a policy that makes no mistake is obeyed"
simulate "$scratch/zipf" --frames 1,10 "${mistaken[@]}" --policy fifo
expect_results faults mistaken "$(results faults fifo)"
expect_results policy_fallbacks mistaken 0 0

mistake=0
for victim in nothing "a list's head" "a wild pointer" "a page that it gave up" "a ghost" \
	"another region's page"; do
	begin "a policy that names $victim is overruled, and counted"
	mistake=$((mistake + 1))
	simulate "$scratch"/{zipf,zipf} --frames 2,20 --allocation equal "${mistaken[@]}" \
		--set mistaken.mistake=$mistake
	expect_none '.[] | select(.references != 6000 or (.counters.policy_fallbacks > 0 | not) or
		.faults - .counters.evicted != .frames)'
done

begin "every fault that finds the pool full is counted, and a clock stands in"
simulate --refs "A B C A B D A D B C B" --frames 3 "${mistaken[@]}" --set mistaken.mistake=1
expect_results policy_fallbacks mistaken $(($(results faults) - 3))

finish
