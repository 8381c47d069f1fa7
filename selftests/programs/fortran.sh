#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Fortran keeps its arrays in static data and on the stack.

# shellcheck source=selftests/lib/workloads.sh
. "$(dirname "$0")/../lib/workloads.sh"

test_program "a Fortran program" $built/fortran

finish
