#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The commands sim and list, and what replay does without the module.

# shellcheck source=selftests/lib/sim.sh
. "$(dirname "$0")/../lib/sim.sh"
cd "$scratch" || exit 1

BELADY="A B C D A B E A B C D E"

"$PAGELAB" gen zipf --pages 400 --references 8000 --writes 0.3 >skewed

begin "JSON has a line for each policy and size, in the order given"
simulate --refs "$BELADY" --frames 4,3 --policy lru,fifo
gives '"\(.policy):\(.frames):\(.faults)"' "lru:4:8 lru:3:10 fifo:4:10 fifo:3:9"
holds '.references == 12 and .pages == 5 and .refaults == .faults - 5 and .seconds >= 0'
holds '.mode == "sim" and .allocation == "global" and (has("opt_ratio") | not)'

begin "only dirty pages are written and read back, with no final flush"
simulate --refs "1w 2 3 1 2 3w" --frames 1
gives '.faults, .writebacks, .reads' "6 1 1"

begin "the table compares each policy with opt"
run "$PAGELAB" sim --refs "$BELADY" --frames 3 --policy lru,opt
has_row "12 references to 5 pages"
has_row "policy frames faults rate writebacks reads over opt compulsory capacity policy misses"
has_row "lru 3 10 83.33% 0 0 +42.9% 5 2 3"

begin "the classes of miss add up"
simulate skewed --frames 20,100 --policy all
holds '.compulsory_misses == .pages and .policy_misses >= 0 and .opt_ratio >= 1'
holds '.compulsory_misses + .capacity_misses + .policy_misses == .faults'

begin "CSV has the same values as JSON"
simulate skewed --frames 20,100 --policy clock,opt
expected=$(pick '"\(.policy),\(.frames),\(.faults),\(.writebacks),\(.victims)"')
run "$PAGELAB" sim skewed --frames 20,100 --policy clock,opt --csv
expect_equal "$(cut -d, -f1,2,4,6,12 "$stdout" | xargs)" \
	"policy,frames,faults,writebacks,victims $expected"

begin "the effective access time is the textbook's"
yes 1 | head -n 1000 >thousand
run "$PAGELAB" sim thousand --frames 1 --memory-time 200ns --fault-time 8ms
expect_stdout_has "8.2 us"
simulate - --frames 1 --memory-time 50ns --fault-time 10ms < <(yes 1 | head -n 100000)
gives '.access_time_ns | round' 150

begin "Belady's anomaly is pointed out, and only where it is"
run "$PAGELAB" sim --refs "$BELADY" --frames 5,4,1-3 --policy fifo,lru
expect_equal "$(grep Belady "$stdout")" \
	"Belady's anomaly: fifo has 9 faults with 3 frames, but 10 with 4"
simulate --refs "$BELADY" --frames 3-5 --policy fifo
gives .belady_anomaly "false true false"
expect_stderr_has "Belady's anomaly"

begin "--steps draws frames, bits, the hand and the victim"
run "$PAGELAB" sim --refs "A Bw C B D A" --frames 3 --policy clock --steps
has_row "1 A | A r- < | . | . | fault"
has_row "4 B | A r- < | B rd | C r- | hit"
has_row "5 D | D r- | B -d < | C -- | fault A"
has_row "6 A | D r- | A r- | C -- < | fault B (1 written)"

begin "--steps names pages as the traces do, and leaves JSON alone"
simulate --refs "900 70000000000" --refs "x y" --frames 2 --policy fifo --steps
gives .faults 4
expect_stderr_has "| 1:70000000000 r-"
expect grep -q 'fault  *2:x$' "$stderr"

begin "--steps draws every policy, over more than one block of rows"
head -n 1001 skewed >start
run "$PAGELAB" sim start --frames 5 --policy all --steps
policies=$("$PAGELAB" list policies --json | grep -c '"kind":"policy"')
expect test "$policies" -gt 20
expect_equal "$(grep -c '^1001 .*|' "$stdout") $(grep -c ' with 5 frames (' "$stdout")" \
	"$policies $policies"
expect_status 0

begin "the digest tells different victims apart"
simulate --refs "1 2 1 3" --frames 2 --policy fifo,lru,mru
gives .faults "3 3 3"
read -r fifo lru mru < <(pick .victims)
expect test "$fifo" != "$lru"
expect_equal "$fifo" "$mru"

begin "results do not depend on the number of threads"
simulate skewed --frames 10,50 --policy all --jobs 1
alone=$(pick '.faults, .victims')
simulate skewed --frames 10,50 --policy all --jobs 7
gives '.faults, .victims' "$alone"

begin "a long trace from a pipe is played in full for each run"
simulate --frames 99,100 --policy lru,opt < <("$PAGELAB" gen loop --pages 100 --passes 3000)
holds '.references == 300000'
gives 'select(.policy == "lru" or .frames == 100) | .faults' "300000 100 100"

begin "sparse pages cost nothing"
simulate --refs "0 18446744073709551615 4294967296 0 18446744073709551615" --frames 2147483648
gives '.faults, .pages' "3 3"

begin "--memory counts in the trace's pages"
simulate skewed --memory 64K,1M
gives .frames "16 256"
simulate skewed --memory 64K --page-size 1K
gives .frames 64
gives .page_size 1024
run "$PAGELAB" sim --refs "1 2 1" --memory 64K
expect_stdout_has "3 references to 2 pages of 4096 bytes"

begin "a recording brings its own size of page"
printf 'pagelab-trace 1 page-size 16384\n1\n2\n' >large-pages
simulate - --memory 1M <large-pages
gives '.frames, .page_size' "64 16384"
printf '0x7fff\n0x8000\n' | "$PAGELAB" convert --page-size 16K --output converted 2>/dev/null
expect_same <(zstd -dc converted) large-pages
"$PAGELAB" convert converted --output again
expect_same again converted

begin "pages of two sizes do not mix"
run "$PAGELAB" sim large-pages skewed --memory 1M
expect_error 2 "skewed has pages of 4096 bytes, and the first trace of 16384"
simulate large-pages skewed --frames 64
gives .frames 64
run "$PAGELAB" sim --frames 4 < <(cat large-pages && printf 'pagelab-trace 1\n3\n')
expect_error 1 ":4: pages of 4096 bytes follow pages of 16384 bytes"
for size in '' 0 16K 1099511627777; do
	run "$PAGELAB" sim --memory 1M <<<"pagelab-trace 1 page-size $size"$'\n1'
	expect_error 1 ":1: page-size takes a number of bytes"
done

begin "--sampled hides the order of uses, but not from opt"
simulate skewed --frames 100 --policy lru,opt,fifo
read -r lru opt fifo < <(pick .faults)
simulate skewed --frames 100 --policy lru,opt --sampled
gives .mode "sampled sim"
holds "if .policy == \"opt\" then .faults == $opt else .faults != $lru and .faults < $fifo end"
simulate skewed --frames 7,100 --policy all --sampled
holds '.policy_misses >= 0 and .counters.policy_fallbacks == 0'

begin "settings reach the pool and the policy"
simulate skewed --frames 50 --policy fifo
fifo=$(pick .victims)
simulate skewed --frames 50 --policy two-handed --set handspread=9 --set handspread=0
gives '.victims, .settings.handspread' "$fifo 0"
simulate skewed --frames 50 --policy second-chance-list --set second-chance-list.mapped=50
gives .victims "$fifo"

begin "a trace's name stays text"
name=$'a "b",\e[2J\\.txt'
cp skewed "$name"
simulate "$name" skewed --frames 10
gives '.regions[0].trace, .traces[0]' "$name $name"
run "$PAGELAB" sim "$name" skewed --frames 10
expect_stdout_has 'a "b",?[2J\.txt'

begin "a bad trace gives no results"
printf '1\n2\n3 4 x!\n' >bad
run "$PAGELAB" sim skewed bad --format plain --frames 3
expect_error 1 "bad:3"
expect test ! -s "$stdout"
run "$PAGELAB" sim missing --frames 3
expect_error 1 "missing"

begin "wrong usage is explained"
refused "name a trace" sim --frames 3
refused "--frames or --memory" sim skewed
refused "--frames" sim skewed --frames 0
refused "--frames" sim skewed --frames 8-3
refused "empty item" sim skewed --frames 3,,4
refused "at most 10000 sizes" sim skewed --frames 1-2000000000
refused "policy cannot be 'lur': it takes " sim missing --frames 3 --policy lru,lur
refused "it takes pff, global" sim skewed --frames 3 --allocation fair
refused "there is no setting 'speed'" sim skewed --frames 3 --set speed=1
refused "lend cannot be '2': it takes 0 or 1" sim skewed --frames 3 --set lend=2
refused "is not KEY=VALUE" sim skewed --frames 3 --set lend
refused "there is no trace 2" sim skewed --frames 3 --region 2:min=1
refused "size cannot be 5" sim skewed --frames 3 --region 1:size=5
refused "go together" sim skewed --frames 3 --fault-time 8ms
refused "is not a time" sim skewed --frames 3 --fault-time 8 --memory-time 1ns
refused "exclude each other" sim skewed --frames 3 --csv --json
refused "at most 256 frames" sim skewed --frames 257 --steps

begin "replay refuses what it cannot do, and says why"
refused "needs to know the future" replay skewed --frames 8 --policy lru,opt --exact
refused "--steps needs --exact" replay skewed --frames 8 --steps
refused "at least 4 frames" replay skewed --frames 3
refused "takes the pool as it is" replay skewed --pool default --policy lru
refused "do not go with --pool" replay skewed --pool default --exact

begin "progress shows on a terminal, and only there"
slowly="{ seq 100000; sleep 1; seq 100000; } | '$PAGELAB' sim --frames 3"
run script -qec "$slowly" /dev/null </dev/null
expect_stdout_has "reading: "
run sh -c "$slowly"
expect_equal "$(grep -c "reading: " "$stderr")" 0

begin "list describes policies, their settings, schemes and the pool's settings"
run "$PAGELAB" list
has_row "fifo evicts the page loaded longest ago"
expect_stdout_has "nth-chance.dirty=2: "
expect_stdout_has "policy=two-handed "
expect grep -q '^working-set ' "$stdout"
run "$PAGELAB" list allocations --json
gives .name "pff global equal proportional priority working-set miss-ratio"
refused "cannot list 'pools'" list pools

begin "sim takes every policy and every default that list shows"
run "$PAGELAB" list --json
policies=$(pick 'select(.kind == "policy") | .name')
read -ra settings < <(pick 'select(.kind == "setting" and .name != "policy") |
			    "--set=\(.name)=\(.default)"')
simulate skewed --policy all "${settings[@]}"
gives .policy "$policies"

begin "with a reserve, a loop that just fits is written and rescued, but never read"
"$PAGELAB" gen loop --pages 64 --passes 4 --writes 1 >"$scratch/snug"
simulate "$scratch/snug" --frames 64 --policy fifo --set lotsfree=8
holds '.faults == 64 and .writebacks == 0 and .counters.fault_rescue == 0'
simulate "$scratch/snug" --frames 64 --policy fifo --set lotsfree=8 --set reserve=1
holds '.faults == 64 and .reads == 0 and .counters.fault_rescue == 192 and .writebacks > 192'

finish
