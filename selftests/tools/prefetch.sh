#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Prefetchers in the simulator: what they find, what they waste, and those from outside.

# shellcheck source=selftests/lib/sim.sh
. "$(dirname "$0")/../lib/sim.sh"

top=$PWD plugins=$scratch/plugins
scripts/build-policy --output "$plugins" examples/successor.c selftests/policies/reckless.c
PAGELAB=$(realpath "$(command -v "$PAGELAB")")
cd "$scratch" || exit 1

# trace NAME SHAPE [OPTION]...: only a page that was written has to be read.
trace()
{
	"$PAGELAB" gen "${@:2}" --writes 1 >"$1"
}

trace sweep loop --pages 2048 --passes 2

begin "naming a prefetcher turns prefetch on, and cluster=1 turns it off in either order"
simulate sweep --frames 512
holds '.counters.prefetch_read == 0 and (has("prefetch_coverage") | not)'
for settings in prefetch=streams prefetch=sequential cluster=32; do
	simulate sweep --frames 512 --set $settings
	holds '.prefetch_coverage > 95 and .prefetch_accuracy > 95'
done
simulate sweep --frames 8 --set prefetch=streams
holds '.prefetch_coverage > 95'
for settings in "prefetch=streams cluster=1" "cluster=1 prefetch=streams" "prefetch=none cluster=8"; do
	simulate sweep --frames 512 --set "${settings% *}" --set "${settings#* }"
	holds '.counters.prefetch_read == 0 and .refaults == 2048'
done

begin "list shows the prefetchers, and a wrong name does"
run "$PAGELAB" list prefetchers --json --plugin "$plugins/successor.so"
gives .name "none sequential streams successor"
refused "none, sequential, streams" sim sweep --frames 8 --set prefetch=clock

while read -ra options; do
	begin "streams saves 85% of the faults of: ${options[*]}"
	trace walks streams --pages 4096 --passes 2 "${options[@]}"
	simulate walks --frames 1024 --set prefetch=streams
	holds '.refaults < 0.15 * 4096 and .reads < 1.1 * 4096'
done <<-EOF
	--streams 1 --stride 2
	--streams 1 --stride -7
	--streams 1 --stride 48
	--streams 1 --stride 64
	--streams 1 --stride 300
	--streams 16
	--streams 60
	--streams 32 --disorder 1
	--streams 16 --stride 1,2,-3,5,-1 --disorder 0.5
EOF

begin "a stride among untouched pages is found, however large"
for stride in 40 100 1000000; do
	awk -v stride=$stride '{ print $1 * stride, $2 }' sweep >strided
	simulate strided --frames 512 --set prefetch=streams
	holds '.prefetch_coverage > 95'
done

begin "pages that are far apart at random make no stride"
awk 'BEGIN { srand(1); for (n = 0; n < 2048; n++) page[n] = at += 1000 + int(rand() * 1000) }
     { print page[$1], $2 }' sweep >scattered
simulate scattered --frames 512 --set prefetch=streams
holds '.prefetch_coverage < 5'

begin "streams are followed through noise, and past pages that they leave out"
trace noise zipf --pages 2048 --alpha 0 --references 8192
trace walks streams --pages 4096 --passes 2 --streams 4 --stride 3
awk '{ print $1 + 4096, $2 }' noise | paste -d '\n' walks - >noisy
simulate noisy --frames 1024 --set prefetch=streams
holds '.counters.prefetch_used > 0.85 * 4096 and .prefetch_accuracy > 90'
awk 'NR <= 2048 || NR % 7 > 1' sweep >gappy
simulate gappy --frames 512 --set prefetch=streams
holds '.prefetch_coverage > 95'

for sizes in "4096 1024" "600 512" "256 64" "64 32"; do
	read -r pages frames <<<"$sizes"
	begin "random access to $pages pages in $frames frames reads at most 3% more, even after a sweep"
	for alpha in 0 0.9; do
		trace swept loop --pages "$pages" --passes 2
		trace random zipf --pages "$pages" --alpha $alpha --references 20000
		cat random >>swept
		simulate swept --frames "$frames"
		plain=$(pick .reads)
		simulate swept --frames "$frames" --set prefetch=streams
		holds ".reads <= $plain * 1.03"
	done
done

begin "it backs off from runs that end at once, and comes back for those that do not"
trace short loop --pages 16384 --passes 1
awk '{ for (n = 0; n < 3; n++) print 8 * $1 + n, $2 }' noise >>short
simulate short --frames 512 --set prefetch=streams
holds '.counters | .prefetch_read - .prefetch_used < 0.02 * .read'
used=$(pick .counters.prefetch_used)
cat short sweep >mended
simulate mended --frames 512 --set prefetch=streams
holds ".counters.prefetch_used > $used + 3000"

begin "a policy that keeps part of a loop still does while the rest is prefetched"
trace long loop --pages 1024 --passes 8
for allocation in global equal; do
	simulate long --frames 512 --policy lirs --allocation $allocation
	plain=$(pick .reads)
	simulate long --frames 512 --policy lirs --allocation $allocation --set prefetch=streams
	holds ".reads < $plain * 1.1"
done

begin "coverage and accuracy follow from the counters, in the table too"
simulate gappy --frames 512 --set prefetch=sequential
# shellcheck disable=SC2016
holds '.counters as $n | $n.prefetch_used < $n.prefetch_read and
	(.prefetch_coverage - 100 * $n.prefetch_used / ($n.prefetch_used + $n.fault_major) | fabs) < 0.1 and
	(.prefetch_accuracy - 100 * $n.prefetch_used / $n.prefetch_read | fabs) < 0.1'
accuracy=$(pick .prefetch_accuracy)
run "$PAGELAB" sim gappy --frames 512 --set prefetch=sequential
expect_stdout_has "coverage  accuracy"
expect_stdout_has " $accuracy"

begin "the example learns an order that has no stride"
awk 'BEGIN { for (n = 0; n < 20 * 1024; n++) print n * (n + 1) / 2 % 2048, "W" }' |
	awk 'NR <= 1024 { page[NR % 1024] = $0 } { print page[NR % 1024] }' >chase
simulate chase --frames 256 --plugin "$plugins/successor.so" --set prefetch=successor
holds '.prefetch_coverage > 85 and .prefetch_accuracy > 95'

begin "a prefetcher gets no more than its window"
# shellcheck disable=SC2016
sed 's/page + 1, 1, 1)/page + 1, 1, 1000)/; /^```c$/,/^```$/!d; /^```/d' "$top/docs/prefetch.md" >greedy.c
run "$top/scripts/build-policy" greedy.c
head -n 2049 sweep >once
simulate once --frames 512 --plugin greedy.so --set prefetch=next --set cluster=4
gives '.counters.prefetch_read, .reads' "3 4"

begin "a reckless one is survived"
simulate noise sweep --frames 64,512 --plugin "$plugins/reckless.so" --set prefetch=reckless \
	--set reserve=1
holds '.references == 8192 + 4096 and .counters.prefetch_read > 1000'

begin "a prefetcher whose name is taken, that has no fault(), or too much state, is refused"
sed 's/"successor"/"streams"/' "$top/examples/successor.c" >taken.c
sed '/^\t\.fault/d' "$top/examples/successor.c" >idle.c
sed 's/^#define PAGES.*/#define PAGES 4096/' "$top/examples/successor.c" >large.c
run "$top/scripts/build-policy" taken.c idle.c large.c
run "$PAGELAB" list --plugin large.so
expect_error 1 "at most 30 KiB"
run "$PAGELAB" list --plugin taken.so
expect_error 1 "there is a prefetcher called 'streams' already"
run "$PAGELAB" list --plugin idle.so
expect_error 1 "a prefetcher needs .description, .fault"

finish
