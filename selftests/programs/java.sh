#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The JVM reserves and commits its heap, compiles code, and handles faults of its own.

# shellcheck source=selftests/lib/workloads.sh
. "$(dirname "$0")/../lib/workloads.sh"

# On a machine this small it would choose the serial collector, which few users run.
ledger=(-XX:+UseG1GC -Xms8m -Xmx64m -cp "$built" Ledger)

test_program "a Java program" /usr/bin/java "${ledger[@]}"

finish
