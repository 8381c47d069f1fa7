#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Go's runtime makes its own system calls, and gives memory back with madvise.

# shellcheck source=selftests/lib/workloads.sh
. "$(dirname "$0")/../lib/workloads.sh"

test_program "a static Go program" $built/go-pure
test_program "a Go program with cgo" $built/go-cgo

finish
