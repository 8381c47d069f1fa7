#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What was written for, or by, an earlier release still works on the host.

# shellcheck source=selftests/lib/sim.sh
. "$(dirname "$0")/../lib/sim.sh"
# shellcheck source=selftests/lib/released.sh
. "$(dirname "$0")/../lib/released.sh"

first=$released/first

# expect_kept OLD NEW: each value in the JSON of OLD is in the same place in NEW.
expect_kept()
{
	# shellcheck disable=SC2016 # jq's variables
	expect jq -en --slurpfile old "$1" --slurpfile new "$2" '[$old | paths(type != "object" and
		type != "array") as $path | select($path[-1] != "seconds") |
		[getpath($path), ($new | getpath($path))] | .[0] == .[1] or
		(all(type == "number") and (.[0] / .[1] - 1 | fabs) < 1e-6)] | length > 100 and all' \
		>/dev/null
}

# has_row TEXT: a line of stdout starts so, apart from its spacing.
has_row()
{
	expect grep -qF -- "|$1" <(tr -s ' ' <"$stdout" | sed 's/^ */|/')
}

test_interface tools

begin "the first release's policies build, and give the faults that they gave"
run scripts/build-policy --output "$scratch" "$first"/*.c
expect_status 0
expect_empty "$(<"$stderr")"
"$PAGELAB" gen zipf --pages 100 --references 3000 >"$scratch/zipf"
simulate "$scratch/zipf" --frames 10,40 --policy slru,api,fifo --set slru.protected=50 \
	--plugin "$scratch/released-slru.so" --plugin "$scratch/released-api.so"
expect_results faults slru 1832 859
expect_results victims api "$(results victims fifo)"
expect_results policy_fallbacks api 0 0

begin "its recording opens whole"
run "$PAGELAB" convert "$first/recording"
expect_status 0
expect_same "$stdout" <(zstd -dc "$first/recording" | grep '^[0-9]')
expect_equal "$(wc -l <"$stdout")" 216

begin "simulating that gives the results that it gave, under the same keys"
run env -C "$first" "$(realpath "$(command -v "$PAGELAB")")" sim recording --frames 32,64 \
	--policy fifo,lru,opt --json
expect_kept "$first/sim.json" "$stdout"

begin "its results of sim and replay open in a report"
run "$PAGELAB" report --text "$first"/{sim,replay}.json
expect_status 0
for row in "fifo, sim 215 95" "lru, exact 215 95" "opt, sim 152 95"; do
	has_row "$row"
done

begin "so does its trace.dat"
run "$PAGELAB" report --text "$first/trace.dat"
expect_status 0
expect_stdout_has "80 faults in"
has_row "1 (pagelab) 0 0 40 40 64 40 40"
has_row "zero 40 25.1 us"
has_row "major 40 80.6 us"

begin "a report does not guess the size and policy, which that release did not record"
run "$PAGELAB" report "$first/trace.dat" --svg "$scratch/pictures"
expect_status 0
expect grep -qF '>pool lab<' "$scratch/pictures/fault-map.svg"
expect_equal "$(grep -cE '[0-9] frames|policy ' "$stdout")" 0

begin "the benchmark adds to its results, and keeps every figure"
jq --arg kernel "$(uname -r)" '.kernel = $kernel' "$first/bench.json" | tee "$scratch/old.json" \
	>"$scratch/bench.json"
run "$PAGELAB" bench simulator --quick --keep --json "$scratch/bench.json"
expect_status 0
expect_kept "$scratch/old.json" "$scratch/bench.json"
expect_equal "$(jq -r '.results[-1].part' "$scratch/bench.json")" simulator

finish
