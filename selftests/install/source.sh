#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2317 # "run" and "expect" call the functions
# "make" and "make install" work in a fresh clone, and in paths with spaces.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/lib/install.sh
. "$(dirname "$0")/../lib/install.sh"

stage="$scratch/a stage"
prefix="/opt/page lab"
kernel_dir=$(scripts/kernel 6.1)

# kbuild reaches the clone through a link in the cache.
cleanup()
{
	find "${kernel_dir%/*}/checkouts" -lname "$clone" -delete
}

begin "make builds the module and the tools, and leaves the clone clean"
expect make_clone
run make -C "$clone" -j"$(nproc)" KDIR="$kernel_dir/kdir"
expect_success
((!status)) || finish
expect_empty "$(git -C "$clone" status --porcelain)"

begin "make install honours PREFIX and DESTDIR"
run make -C "$clone" install DESTDIR="$stage" PREFIX="$prefix"
expect_success
expect_empty "$(find "$stage" -type f ! -path "$stage$prefix/*")"
for file in bin/pagelab include/pagelab.h include/pagelab/policy.h share/man/man1/pagelab.1 \
	share/bash-completion/completions/pagelab lib/udev/rules.d/60-pagelab.rules \
	"src/pagelab-$version/dkms.conf"; do
	expect test -s "$stage$prefix/$file"
done

begin "a program compiles with the installed header"
run cc -Wall -Werror -shared -fPIC -I"$stage$prefix/include" -o "$scratch/other-module.so" \
	selftests/install/guest/other-module.c
expect_success
expect test -s "$scratch/other-module.so"

begin "the default PREFIX is /usr/local, and make uninstall takes every file away"
run make -C "$clone" install DESTDIR="$scratch/default"
expect test -x "$scratch/default/usr/local/bin/pagelab"
run make -C "$clone" uninstall DESTDIR="$scratch/default"
expect_empty "$(find "$scratch/default" ! -type d)"

begin "a relative PREFIX is refused"
run make -C "$clone" install DESTDIR="$scratch/relative" PREFIX=usr
expect_error 2 "PREFIX must be an absolute path"

begin "make without the kernel's headers says so"
run make -C "$clone" module KDIR="$scratch/none"
expect_error 2 "there are no kernel headers in $scratch/none"

begin "plain make and insmod work on the running kernel, and so does the installed command"
in_guest 6.1 source.sh "$clone" "$stage$prefix" "$scratch/other-module.so"

finish
