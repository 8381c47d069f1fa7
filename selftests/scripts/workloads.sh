#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A workload whose program fails says so, and does not wait for it.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

begin "redis-server's script ends when the background save fails"
run timeout 100 tools/workloads/redis-server "$scratch" 1 prlimit --fsize=4096 --core=0
expect_error 1 "Background saving"

begin "and when the server does not start"
run timeout 100 tools/workloads/redis-server "$scratch" 1 false
expect_status 1

begin "record-programs records nothing if one name is wrong"
mkdir "$scratch/traces"
run scripts/record-programs "$scratch/traces" sort srot
expect_error 2 "no program is called 'srot'"
expect_empty "$(ls "$scratch/traces")"

finish
