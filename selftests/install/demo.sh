#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What "make demo" runs, from the boot to the report.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/lib/html.sh
. "$(dirname "$0")/../lib/html.sh"

begin "the demo prints its table, and leaves a recording and a report"
run scripts/demo --output "$scratch" --phase 1
expect_status 0
expect_stdout_has "the needs fit again"
expect test -s "$scratch/trace.dat"
expect_drawn "$scratch/report.html" "region 1 (alpha)" opt

finish
