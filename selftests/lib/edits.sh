# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Traces with frees and copies.

# add_edits EVERY [copies]: after every so many lines of a plain trace, frees a page that came
# earlier, or with "copies" as often makes the line's page a copy of it.
add_edits()
{
	awk -v every="$1" -v copies="${2-}" 'BEGIN { print "pagelab-trace 2" } {
		page[NR] = $1
		earlier = page[NR - NR * 7919 % (NR < 41 ? NR : 41)]
		if (copies && NR % every == 1 && earlier != $1)
			printf "copy %d to ", earlier
		print
		if (NR % every == 0)
			print "free", earlier
	}'
}
