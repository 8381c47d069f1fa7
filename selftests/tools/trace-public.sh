#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Other people's traces, in $PAGELAB_TRACES, hold what the README beside them says.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

# Its tables have rows of "| FILE | REFERENCES | DISTINCT PAGES | ...".
readme=${PAGELAB_TRACES-}/README.md

if [[ ! ${PAGELAB_TRACES-} ]]; then
	begin "the public traces have their published counts"
	skip "PAGELAB_TRACES is not set"
	finish
fi
tr -d , <"$readme" | awk -F ' *[|] *' '$3 ~ /^[0-9]+$/ { print $2, $3, $4 }' >"$scratch/counts"
if [[ ! -s $scratch/counts ]]; then
	begin "the folder of traces lists its counts"
	fail "$readme has no table of counts"
fi

while read -r name references pages; do
	begin "$name has $references references to $pages pages"
	run "$PAGELAB" convert "$(find "$PAGELAB_TRACES/" -name "$name")"
	expect_status 0
	expect_equal "$(awk '!seen[$1]++ { pages++ } END { print NR, pages }' "$stdout")" \
		"$references $pages"
done <"$scratch/counts"

finish
