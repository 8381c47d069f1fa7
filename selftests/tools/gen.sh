#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pagelab gen makes the shapes that its help describes.
# shellcheck disable=SC2016 # the quotes hold programs for awk and sh

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

# measure PROGRAM: what awk makes of the last trace.
measure()
{
	awk "$1" "$stdout"
}

begin "a loop repeats its pages in order"
run "$PAGELAB" gen loop --pages 3 --passes 2
expect_stdout 0 1 2 0 1 2

begin "loop is 16 passes over 2,560 pages"
run "$PAGELAB" gen loop
expect_same "$stdout" <(for _ in {1..16}; do seq 0 2559; done)

begin "zipf is 120,000 draws over 8,192 pages"
run "$PAGELAB" gen zipf
expect_equal "$(measure '$1 > top { top = $1 } END { print NR, (top < 8192 && top > 8150) }')" "120000 1"

# Pearson's statistic has a mean of 49 here, and is over 100 once in 40,000 seeds.
begin "zipf draws each page as often as its law says"
for alpha in 0 0.5 0.9 1 2; do
	run "$PAGELAB" gen zipf --pages 50 --alpha $alpha
	expect test "$(measure '{ seen[$1]++ } END {
		for (rank = 1; rank <= 50; rank++)
			sum += rank ^ -'$alpha'
		for (rank = 1; rank <= 50; rank++) {
			due = NR * rank ^ -'$alpha' / sum
			pearson += (seen[rank - 1] - due) ^ 2 / due
		}
		print int(pearson) }')" -lt 100
done

begin "zipf's skew is 0.9 unless given"
expect_same <("$PAGELAB" gen zipf) <("$PAGELAB" gen zipf --alpha 0.9)

begin "scan is three scans of 8,192 pages, with two of 1,536 hot pages after each"
run "$PAGELAB" gen scan
expect_same <(measure 'NR % 3 == 1') <(for _ in 1 2 3; do seq 1536 9727; done)
expect_same <(measure 'NR % 3 != 1' | sort -nu) <(seq 0 1535)
expect_equal "$(wc -l <"$stdout")" $((3 * 8192 * 3))

begin "phases is eight of 14,336 references, each within one of four sets of 1,792 pages"
run "$PAGELAB" gen phases
expect_equal "$(measure '{ print int($1 / 1792) }' | uniq -c | xargs)" \
	"$(printf '14336 %s\n' 0 1 2 3 0 1 2 3 | xargs)"
expect_equal "$(sort -u "$stdout" | wc -l)" $((4 * 1792))

begin "streams take turns, each with its stride, and use every page of their parts"
run "$PAGELAB" gen streams --pages 10 --streams 2 --stride 2,-1 --references 12
expect_stdout 0 9 2 8 4 7 1 6 3 5 0 9
run "$PAGELAB" gen streams --pages 6000 --streams 6 --stride 7,-300,5000 --passes 1
expect_equal "$(sort -u "$stdout" | wc -l)" 6000

begin "noise and disorder come with the chance that was given"
run "$PAGELAB" gen streams --streams 1 --noise 0.2
expect_equal "$(measure '$1 == due { due = (due + 1) % 8192; steps++ }
			 END { printf "%.1f", steps / NR }')" 0.8
run "$PAGELAB" gen streams --streams 2 --disorder 1
expect_equal "$(measure '{ same += ($1 < 4096) == low; low = $1 < 4096 }
			 END { printf "%.1f", same / NR }')" 0.5

begin "--writes marks that share of the references, and changes no page"
for shape in loop zipf scan phases streams; do
	run "$PAGELAB" gen $shape --writes 0.25
	expect_equal "$(measure '$2 == "W" { writes++ } END { printf "%.2f", writes / NR }')" 0.25
	expect_same <(measure '{ print $1 }') <("$PAGELAB" gen $shape)
done

begin "a seed gives the same trace everywhere, and another seed another"
run "$PAGELAB" gen zipf --references 6 --writes 0.5 --seed 7
expect_stdout 1240 714 313 496 '46 W' '6 W'
run "$PAGELAB" gen zipf --references 6 --writes 0.5 --seed 8
expect test "$(<"$stdout")" != "$("$PAGELAB" gen zipf --references 6 --writes 0.5 --seed 7)"

begin "--references sets the length of every shape, and the phases share it"
for shape in loop zipf scan phases streams; do
	run "$PAGELAB" gen $shape --references 50001
	expect_equal "$(wc -l <"$stdout")" 50001
done
run "$PAGELAB" gen phases --references 6 --phases 3 --pages 1
expect_stdout 0 0 1 1 2 2

begin "wrong usage names the cause"
run "$PAGELAB" gen
expect_error 2 "give one shape"
run "$PAGELAB" gen spiral
expect_error 2 "not 'spiral'"
run "$PAGELAB" gen loop --alpha 1
expect_error 2 "--alpha does not apply to the shape loop"
run "$PAGELAB" gen loop --passes 2 --references 9
expect_error 2 "leave out --references"
for option in --stride=0 --stride=1,,2 --stride=--1 --streams=1025 --noise=2 --pages=15; do
	run "$PAGELAB" gen streams $option
	expect_error 2 "${option%=*}"
done
for option in --pages=0 --pages=-1 --pages=1099511627777 --writes=25 --alpha=nan --seed=x; do
	run "$PAGELAB" gen zipf $option
	expect_error 2 "${option%=*}"
done

begin "a full disk is an error"
run sh -c '"$0" gen loop >/dev/full' "$PAGELAB"
expect_error 1 "No space left"

finish
