#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Real programs that fork under pagelab run, short of memory.

# shellcheck source=selftests/lib/workloads.sh
. "$(dirname "$0")/../lib/workloads.sh"

test_workload python3
test_workload bash
test_workload redis-server

finish
