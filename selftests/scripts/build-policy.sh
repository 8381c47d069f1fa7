#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What scripts/build-policy refuses. tools/policy-plugins.sh runs what it builds.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

begin "build-policy says what is wrong"
run scripts/build-policy
expect_error 2 "name a policy's C file"
run scripts/build-policy "$scratch/absent.c"
expect_error 1 "there is no file"
run scripts/build-policy README.md
expect_error 2 "must be called NAME.c"
run scripts/build-policy --kernel 2.6 examples/slru.c
expect_error 2 "unknown kernel"
run scripts/build-policy tools/main.c
expect_error 1 "registers no policy"
sed 's/list_add_tail/list_append/' examples/slru.c >"$scratch/typo.c"
run scripts/build-policy --output "$scratch" "$scratch/typo.c"
expect_error 1 list_append

finish
