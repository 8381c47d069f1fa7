#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The first release's files are as it left them, and its header's names are all in today's.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

first=selftests/released/first
client=selftests/module/released-client.c

# constants DIRECTORY: those of its pagelab.h that may not change.
constants()
{
	cc -dM -E "$1/pagelab.h" | grep '^#define PAGELAB_' | grep -vE '_(VERSION|ABI|MAX_[A-Z]+) ' | sort
}

begin "nothing in $first has been edited"
run env -C $first sha256sum --check --strict SHA256SUMS
expect_status 0
expect_stdout_has "pagelab.h: OK"

begin "a client of the first release compiles with today's header, to the same constants"
run cc -fsyntax-only -Wall -Werror -D_GNU_SOURCE -Iuapi \
	-I"$(scripts/kernel source)/tools/testing/selftests" $client
expect_status 0
constants $first >"$scratch/released"
expect_same <(constants uapi | grep -xFf "$scratch/released") "$scratch/released"

finish
