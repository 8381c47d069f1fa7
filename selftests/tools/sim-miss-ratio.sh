#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# allocation=miss-ratio in the simulator, against splits that are known to be the best.

# shellcheck source=selftests/lib/sim.sh
. "$(dirname "$0")/../lib/sim.sh"
cd "$scratch" || exit 1

length=40000

# trace NAME SHAPE [OPTION]...
trace()
{
	"$PAGELAB" gen "${@:2}" --references $length >"$1"
}

# share ARG...
share()
{
	simulate --frames 512 --policy "${policy-clock}" --allocation miss-ratio "$@"
}

# near_split FRAMES ARG...: it takes at most 1.1 of the refaults with that many for the first trace.
near_split()
{
	local fixed

	share "${@:2}" --allocation equal --region "1:min=$1,max=$1" --set trim=0
	fixed=$(results refaults)
	share "${@:2}"
	holds ".refaults <= 1.1 * $fixed"
}

trace zipf zipf --pages 2000
for pages in 150 250 350 470 700; do
	trace loop$pages loop --pages $pages
done

begin "it sees past a loop's cliff, from every use, from bits and from faults on watched pages"
near_split 350 loop350 zipf
holds '.regions[0].quota | . >= 350 and . <= 370'
near_split 350 loop350 zipf --sampled
near_split 350 loop350 zipf --sampled --set sampling=software
policy=two-handed near_split 350 loop350 zipf --sampled --set lend=0

begin "a loop that needs nearly all the frames outbids another region's hottest pages"
near_split 470 loop470 zipf

begin "a loop that can never fit gets next to nothing"
near_split 4 loop700 zipf
near_split 4 loop700 zipf --sampled

begin "unless the policy can keep a part of it"
policy=lirs near_split 360 loop700 zipf
holds '.regions[0].quota > 200'

begin "of three loops, the two that fit together do"
share loop150 loop470 loop250 --sampled
holds '.regions | .[0].refaults < 1000 and .[2].refaults < 1000'

begin "frames follow the need from one region to another"
head -n $((length / 2)) loop350 >busy
sed 's/.*/0/' busy >calm
cat busy calm >early
cat calm busy >late
share early late --sampled
holds '.regions | .[1].quota >= 350 and all(.refaults < 3500)'

begin "limits come first"
share loop350 zipf --region 2:min=200
holds '.regions[1].quota >= 470'
share loop350 zipf --region 1:max=300
holds '.regions[1].quota >= 470'
share loop350 zipf --region 2:max=100
holds '.regions[1].quota == 100 and .regions[0].refaults < 1000'

begin "among more regions than one plan takes, each loop comes to fit"
head -n 4000 calm >idle
"$PAGELAB" gen loop --pages 100 --references 4000 >needy
traces=()
for _ in 1 2 3 4; do
	traces+=(idle idle idle idle idle needy)
done
share "${traces[@]}" --set lend=0
holds '.refaults < 4 * 4000 / 2'

begin "pages that were freed are not asked frames for"
awk 'BEGIN { print "pagelab-trace 2" } { print $1, "W"; print "free", ($1 + 342) % 350 }' loop350 >churn
share churn zipf
holds '.regions[1].quota >= 470'

begin "reading the samples' bits changes nothing for the policy"
for allocation in equal miss-ratio; do
	simulate zipf --frames 300 --sampled --policy two-handed,lfu,s3fifo,adaptive --allocation $allocation
	results refaults >$allocation.refaults
done
expect_same miss-ratio.refaults equal.refaults

finish
