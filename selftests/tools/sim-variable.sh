#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2016 # jq's variables
# The variable-space policies: ws, pff and vmin.

# shellcheck source=selftests/lib/sim.sh
. "$(dirname "$0")/../lib/sim.sh"
# shellcheck source=selftests/lib/edits.sh
. "$(dirname "$0")/../lib/edits.sh"

model=$(realpath "$(dirname "$0")/../policies/variable.py")
cd "$scratch" || exit 1

TEXTBOOK="e d a c c d b c e c e a d"
SPACE_TIME='(.mean_resident * .references | round)'
windows=1,2,3,7,20,60

{
	"$PAGELAB" gen zipf --pages 30 --references 300 --writes 0.3
	"$PAGELAB" gen phases --pages 6 --phase-length 70 --references 400 --writes 0.1
	"$PAGELAB" gen loop --pages 7 --references 50 --writes 0.5
} >plain
add_edits 5 copies <plain >edited

# The sizes after each reference are, for ws, 1 2 3 4 3 3 3 3 4 3 2 3 4,
# and for vmin, 1 1 2 2 2 2 2 1 2 2 1 1 1.
begin "ws and vmin give the answers worked by hand"
simulate --refs "$TEXTBOOK" --policy ws,vmin --window 4
gives ".faults, .frames, $SPACE_TIME" "8 4 38 8 2 20"
holds '.window == 4 and .refaults == 3 and .mode == "sim"'

# 1 2 3 4 4 4 3 3 4 4 4 3 4: the faults on b and on a come 3 after the one before.
begin "pff shrinks only at a fault that comes more than a window after the last"
simulate --refs "$TEXTBOOK" --policy pff --window 2,3
gives ".faults, .frames, $SPACE_TIME" "8 4 43 5 5 53"

for trace in plain edited; do
	begin "$trace: each matches its model"
	simulate "$trace" --policy ws,pff,vmin --window $windows
	gives ".faults, .writebacks, .reads, .frames, $SPACE_TIME" \
		"$(/usr/bin/python3 -IS "$model" "$trace" ws,pff,vmin $windows)"

	begin "$trace: vmin has the faults of ws, in no more memory"
	expect_equal "$(results faults vmin)" "$(results faults ws)"
	expect_none 'group_by(.window)[] | INDEX(.policy) |
		select(.vmin.mean_resident > .ws.mean_resident)'

	begin "$trace: a longer window never gives ws more faults, or less memory"
	expect_none 'map(select(.policy == "ws")) | map(-.faults), map(.mean_resident) |
		select(. != sort)'

	begin "$trace: nothing costs less than vmin, if a fault costs as much as a frame for a window"
	simulate "$trace" --policy all --window $windows --frames 1,2,4,8,16
	expect_equal "$(results window vmin)" "${windows//,/ }"
	expect_none "(.[] | select(.policy == \"vmin\")) as \$best |
		def cost: .faults * \$best.window + $SPACE_TIME; .[] | select(cost < (\$best | cost))"

	begin "$trace: ws with a window of 1 is the core with one frame"
	simulate "$trace" --policy ws,lru --window 1 --frames 1
	expect_none 'map({ faults, refaults, writebacks, reads, mean_resident }) |
		select(length != 2 or .[0] != .[1])'
done

begin "a pool's mean resident size counts the frames in use"
simulate --frames 2,9 --policy fifo < <(printf '%s\n' 'pagelab-trace 2' 1 2 3 'free 2' 'free 3' 4)
gives '.mean_resident * 4' "6 8"

begin "both kinds share a table, in the order given, and only pools are compared with opt"
both=(--refs "$TEXTBOOK" --policy "lru,ws,opt" --frames 3 --window "4,1-2")
run "$PAGELAB" sim "${both[@]}"
has_row "policy window frames mean resident faults rate writebacks reads over opt compulsory capacity policy misses"
has_row "lru - 3 2.77 8 61.54% 0 0 +14.3% 5 2 1"
has_row "ws 4 4 2.92 8 61.54% 0 0 - - - -"
simulate "${both[@]}"
gives '"\(.policy):\(.window):\(.policy_misses)"' "lru:null:1 ws:4:null ws:1:null ws:2:null opt:null:0"
run "$PAGELAB" sim "${both[@]}" --csv
expect_equal "$(csv_columns policy window mean_resident policy_misses | head -n 2 | xargs)" \
	"lru,,2.769231,1 ws,4,2.923077,"

begin "without --window, the setting is the window"
simulate plain --policy ws --set window=7
gives .window 7
simulate plain --policy ws
gives .window 1000

begin "--steps draws pages that leave without a fault, and counts them once"
run "$PAGELAB" sim --refs "a bw c c c a" --policy ws,pff --window 2 --steps
has_row "3 c | c | b dirty | fault a"
has_row "4 c | c | . | hit b (1 written)"
has_row "6 a | a | b dirty | c | hit"
has_row "ws 2 2 1.50 4 66.67% 1 0"
run "$PAGELAB" sim --policy ws --window 300 --steps < <(seq 400)
expect_error 2 "at most 256 frames, and ws takes 300"

begin "list shows them apart from the policies that a pool can have"
run "$PAGELAB" list policies --json
gives 'select(.kind == "variable-space policy").name' "ws pff vmin"

begin "wrong usage is explained"
refused "give a --window, not a size" sim plain --policy ws --frames 3
refused "--frames or --memory" sim plain --policy ws,lru --window 3
refused "--window is for the policies" sim plain --frames 3 --window 3
refused "--window takes a whole number from 1" sim plain --policy ws --window 0
refused "one trace at a time" sim plain plain --policy pff
refused "do not go with --sampled" sim plain --policy ws --sampled
refused "cluster=8 does nothing here" sim plain --policy vmin --set cluster=8
refused "window=5 does nothing here" sim plain --policy vmin --set window=5 --window 4

begin "replay refuses them, and says why"
refused "vmin needs to know the future" replay plain --frames 8 --policy lru,vmin --exact
refused "or --allocation working-set" replay plain --policy ws
refused "or --allocation pff" replay plain --frames 8 --policy pff

begin "so do the commands that make a pool for programs"
refused "ws takes any number of frames" run --memory 1M --policy ws -- true
refused "vmin needs to know the future" pool create mine --frames 8 --set policy=vmin
refused "or --allocation pff" compare --memory 1M --policy clock,pff -- true

finish
