#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pagelab replay, on real memory.
# shellcheck disable=SC2317  # "expect" calls the functions that it is given

# shellcheck source=selftests/lib/guest.sh
. "$(dirname "$0")/../lib/guest.sh"
# shellcheck source=selftests/lib/sim.sh
. "$(dirname "$0")/../lib/sim.sh"
# shellcheck source=selftests/lib/edits.sh
. "$(dirname "$0")/../lib/edits.sh"
cd "$scratch" || exit 1

cleanup()
{
	"$PAGELAB" pool remove replay-test 2>/dev/null
}

# counter_above NAME N: in the pool replay-test.
counter_above()
{
	awk -v name="$1" -v least="$2" '$1 == name { exit !($2 > least) }' "$debugfs/replay-test/stat"
}

no_regions()
{
	! counter_above regions 0
}

"$PAGELAB" gen loop --pages 200 --passes 3 --writes 1 >cycle
"$PAGELAB" gen zipf --pages 300 --references 2000 --writes 0.5 >skewed

begin "a trace that fits faults once for each page"
run "$PAGELAB" replay cycle --memory 4M --json
holds '.faults == 200 and .refaults == 0 and .writebacks == 0 and .references == 600'
holds '.frames == 1024 and .mode == "replay" and .allocation == "pff" and .seconds > 0'

begin "--memory gives as many frames as in sim, and says when they are of another size"
run "$PAGELAB" replay --refs "0 1" --page-size 1K --memory 64K --json
holds '.frames == 64 and .page_size == 1024'
expect_stderr_has "pages, of 1024 bytes; here each takes a frame of $page_size"

begin "each policy and size gets a pool of its own, which then goes"
run "$PAGELAB" replay cycle --frames 16,64 --policy fifo,lru --set cluster=1 --json
gives '"\(.policy):\(.frames)"' "fifo:16 fifo:64 lru:16 lru:64"
holds '.faults - .refaults == 200 and .reads == .refaults and .writebacks > 400'
expect eventually no_pool 'replay-[0-9c]*'

begin "several traces share a pool, and their counts add up"
run "$PAGELAB" replay cycle skewed --frames 64 --json
holds '.references == 2600 and .faults == ([.regions[].faults] | add)'
holds '.regions | map(.trace) == ["cycle", "skewed"] and all(.refaults > 0)'

begin "freed pages come back as zeros, and copies have their data"
add_edits 5 <skewed >freeing
run "$PAGELAB" sim freeing --frames 1024 --json
first_uses=$(results faults)
run "$PAGELAB" replay freeing --frames 32 --json
holds ".faults - .refaults == $first_uses and .counters.discarded > 200"
add_edits 5 copies <skewed >copying
run "$PAGELAB" replay copying --frames 32 --json
holds '.reads > 100'

begin "a region's maximum holds though frames are free"
run "$PAGELAB" replay cycle cycle --frames 1024 --region 2:max=20 --json
holds '.regions[0].writebacks == 0 and .regions[1].writebacks > 400'

begin "files and block devices serve as stores, run after run"
run "$PAGELAB" replay skewed --frames 32,48 --store swap --store-size "$(pages 1024)" --json
holds '.reads > 100'
expect test ! -e swap
run "$PAGELAB" replay skewed --frames 32,48 --store /dev/vda --force --json
holds '.reads > 100'

begin "a full store is explained"
run "$PAGELAB" replay cycle --frames 16 --store-size "$(pages 32)" --set fault_timeout=200
expect_error 1 "the store is full"

begin "--exact draws the textbook's table"
run "$PAGELAB" replay --exact --refs "A Bw C A D" --frames 2 --policy fifo --steps
expect_status 0
expect_equal "$(grep '^ *[0-9] .*|' "$stdout" | tr -d '|' | xargs)" \
	"1 A A . fault 2 Bw A B fault 3 C C B fault A 4 A C A fault B (1 written) 5 D D A fault C"

begin "wrong names and values are refused before any run"
run "$PAGELAB" replay cycle --frames 16 --policy lru,lur
expect_error 2 "policy cannot be 'lur'"
run "$PAGELAB" replay cycle --frames 16 --set lend=2
expect_error 2 "lend cannot be '2'"
run "$PAGELAB" replay cycle cycle --frames 16 --region 2:min=99
expect_error 1 "min cannot be 99"
run "$PAGELAB" replay cycle --pool nowhere
expect_error 1 "there is no pool 'nowhere'"
expect eventually no_pool 'replay-[0-9c]*'

begin "--pool counts only its own regions"
"$PAGELAB" pool create replay-test --frames 1024 --policy sieve
for _ in 1 2; do
	run "$PAGELAB" replay cycle --pool replay-test --json
	holds '.faults == 200 and .policy == "sieve" and .frames == 1024'
done
expect counter_above fault_zero 399
cleanup

"$PAGELAB" pool create replay-test --frames 16 --store /dev/vda --store-size "$(pages 256)" --force
"$PAGELAB" gen loop --pages 200 --passes 1000 --writes 0.1 >long

begin "killing the command ends its processes"
"$PAGELAB" replay long long --pool replay-test &>/dev/null &
expect eventually counter_above fault_major 0
kill $!
wait $!
expect eventually no_regions
cleanup

begin "a store that changes behind the pool's back is caught"
"$PAGELAB" pool create replay-test --frames 16 --store swap --store-size "$(pages 256)"
"$PAGELAB" replay long --pool replay-test >"$stdout" 2>"$stderr" &
replay=$!
expect eventually counter_above written 200
dd if=/dev/urandom of=swap bs="$(pages 16)" count=16 conv=notrunc,fsync status=none
wait $replay
status=$?
expect_error 1 "long: wrong data in page"

finish
