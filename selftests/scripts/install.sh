#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Installing what is built here. The install suite starts from a clone, and makes packages.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

export DESTDIR="$scratch/a stage" PREFIX=/opt/pagelab

begin "the installed command works, and finds its helpers"
expect scripts/install
run "$DESTDIR$PREFIX/bin/pagelab" report --text selftests/released/first/sim.json
expect_status 0
expect_stdout_has "216 references"

begin "uninstalling takes every file away"
expect scripts/install --remove
expect_empty "$(find "$DESTDIR" ! -type d)"

finish
