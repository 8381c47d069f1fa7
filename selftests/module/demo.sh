#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The demo, and what trace-cmd and pagelab report make of its recording.

# shellcheck disable=SC2317 # cleanup and the conditions are called indirectly
# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"
# shellcheck source=selftests/lib/html.sh
. "$(dirname "$0")/../lib/html.sh"

all_need HIST_TRIGGERS

recording=$scratch/trace.dat
events=$scratch/events
page=$scratch/page.html
fault_event=/sys/kernel/tracing/events/pagelab/pagelab_fault
histogram=hist:keys=kind,latency_ns.log2:vals=latency_ns

cleanup()
{
	echo "!$histogram" >>"$fault_event/trigger"
	echo 0 >/sys/kernel/tracing/events/enable
	echo 1408 >/sys/kernel/tracing/buffer_size_kb
	echo 1 >/sys/kernel/tracing/tracing_on
}

begin "the demo prints its table and counters, and leaves no pool"
echo "$histogram" >>"$fault_event/trigger"
run scripts/record-demo "$recording" --phase 1
expect_status 0
expect_equal "$(grep -cE '^ +[1-5]s( \|( +[0-9]+){4}){3}$' "$stdout")" 5
expect grep -qE 'fault_zero +[1-9]' "$stdout"
expect_empty "$(compgen -G '/sys/kernel/debug/pagelab/demo-*')"

begin "trace-cmd report shows readable events"
trace-cmd report -N -i "$recording" >"$events"
expect grep -qE 'pagelab_fault: +pool=demo-[0-9]+ region=1 page=[0-9]+ kind=zero write=[01] latency_ns=[1-9]' "$events"
expect grep -qE 'pagelab_evict: .* dirty=[01] reason=(daemon|fault)$' "$events"
expect grep -qE 'pagelab_scan: .* free=[0-9]+ lotsfree=[1-9]' "$events"
expect grep -qE 'pagelab_working_set: .* working_set=[1-9]' "$events"
expect grep -qE 'pagelab_quota: .* quota=[1-9]' "$events"
expect grep -qE 'pagelab_pool: +pool=demo-[0-9]+ frames=1000 policy=two-handed allocation=pff$' "$events"
expect grep -qE 'region=3 true_working_set=[1-9]' "$events"
expect_equal "$(grep -cE 'FAILED TO PARSE|UNKNOWN|(kind|reason)=( |0x|$)' "$events")" 0

begin "a histogram trigger on latency_ns sees every fault"
expect_equal "$(awk '/latency_ns: ~ 2\^/ { faults += $(NF - 2); ns += $NF }
		     END { printf "%d %.0f", faults, ns }' $fault_event/hist)" \
	"$(awk -F latency_ns= 'NF > 1 { faults++; ns += $2 }
			       END { printf "%d %.0f", faults, ns }' "$events")"

begin "the report's counts and percentiles are those of the events"
run "$PAGELAB" report --text "$recording"
expect_status 0
expect_stdout_has "$(grep -c pagelab_fault: "$events") faults in"
expect_stdout_has "1000 frames, policy two-handed, allocation pff."
expect_equal "$(awk '$2 == "(beta)" { print $5, $7; exit }' "$stdout")" \
	"$(grep -c 'region=2 .*kind=zero' "$events") $(grep -c 'evict: .*region=2 ' "$events")"
expect_equal "$(awk '$1 == "zero" { print $2, $3, $4 }' "$stdout")" \
	"$(sed -n 's/.*kind=zero.*latency_ns=//p' "$events" | sort -n | awk '{ ns[NR] = $1 } END {
		median = ns[int((NR + 1) / 2)]
		if (median < 999950) printf "%d %.1f us", NR, median / 1e3
		else printf "%d %.1f ms", NR, median / 1e6 }')"
tail -n +3 "$stdout" >"$scratch/tables"

begin "a recording may come through a pipe"
run "$PAGELAB" report --text < <(cat "$recording")
expect_equal "$(tail -n +3 "$stdout")" "$(<"$scratch/tables")"

begin "--region and --pool narrow it"
run "$PAGELAB" report --text "$recording" --region 3
expect_equal "$(grep -oE '\([a-z]+\)' "$stdout" | sort -u)" "(gamma)"
run "$PAGELAB" report --text "$recording" --pool nowhere
expect_error 1 "no recorded event matches"

begin "the page has every picture"
run "$PAGELAB" report "$recording" -o "$page"
expect_status 0
expect test ! -s "$stderr"
expect_self_contained "$page"
expect_drawn "$page" "region 1 (alpha)" "true working set" estimate quota faults/s "time (seconds)" \
	"free frames" lotsfree desfree minfree "scan rate (pages/s)" page "faults in a cell" \
	zero "share of that kind (%)"

begin "a picture has a title, with the pool's size and policy"
pool=$(grep -m 1 -oP 'pool=\K\S+' "$events")
expect_drawn "$page" "Each region's working set, quota and fault rate" \
	"pool $pool: 1000 frames, policy two-handed, allocation pff"

begin "a recording that was cut short is refused"
size=$(stat -c %s "$recording")
for length in 100 $((size / 2)); do
	run "$PAGELAB" report --text < <(head -c $length "$recording")
	expect_error 1 "damaged or cut short"
done

finish
