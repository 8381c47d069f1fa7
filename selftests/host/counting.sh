#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The VM that counts instructions, as the benchmark and the profiler use it.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

kernel=${KERNEL:-6.12}
json=$scratch/bench/results.json
config=$(scripts/kernel "$kernel")/kdir/.config
grep -q ^CONFIG_X86_64= "$config" && machine=x86_64 || machine=aarch64

# holds_of NAME FILTER: of the row with that name.
holds_of()
{
	expect jq -e "[.results[] | select(.name == \"$1\")] | length == 1 and (.[0] | $2)" "$json" \
		>/dev/null
}

# expect_millions FUNCTION NUMBER: the profile gives it that many instructions, or a tenth more.
expect_millions()
{
	local found

	found=$(awk -v name="$1" '$NF == name { print int($2 / 1e6) }' "$scratch/profile/profile.txt")
	expect test "$found" -ge $(($2 * 97 / 100)) -a "$found" -le $(($2 * 110 / 100))
}

begin "make bench counts the work and times the disk, and leaves one set of results"
run scripts/bench --kernel "$kernel" --output "$scratch/bench" --quick --repeats 2 fork disk
expect_status 0
expect_same "$stdout" "$scratch/bench/table.txt"
expect_equal "$(jq -r '.results[] | "\(.part) \(.unit) \(.counted)"' "$json" | uniq | xargs)" \
	"fork instructions true disk microseconds false"
expect grep -q 'fork: both-read (counted)' "$scratch/bench/chart.svg"
expect grep -q 'disk: reading' "$scratch/bench/chart.svg"

begin "the round that counts flushes and interrupts is not among the values"
holds_of both-read 'all(.series[]; (.values | length) == 2)'
if [[ $machine == x86_64 ]]; then
	expect_stdout_has "TLB flushes"
	# Linux flushes a page as it copies it, and a read from the disk ends in an interrupt.
	holds_of child-writes '.series[1].flushes | . >= 1 and . < 1.5'
	holds_of both-read '.series[1].flushes < 0.5 and .series[1].interrupts < 0.5'
	holds_of reading '.series[] | select(.name == "direct-read") | .interrupts >= 0.5'
else
	skip "Linux traces its TLB flushes only on x86"
fi

begin "a disk that is not in RAM is timed"
run scripts/bench --kernel "$kernel" --output "$scratch/bench" --quick --repeats 1 major-fault \
	--disk /dev/vda
expect_status 0
holds_of reading '.part == "major-fault" and .unit == "microseconds" and (.counted | not)'

cat >"$scratch/spin.c" <<'END'
/* Each turn is the nops, a decrement and a jump. */
#define SPIN(turns) for (int n = turns; n; n--) asm volatile(".rept 98\nnop\n.endr")

__attribute__((noinline)) void forty_million(void) { SPIN(400000); }
__attribute__((noinline)) void two_hundred_million(void) { SPIN(2000000); }

int main(void)
{
	forty_million();
	two_hundred_million();
}
END

# Over twice the sort's own work, which is several times more with KASAN.
nap=1
! grep -q ^CONFIG_KASAN= "$config" || nap=6
mkdir "$scratch/sleepy"
printf '#!/bin/sh\nsleep %d\nexec /usr/bin/sort "$@"\n' $nap >"$scratch/sleepy/sort"
chmod +x "$scratch/sleepy/sort"

begin "a profile gives each function its instructions, even when two programs run at once"
if [[ $machine != "$HOSTTYPE" ]]; then
	skip "the host's compiler and perf are for another architecture"
	finish
fi
expect cc -O2 -o "$scratch/spin" "$scratch/spin.c"
# shellcheck disable=SC2016 # for the guest's shell
run scripts/profile --kernel "$kernel" --output "$scratch/profile" --share "$scratch" \
	--period 1000003 --timeout 500 -- sh -c '
	"$0"/spin & "$0"/spin; wait
	pagelab bench threads --workload sort
	pagelab bench major-fault --workload sort --disk /dev/vda
	PATH=$0/sleepy:$PATH pagelab bench --quick --repeats 1 major-fault pool-size overhead \
		--workload sort --json "$0"/bench/results.json
	exit 7' "$scratch"
expect_status 7
expect_stdout_has two_hundred_million
expect_millions forty_million 80
expect_millions two_hundred_million 400
expect grep -qF '[pagelab]' "$scratch/profile/profile.txt"

begin "a count takes a RAM disk, and refuses what only a clock can show"
expect_stderr_has "threads needs a real clock"
expect_stderr_has "/dev/vda is not a RAM disk"
holds_of writing '.unit == "instructions" and all(.series[]; .median > 500)'
holds_of ten-times-larger '.counted and all(.series[]; .median > 500)'

begin "a second of sleep is not counted as a billion instructions"
holds_of sort '.unit == "million instructions"'
holds_of sort "all(.series[]; .median > 10 and .median < $nap * 500)"

finish
