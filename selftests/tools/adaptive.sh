#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The adaptive policy's refaults on seeded shapes, when it sees only reference bits.

# shellcheck source=selftests/lib/sim.sh
. "$(dirname "$0")/../lib/sim.sh"

gen()
{
	"$PAGELAB" gen --seed 7 "$@"
}

loop()
{
	gen loop --pages 640 --passes "$1"
}

phases()
{
	gen phases --pages 448 --phase-length 3584 --phases "$1"
}

# expect_share PERCENT TRACE [OPTION]...: at most this much of the clock's refaults.
expect_share()
{
	local adaptive clock

	simulate --sampled --frames "${frames:-512}" --policy adaptive,clock "${@:2}"
	adaptive=$(results refaults adaptive) clock=$(results refaults clock)
	expect test "$clock" -gt 1000
	expect test $((100 * adaptive)) -le $(($1 * clock))
	expect_results policy_fallbacks adaptive 0
}

begin "it keeps most of a loop that is a little too large"
expect_share 25 <(loop 16)

begin "it keeps part of a loop that is longer than its memory of evicted pages"
expect_share 85 <(gen loop --pages 2560 --passes 6)

begin "it keeps a hot set beside a scan"
expect_share 60 <(gen scan --pages 2048 --hot-pages 384)

begin "it follows phases that each fit as well as the clock does"
expect_share 103 <(phases 12)

begin "it loses nothing where no page is likelier than another"
expect_share 103 <(gen zipf --pages 1024 --alpha 0 --references 20000)

begin "it learns that a sweep up and down wants the pages near the fault"
expect_share 88 <(for _ in {1..8}; do seq 0 767 && seq 767 -1 0; done)

begin "it learns that pages which were written are read once, and then are dead"
expect_share 92 <(seq 0 8191 | awk '{ print ($1 + 170) % 2048, "W"; print $1 % 2048, "R" }')

begin "it tells a popular page by its neighbours, though each is seldom used"
expect_share 63 <(awk 'BEGIN { for (x = 1; n++ < 60000;) {
	x = x * 48271 % 2147483647
	print n % 2 ? x % 448 : 1024 + x % 8192
} }')

begin "it prefers popular pages, and does not pay for fewer reads with more writes"
expect_share 88 <(gen zipf --pages 2048 --references 30000 --writes 0.3)
expect test "$(results writebacks adaptive)" -le "$(results writebacks clock)"

begin "it leaves recency when a loop starts"
expect_share 45 <(phases 4 && loop 20)

begin "it returns to recency when the loop ends"
expect_share 90 <(loop 4 && phases 24)

begin "each region learns for itself"
frames=1024 expect_share 50 <(loop 64) <(phases 12) --allocation equal --set lend=0

begin "pools of any size, and quotas that move, never need the core's fallback"
gen zipf --pages 3000 --references 8000 --writes 0.3 >"$scratch/zipf"
phases 4 >"$scratch/phases"
for allocation in global pff working-set; do
	simulate "$scratch/zipf" "$scratch/phases" --sampled --policy adaptive \
		--frames 8,31,96,97,200,1000 --allocation $allocation --set window=200
	expect_results policy_fallbacks adaptive 0 0 0 0 0 0
done

finish
