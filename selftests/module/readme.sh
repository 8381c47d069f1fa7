#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The README's examples do what it says.

# shellcheck source=selftests/lib/guest.sh
. "$(dirname "$0")/../lib/guest.sh"

# block LANGUAGE: the lines of the README's blocks in it.
block()
{
	sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/!p}" README.md
}

zero_faults()
{
	sed -n 's/^fault_zero //p' "$debugfs/default/stat"
}

# Each line's label, which is all that is the same in every run.
labels()
{
	sed -E '/^$/d; s/( {2}| took ).*//'
}

begin "the C example compiles, and its faults go to the default pool"
{
	printf '#include <%s.h>\n' err fcntl string sys/mman
	printf 'int main(void)\n{\n%s\n}\n' "$(block c)"
} >"$scratch/example.c"
run cc -Wall -Werror -o "$scratch/example" "$scratch/example.c"
expect_status 0
before=$(zero_faults)
run "$scratch/example"
expect_status 0
expect_equal $(($(zero_faults) - before)) $(((16 << 20) / page_size))

begin "pagelab run prints the lines that the README shows"
run bash -ec "$(block console | sed -n "s|/tmp/|$scratch/|g; s/^# //p")"
expect_status 0
expect_same <(labels <"$stderr") <(block console | grep -v '^# ' | labels)

finish
