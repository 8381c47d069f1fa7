# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Holds today's interface to what was released, on top of tap.sh.

released=$PWD/selftests/released

# test_interface tools|module
test_interface()
{
	local pinned=$scratch/pinned LC_ALL=C

	export LC_ALL
	sort -u "$released"/{first,later}/"$1.txt" >"$pinned"
	# The benchmark can count these only there.
	[[ $HOSTTYPE == x86_64 ]] || sed -Ei '/^json bench .*\.(flushes|interrupts) /d' "$pinned"

	begin "all that was released of the $1 is still there"
	run "$released/describe" "$1"
	expect_status 0
	expect test -s "$pinned"
	expect_empty "$(comm -23 "$pinned" "$stdout")"

	begin "all that is new in the $1 is in released/later/$1.txt, as main counts as released"
	expect grep -q '^json ' "$stdout"
	expect_empty "$(comm -13 "$pinned" "$stdout")"
}
