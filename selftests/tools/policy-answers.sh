#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The textbooks' worked examples, and one case for what sets each other policy apart.

# shellcheck source=selftests/lib/sim.sh
. "$(dirname "$0")/../lib/sim.sh"

# expect_faults REFERENCES FRAMES POLICY=FAULTS...
expect_faults()
{
	local answer names=("${@:3}")

	names=("${names[@]%=*}")
	simulate --refs "$1" --frames "$2" --policy "$(IFS=,; echo "${names[*]}")"
	for answer in "${@:3}"; do
		expect_results faults "${answer%=*}" "${answer#*=}"
	done
}

# expect_absent PAGES REFERENCES OPTION...: of the pages used, just these end up evicted.
expect_absent()
{
	local page faults absent=()

	simulate --refs "$2" "${@:3}"
	faults=$(results faults)
	for page in $(tr -d w <<<"$2" | tr ' ' '\n' | sort -u); do
		simulate --refs "$2 $page" "${@:3}"
		[[ $(results faults) == "$faults" ]] || absent+=("$page")
	done
	expect_equal "${absent[*]}" "$1"
}

# expect_label LABEL REFERENCES OPTION...: what --steps draws beside the last page in the end.
expect_label()
{
	run "$PAGELAB" sim --steps --json --refs "$2" "${@:3}"
	expect_equal "$(grep -oP "\| ${2##* } +\S+ \K[^ |]+" "$stderr" | tail -n 1)" "$1"
}

begin "the string that starts 7 0 1 2"
expect_faults "7 0 1 2 0 3 0 4 2 3 0 3 2 1 2 0 1 7 0 1" 3 fifo=15 lru=12 clock=14 opt=9

begin "lru can match opt"
expect_faults "A B C A B D A D B C B" 3 fifo=7 lru=5 opt=5

begin "a loop one page too long defeats fifo and lru, but not mru"
expect_faults "A B C D A B C D A B C D" 3 fifo=12 lru=12 opt=6 mru=6

begin "Belady's anomaly"
expect_faults "A B C D A B E A B C D E" 3 fifo=9 lru=10 opt=7
expect_faults "A B C D A B E A B C D E" 4 fifo=10 lru=8 opt=6

begin "clock-dirty spares the modified pages: it evicts C, then D"
expect_faults "A B C D C Aw D Bw E B Aw B C D" 4 fifo=9 opt=6 lru=7 clock=8 clock-dirty=7
expect_absent C "A B C D C Aw D Bw E" --frames 4 --policy clock-dirty
expect_absent D "A B C D C Aw D Bw E B Aw B C" --frames 4 --policy clock-dirty

begin "clock-dirty writes a page when it leaves, not when its mark is cleared"
simulate --refs "Aw B C" --frames 2 --policy clock-dirty
expect_results writebacks clock-dirty 0
simulate --refs "Aw B C D" --frames 2 --policy clock-dirty
expect_results writebacks clock-dirty 1

begin "with one frame, every policy takes 40 faults and 19 write-backs"
simulate --refs "$(printf 'i iw a x aw %.0s' {1..10})" --frames 1 --policy all
expect_none '.[] | select(.faults != 40 or .writebacks != 19)'

begin "the policies are all there"
expect_equal "$(results policy | tr ' ' '\n' | LC_ALL=C sort | xargs)" \
	"$( (basename -s .c module/policy/*.c; echo opt) | LC_ALL=C sort | xargs)"

begin "lfu and mfu go by counts, and ties go to the oldest"
expect_absent B "A A A B C C D" --frames 3 --policy lfu
expect_absent C "A B C C D" --frames 3 --policy mfu
expect_absent A "A B C C B A D" --frames 3 --policy lfu
expect_absent A "A B C C B A D" --frames 3 --policy mfu

begin "halving lets lfu forget a page that was busy once"
expect_absent B "A A A A A A B B B B C" --frames 2 --policy lfu
expect_absent A "A A A A A A B B B B C" --frames 2 --policy lfu --set lfu.halve=1

begin "nru takes its classes in order"
nru=(--frames 4 --policy nru --set period=5)
expect_absent D "Aw B Cw D D A B E" "${nru[@]}"
expect_absent "C D" "Aw B Cw D D A B Ew Fw" "${nru[@]}"
expect_absent B "Aw B Cw Dw E" "${nru[@]}"

begin "nth-chance writes a dirty page on the first sweep, and evicts it on the second"
expect_absent B "Aw B C" --frames 2 --policy nth-chance
simulate --refs "Aw B C" --frames 2 --policy nth-chance
expect_results writebacks nth-chance 1
expect_absent "A B" "Aw B C D" --frames 2 --policy nth-chance

begin "wsclock passes over the working set, and writes an old page that is dirty"
wsclock=(--frames 4 --policy wsclock --set window=4)
expect_absent "A C" "A B C D E B D E D E F" "${wsclock[@]}"
expect_absent "A C" "A Bw C D E D E D E D E F" "${wsclock[@]}"
simulate --refs "A Bw C D E D E D E D E F" "${wsclock[@]}"
expect_results writebacks wsclock 1
expect_absent "A B" "A Bw C D E D E D E D E F" --frames 4 --policy clock

begin "random repeats with its seed, and differs with another"
"$PAGELAB" gen zipf --pages 200 --references 5000 >"$scratch/zipf"
runs=()
for seed in 1 1 2; do
	simulate "$scratch/zipf" --frames 20,50,80 --policy random --set seed=$seed
	runs+=("$(results faults)")
done
expect_equal "${runs[0]}" "${runs[1]}"
expect test "${runs[0]}" != "${runs[2]}"

# With even odds the share m that faults solves m = 1 - (49/50)^(60 m), which is 0.32.
begin "random favours no page"
"$PAGELAB" gen loop --pages 60 --passes 300 >"$scratch/loop"
simulate "$scratch/loop" --frames 50 --policy random
expect_none '.[] | select(.faults / .references | . < 0.28 or . > 0.34)'

begin "the modern policies keep a hot set through a scan that flushes lru"
"$PAGELAB" gen scan --pages 5000 --passes 1 --hot-pages 70 --hot-references 1 >"$scratch/scan"
simulate "$scratch/scan" --frames 100 --policy lru,arc,lirs,clock-pro,s3fifo,sieve
expect_none '.[] | select(if .policy == "lru" then .refaults < 1500 else .refaults > 300 end)'

begin "lirs and clock-pro keep most of a loop that does not fit"
"$PAGELAB" gen loop --pages 120 --passes 50 >"$scratch/loop"
simulate "$scratch/loop" --frames 100 --policy lirs,clock-pro
expect_none '.[] | select(.faults > .references / 3)'

fresh=(--set linux-lru.stale=0)

begin "the models of Linux condemn a batch at once, and a use does not save a page of it"
for policy in linux-lru linux-mglru; do
	expect_label out "1 2 3 4 5 2" --frames 4 --policy $policy
	expect_absent "1 2" "1 2 3 4 5 2 6" --frames 4 --policy $policy
done
expect_absent "1 3" "1 2 3 4 5 2 6" --frames 4 --policy clock

begin "linux-lru activates a page that it finds in use twice running, and a scan then passes it by"
expect_label in+ "A B C D B" --frames 3 --policy linux-lru
expect_label act+ "A B C D B E B" --frames 3 --policy linux-lru
expect_absent "A C D E F" "A B C D B E F G H" --frames 3 --policy linux-lru
expect_absent "A B C D E" "A B C D B E F G H" --frames 3 --policy clock

# C and D are active.  E comes back at a distance of three, and F at one of two.
begin "linux-lru activates a refault whose distance is within the size of the active list"
expect_label in "A B C D E F C D G H E" --frames 5 --policy linux-lru "${fresh[@]}"
expect_label act "A B C D E F C D G H E F" --frames 5 --policy linux-lru "${fresh[@]}"

# 800 pages are active and idle while a scan goes by, and are then used from the youngest down.
begin "linux-lru leaves half the frames to the active list, unless its statistics are stale"
{ seq 0 1000; seq 101 900; seq 2000 3999; seq 900 -1 101; } >"$scratch/idle"
simulate "$scratch/idle" --frames 1000 --policy linux-lru "${fresh[@]}"
holds '.refaults >= 300 and .refaults <= 364'
simulate "$scratch/idle" --frames 1000 --policy linux-lru --set linux-lru.stale=10000
holds '.refaults == 0'

begin "linux-mglru ages twice before its first eviction, and a fault joins the youngest generation"
expect_label g3 "1 2 3 4 2" --frames 3 --policy linux-mglru
expect_label g5 "1 2 3 4 1" --frames 3 --policy linux-mglru

# Finding 2 in use, it takes the bit of 4 too, which then has no second chance.
begin "linux-mglru looks around a page that is in use"
expect_absent "1 3 4" "1 2 3 4 2 5 6" --frames 3 --policy linux-mglru
expect_absent "1 2 3" "1 2 3 4 2 5 6" --frames 3 --policy clock

finish
