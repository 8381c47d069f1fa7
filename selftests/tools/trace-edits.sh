#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Version 2 of the pagelab format: frees and copies, in the readers and the simulator.

# shellcheck source=selftests/lib/sim.sh
. "$(dirname "$0")/../lib/sim.sh"
# shellcheck source=selftests/lib/edits.sh
. "$(dirname "$0")/../lib/edits.sh"

sample=$(realpath "$(dirname "$0")/samples/version-2.txt")
cd "$scratch" || exit 1

# version2 LINE...
version2()
{
	printf '%s\n' 'pagelab-trace 2' "$@"
}

# The same references with no frees: a page has a new number after each.
rename_freed()
{
	awk '$1 == "free" { life[$2]++ } $1 ~ /^[0-9]/ { print $1 + 100000 * life[$1], $2 }'
}

begin "a freed page gives back its frame, and is not written"
simulate --frames 2 --policy fifo < <(version2 '1 W' '2 W' 'free 2' 3 1)
holds '.references == 4 and .faults == 3 and .writebacks == 0 and .counters.evicted == 0'

begin "it gives back its slot, and returns clean, by a zero fault that is no refault"
simulate --frames 1 --policy fifo,opt < <(version2 '1 W' '2 W' 'free 1' 'free 2' 1 2 3)
holds '.faults == 5 and .refaults == 0 and .reads == 0 and .writebacks == 1'
holds '.pages == 3 and .compulsory_misses == 5 and .capacity_misses == 0'

begin "freeing a page that holds nothing changes nothing"
run "$PAGELAB" sim --frames 1 < <(version2 'free 1' 1 'free 2' 'free 900' 'free 1' 'free 1' 1)
expect_stdout_has "2 references to 1 pages, and 1 frees"

begin "opt does as well as if each freed page had a new name, and nothing beats it"
"$PAGELAB" gen zipf --pages 200 --references 9000 --writes 0.4 | add_edits 7 >freeing
simulate --frames 5,20,80 --policy opt < <(rename_freed <freeing)
renamed=$(results faults)
compulsory=$(results compulsory_misses)
simulate freeing --frames 5,20,80 --policy all
expect_equal "$(results faults opt)" "$renamed"
expect_equal "$(results compulsory_misses opt)" "$compulsory"
holds '.policy_misses >= 0 and .faults - .refaults == .compulsory_misses'

begin "each of several traces has its own frees, also past what memory holds"
"$PAGELAB" gen loop --pages 50 --references 200000 --writes 1 |
	awk 'BEGIN { print "pagelab-trace 2" } { print; print "free", $1 }' >churn
simulate churn freeing churn --frames 1000 --policy lru
gives '.regions[].faults' "200000 ${compulsory%% *} 200000"

begin "--steps gives a free a row, but no number"
run "$PAGELAB" sim --frames 2 --policy fifo --steps < <(version2 '1 W' 'free 1' 2)
expect grep -qE '^ +- +1 +\| \. +\| \. +\| free' "$stdout"
expect grep -qE '^ +2 +2 +\| 2 ' "$stdout"

begin "a copy of a stored page is read, and is clean; its source stays on the store"
simulate --frames 2 --policy fifo < <(version2 '1 W' 2 3 'copy 1 to 4' 1 2 3 4)
holds '.references == 8 and .reads == 3 and .writebacks == 1'

begin "a copy of a dirty page in memory is dirty, takes a frame, and is no use of its source"
simulate --frames 3 --policy lru < <(version2 '1 W' 2 'copy 1 to 3' 4 2 5 6)
holds '.faults == 6 and .reads == 0 and .writebacks == 2 and .counters.copied == 1'

begin "a copy outlives its source, and one of nothing is zeros"
simulate --frames 1 < <(version2 '1 W' 2 'copy 1 to 3' 'free 1' 2 3 'copy 1 to 3' 2 3)
holds '.reads == 2 and .writebacks == 1'

begin "with copies too, nothing beats opt"
"$PAGELAB" gen zipf --pages 200 --references 9000 --writes 0.4 | add_edits 7 copies >forking
simulate forking --frames 1,5,80 --policy all
holds '.policy_misses >= 0 and .capacity_misses >= 0'

begin "a slot's count of copies does not overflow"
run "$PAGELAB" sim --frames 1 < <(version2 '1 W' 2; seq -f 'copy 1 to %g' 3 70000)
expect_error 1 "more than 65535 copies"

begin "conversion to a file keeps frees and copies"
"$PAGELAB" gen zipf --references 20000 --writes 0.4 | add_edits 3 copies >copying
run "$PAGELAB" convert copying --output saved
expect_status 0
expect_same copying <(zstdcat saved)

begin "conversion to plain text says what it cannot keep"
run "$PAGELAB" convert "$sample"
expect_stdout '16 W' '17 W' 16 '2147483664 W' 17 16
expect_stderr_has "no frees, so 2 are left out"
expect_stderr_has "no copies, so 1 become a read and a write each"

begin "versions can be joined, and what is saved has version 2 before its first free"
run "$PAGELAB" convert --output saved < <(printf '%s\n' 'pagelab-trace 1' 5; cat "$sample")
expect_status 0
expect_equal "$(zstdcat saved | grep -m 3 '^[a-z]' | xargs)" \
	"pagelab-trace 1 pagelab-trace 2 copy 16 to 2147483664 W"
run "$PAGELAB" convert < <(cat "$sample"; printf '%s\n' 'pagelab-trace 1' 5)
expect_stdout '16 W' '17 W' 16 '2147483664 W' 17 16 5

begin "version 1 has neither"
for line in 'free 1' 'copy 1 to 2'; do
	run "$PAGELAB" convert < <(printf '%s\n' 'pagelab-trace 1' 1 "$line")
	expect_error 1 "standard input:3: version 1 has no '${line%% *}'"
done

begin "a malformed free or copy is refused, with its line"
for line in free 'free 1 2' 'free x' 'free -1' 'free 18446744073709551616' 'copy 1' 'copy 1 2' \
	'copy 1 from 2' 'copy 1 to 2 X' 'copy 1 to 2 W 3' 'copy x to 2' 'copy 1 to 1'; do
	run "$PAGELAB" convert < <(version2 1 "$line")
	expect_error 1 "standard input:3: "
done

begin "frees alone are no trace"
run "$PAGELAB" sim --frames 1 < <(version2 'free 1')
expect_error 1 "it has no references"

finish
