#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Rust: threads with guarded stacks, and a vector that grows by mremap.

# shellcheck source=selftests/lib/workloads.sh
. "$(dirname "$0")/../lib/workloads.sh"

test_program "a Rust program" $built/rust

finish
