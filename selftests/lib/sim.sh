# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# TAP helpers, and checks on what "pagelab sim" finds.

# shellcheck source=selftests/lib/tap.sh
. "${BASH_SOURCE[0]%/*}/tap.sh"

# simulate ARGUMENT...: it succeeds.  The checks below look at its results.
simulate()
{
	run "$PAGELAB" sim --json "$@"
	expect_status 0
	expect test -s "$stdout"
}

# over_results OPTIONS FILTER: jq on the array of results. Fails if there are none.
over_results()
{
	[[ -s $stdout ]] && jq --slurp "$@" "$stdout"
}

# pick FILTER: prints its values for all results, on one line.
# There must be some: bash would compare nothing with nothing, and reckon with it as 0.
pick()
{
	over_results -er "[.[] | $1] | select(length > 0 and all(. != null)) | map(tostring) | join(\" \")" ||
		fail "no value for: $1"
}

# results KEY [POLICY]: that key or counter of each result, in the order of printing, on one line.
results()
{
	pick "${2:+select(.policy == \"$2\") | }.$1 // .counters.$1"
}

# expect_results KEY POLICY VALUE...: one value for each size.
expect_results()
{
	expect_equal "$2 $1 $(results "$1" "$2")" "$2 $1 ${*:3}"
}

# expect_none FILTER: jq finds no exception to a rule in the array of results.
expect_none()
{
	expect test -s "$stdout"
	expect_empty "$(over_results -c "limit(3; $1)" 2>&1)"
}

# holds FILTER: the last command succeeded, and jq finds FILTER true of each result.
holds()
{
	expect_status 0
	expect test -s "$stdout"
	over_results -e "length > 0 and all($1)" >/dev/null ||
		fail "not true of every result: $1" "$(head -c 400 "$stdout")"
}

# gives FILTER VALUES
gives()
{
	expect_equal "$(pick "$1")" "$2"
}

# has_row TEXT: a line of stdout, apart from its spacing.
has_row()
{
	expect grep -qxF -- "$1" <(tr -s ' ' <"$stdout" | sed 's/^ //')
}

# refused TEXT ARG...
refused()
{
	run "$PAGELAB" "${@:2}" </dev/null
	expect_error 2 "$1"
	expect test ! -s "$stdout"
}

# csv_columns NAME...: those columns of stdout, without the header.
csv_columns()
{
	awk -F, -v names="$*" 'NR == 1 { for (n = 1; n <= NF; n++) place[$n] = n; next }
		{ count = split(names, name, " ")
		  for (n = 1; n <= count; n++) printf "%s%s", $place[name[n]], n < count ? "," : "\n" }' "$stdout"
}
