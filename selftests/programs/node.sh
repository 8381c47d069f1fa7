#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# V8 aligns its heap by unmapping, and changes the protection of the code that it compiles.

# shellcheck source=selftests/lib/workloads.sh
. "$(dirname "$0")/../lib/workloads.sh"

test_program "a Node.js program" /usr/bin/node selftests/programs/src/orders.js

finish
