#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The policies take short cuts to avoid scanning.  Their naive models must agree.

# shellcheck source=selftests/lib/sim.sh
. "$(dirname "$0")/../lib/sim.sh"

sizes=2,3,5,8,13
trace=$scratch/trace
{
	"$PAGELAB" gen zipf --pages 20 --alpha 0.5 --references 800 --writes 0.3
	"$PAGELAB" gen phases --pages 10 --sets 2 --phase-length 60 --references 600 --writes 0.1
	"$PAGELAB" gen scan --pages 14 --hot-pages 6 --references 600 --writes 0.5
} >"$trace"

# match_models: reads a policy and its settings from each line.
match_models()
{
	local policy settings setting options

	while read -r policy settings; do
		begin "$policy${settings:+ with $settings} matches its model, in $sizes frames"
		options=()
		for setting in $settings; do
			options+=(--set "$setting")
		done
		simulate "$trace" --frames "$sizes" --policy "$policy" "${options[@]}"
		expect_equal "$(results faults); $(results writebacks)" \
			"$(/usr/bin/python3 -IS selftests/policies/models.py "$trace" "$policy" "$sizes" "$settings")"
	done
}

match_models <<'CASES'
aging
aging period=1
aging period=7
arc
clock
clock-dirty
lfu
lfu lfu.halve=3 period=10
linux-lru
linux-lru linux-lru.stale=0
linux-mglru
lirs lirs.ghosts=1000
lirs lirs.ghosts=1000 lirs.hir=40
mfu
mru
nru
nru period=30
nth-chance
nth-chance nth-chance.clean=2 nth-chance.dirty=5
second-chance-list second-chance-list.mapped=3
sieve
CASES

# Linux's batches and page tables need more room.
sizes=70,400
{
	"$PAGELAB" gen loop --pages 1100 --passes 1
	"$PAGELAB" gen zipf --pages 1100 --alpha 0.7 --references 4000 --writes 0.3
	"$PAGELAB" gen phases --pages 300 --sets 3 --phase-length 1000 --references 4000
} >"$trace"
match_models <<'CASES'
linux-lru linux-lru.stale=0
linux-lru linux-lru.stale=300
linux-mglru
CASES

finish
