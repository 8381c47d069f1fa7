#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The core's assertions are checked in the sanitized simulator, and in that build alone.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

# offend COMMAND OFFENCE
offend()
{
	run "$1" sim --plugin "$scratch/prying.so" --policy prying --set "prying.offence=$2" \
		--refs "5 6 7 5" --frames 2 --json
}

begin "a policy that keeps the rules passes"
make -s tools sanitize >&2
scripts/build-policy --output "$scratch" selftests/scripts/prying.c >&2
offend build/sanitize/pagelab 0
expect_status 0
expect test "$(jq .faults "$stdout")" = 4

begin "a question about a page that is not resident is caught, and the page named"
offend build/sanitize/pagelab 1
expect_error 1 "!pagelab_mappable(page): region 1, page"

begin "a question without the pool's lock is caught"
offend build/sanitize/pagelab 2
expect_error 1 "lockdep_is_held"

begin "the plain build runs such a policy as it always has"
offend build/pagelab 1
expect_status 0
expect test "$(jq .faults "$stdout")" = 4

finish
