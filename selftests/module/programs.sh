#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Real programs under pagelab run, short of memory.

# shellcheck source=selftests/lib/workloads.sh
. "$(dirname "$0")/../lib/workloads.sh"

test_workload sort
test_workload xz
test_workload sqlite3

finish
