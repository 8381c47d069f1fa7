#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# No test of the tools passes when the command is one that does nothing.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

for program in selftests/tools/*.sh; do
	begin "no test in ${program##*/} passes with PAGELAB=/bin/true"
	run env PAGELAB=/bin/true "$program"
	expect grep -qE '^not ok|# SKIP' "$stdout"
	expect_empty "$(grep '^ok' "$stdout" | grep -v '# SKIP')"
done

finish
