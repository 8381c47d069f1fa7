#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What "pagelab compare" refuses without the module, and what report makes of its results.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/lib/html.sh
. "$(dirname "$0")/../lib/html.sh"

sample=$PWD/selftests/released/later/compare.json
cd "$scratch" || exit 1

# refuses MESSAGE OPTION...
refuses()
{
	run "$PAGELAB" compare "${@:2}"
	expect_error 2 "$1"
}

# result POLICY FRAMES SECONDS [MORE]
result()
{
	echo "{\"policy\":\"$1\",\"frames\":$2,\"seconds\":$3,\"reads\":70,\"writebacks\":80${4:+,$4}}"
}

begin "wrong usage is refused"
refuses "give a command" --memory 50%
refuses "give a command" --json --
refuses "a share in --memory" --memory 8M,0% -- true
refuses "a share in --memory" --memory half% -- true
refuses "--memory takes a size" --memory 50%, -- true
refuses "--frames takes a whole number" --frames 50% -- true
refuses "names clock twice" --policy clock,linux --policy clock -- true
refuses "the module's model of it is linux-lru-model" --policy linux,linux-lru -- true
refuses "Linux takes no settings" --policy clock,linux-lru --set linux-lru.stale=0 -- true
refuses "--policy takes names" --policy clock, -- true
refuses "--repeats takes" --repeats 0 -- true
refuses "with --policy, not with --set" --set policy=lru -- true
refuses "Linux takes no settings" --policy linux --set cluster=1 -- true
run "$PAGELAB" compare --json missing/out.json -- true
expect_error 1 "cannot write missing/out.json"

begin "report ranks each size, keeps commands apart, and says what failed"
{
	result clock 64 2.5 '"command":["a","<b>"],"stall_ns":15e8,"runs":[{"seconds":2},{"seconds":3}]'
	result linux 64 1.25 '"command":["a","<b>"],"stall_ns":null,"same_output":false'
	result linux 32 null '"command":["a","<b>"],"failure":"killed: out of memory"'
	result fifo 64 9
} >results.json
run "$PAGELAB" report --text results.json
expect_stdout "Policies compared on a <b>" \
	"No figures for linux with 32 frames: killed: out of memory." "" \
	"With 64 frames, the fastest first" \
	"  policy                            seconds  pages read  pages written  seconds stalled" \
	"  linux (other output)                 1.25          70             80                -" \
	"  clock                 2.50 (2.00 to 3.00)          70             80             1.50" "" \
	"Policies compared" "" \
	"With 64 frames, the fastest first" \
	"  policy  seconds  pages read  pages written  seconds stalled" \
	"  fifo       9.00          70             80                -"
run "$PAGELAB" report results.json -o bars.html
expect_self_contained bars.html
expect_drawn bars.html clock linux "seconds with 64 frames" "pages written with 64 frames"

begin "results that compare has written are drawn against memory size"
run "$PAGELAB" report "$sample" -o curves.html --svg pictures
expect_status 0
expect_equal "$(echo pictures/*)" "$(echo pictures/compare-{reads,time,writes}.svg)"
expect_drawn curves.html clock linux seconds "pages read" "memory (frames)"

begin "a time that is none is refused"
for seconds in -1 null '"2"'; do
	run "$PAGELAB" report < <(result clock 64 "$seconds")
	expect_error 1 '"seconds" must be a number'
done

finish
