#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# sim --curve, exact and sampled.

# shellcheck source=selftests/lib/sim.sh
. "$(dirname "$0")/../lib/sim.sh"
# shellcheck source=selftests/lib/edits.sh
. "$(dirname "$0")/../lib/edits.sh"
cd "$scratch" || exit 1

BELADY="A B C D A B E A B C D E"

# expect_near TRACE: at 100 sizes, the sampled curve is within 0.01 of the exact one, but not it.
expect_near()
{
	local sizes exact

	sizes=$(seq -s, 1 3000 300000)
	simulate "$1" --curve --frames "$sizes"
	exact=$(over_results -c 'map(.miss_ratio)')
	simulate "$1" --curve --shards --frames "$sizes"
	expect_none "[map(.miss_ratio), $exact] | transpose | map(.[0] - .[1] | fabs) | max |
		select(. > 0.01 or . == 0)"
}

begin "the curve has the textbook's answers, up to the size that is enough"
simulate --refs "$BELADY" --curve
gives '"\(.frames):\(.faults)"' "1:12 2:12 3:10 4:8 5:5"
holds '.policy == "lru" and .mode == "curve" and .compulsory_misses == 5 and
	.refaults == .faults - 5 and (.miss_ratio * 12 | round) == .faults'
run "$PAGELAB" sim --refs "$BELADY" --curve --csv
expect_equal "$(csv_columns frames faults miss_ratio | sed -n 3p)" "3,10,0.833333333"
run "$PAGELAB" sim --refs "$BELADY" --curve --memory-time 1us --fault-time 4us
has_row "lru on 12 references: 5 frames leave only the 5 compulsory misses"
has_row "4 8 0.6667 3 us"

begin "a trace that reuses nothing has a curve of one size"
simulate --curve < <(seq 100)
gives '.frames, .faults' "1 100"

"$PAGELAB" gen zipf --pages 90 --alpha 0.6 --references 3000 --writes 0.3 >plain
add_edits 3 <plain >freeing
add_edits 7 copies <plain >copying
{ cat freeing && seq -f 'free %g' 0 2 90 && cat plain; } >emptied
for trace in plain freeing copying emptied; do
	begin "$trace: both curves are lru's at every size"
	simulate "$trace" --policy lru --frames 1-92
	faults=$(results faults)
	simulate "$trace" --curve --frames 1-92
	gives .faults "$faults"
	simulate --curve --shards --frames 1-92 < <(gzip <"$trace")
	gives .faults "$faults"
done

begin "sampling keeps no names, but tells the same ones apart"
simulate --refs "cat dog Cat act tac DOG" --curve --shards
gives .faults "6 5 5 4"
simulate --curve --shards --column key < <(printf '%s\n' time,key 1,cat 2,Cat 3,cat)
gives .faults "3 2"

begin "refaults are lru's, and left out where copies hide them"
simulate freeing --policy lru --frames 5,50
refaults=$(results refaults)
simulate freeing --curve --frames 5,50
gives .refaults "$refaults"
simulate copying --curve --frames 5
holds 'has("refaults") | not'

begin "sizes come in the order given, also in bytes and past the curve's end"
simulate --refs "0 18446744073709551615 0" --curve --policy lru --frames 2147483648,1 --memory 8K
gives '.frames, .faults' "2147483648 2 1 3 2 2"

begin "a long table has round sizes, and CSV has all"
"$PAGELAB" gen loop --pages 100 >short-loop
run "$PAGELAB" sim short-loop --curve
expect_equal "$(awk '/^ *[0-9]/ { print $1 }' "$stdout" | xargs)" "1 2 3 4 6 8 12 16 24 32 48 64 96 100"
run "$PAGELAB" sim short-loop --curve --csv
expect_same <(csv_columns frames) <(seq 100)

begin "sampling finds a long loop's cliff to the frame"
"$PAGELAB" gen loop --pages 400003 --passes 2 >long-loop
simulate long-loop --curve --shards --frames 400002,400003
gives '.miss_ratio * 1000 | round' "1000 500"
run "$PAGELAB" sim long-loop --curve --shards
expect_stdout_has "estimated: 400003 frames"

begin "sampling is close on a skewed trace"
"$PAGELAB" gen zipf --pages 400000 --alpha 0.8 --references 600000 >skewed
expect_near skewed

begin "sampling is close when pages are freed in bulk"
{
	echo pagelab-trace 2
	seq 250000
	seq -f 'free %g' 100001 200000
	seq 300001 400000
	"$PAGELAB" gen zipf --pages 100000 --alpha 0 --references 200000
} >bulk
expect_near bulk

begin "a bad trace gives no curve"
run "$PAGELAB" sim --curve --format plain < <(printf '1\n2\n3 4 x!\n')
expect_error 1 "standard input:3"
expect test ! -s "$stdout"

begin "wrong usage is explained"
refused "for lru alone; for opt," sim plain --curve --policy lru,opt
refused "give --curve --shards" sim plain --curve --sampled
refused "one trace at a time" sim plain plain --curve
refused "cluster=8 does not go with it" sim plain --curve --set cluster=8
refused "allocation=equal does not go with it" sim plain --shards --allocation equal
for option in --steps --window=3 --jobs=2; do
	refused "${option%=*} does not go with it" sim plain --curve "$option"
done

finish
