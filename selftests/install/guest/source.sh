#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2317 # "run" and "expect" call the functions
# Uses the clone and the installation that ../source.sh made.
#
# usage: source.sh CLONE PREFIX OTHER-MODULE.so

[[ ${PAGELAB_KERNEL-} ]] || { echo "$0 runs only under scripts/vm" >&2; exit 2; }

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../../lib/tap.sh"

clone=$1 prefix=$2 other_module=$3
pagelab=$prefix/bin/pagelab

# Puts the headers where their package would.
add_headers()
{
	local modules

	modules=/tmp/layer/modules/$(uname -r)
	mkdir -p "$modules" && ln -s "$PAGELAB_KDIR" "$modules/build" && modprobe overlay &&
		mount -t overlay -o lowerdir=/tmp/layer:/usr/lib overlay /usr/lib
}

# The host has compiled the objects: emulation would take too long.
begin "make finds the running kernel, and insmod loads the result"
expect add_headers
expect rmmod pagelab
cd "$clone" || exit
rm pagelab.ko
run make
expect_status 0
expect insmod pagelab.ko

begin "the installed sim and run work with the clone out of sight"
cd / && mount -t tmpfs none "$clone"
run "$pagelab" sim --refs "1 2 3 4 1 2 5 1 2 3 4 5" --frames 4 --policy fifo --json
expect_equal "$(jq .faults "$stdout")" 10
run "$pagelab" run --memory 4M -- grep -F "/pagelab (deleted)" /proc/self/maps
expect_status 0

begin "an older module is refused, and a newer one gets a warning"
FAKE_ABI=0 run env LD_PRELOAD="$other_module" "$pagelab" stat
expect_error 1 "(9.9.9, interface 0) is older than this command"
expect_stderr_has "sudo rmmod pagelab && sudo modprobe pagelab"
FAKE_ABI=999 run env LD_PRELOAD="$other_module" "$pagelab" stat
expect_error 0 "warning: the loaded module is version 9.9.9"
run "$pagelab" stat
expect_empty "$(<"$stderr")"

begin "stat needs no debugfs, and what does need it says how to mount it"
expect umount --recursive /sys/kernel/debug
run "$pagelab" stat
expect_stdout_has resident
expect_status 0
run "$pagelab" demo --phase 1
expect_stderr_has "sudo mount -t debugfs none /sys/kernel/debug"

begin "without the udev rule, a user is told how to get the device"
run setpriv --reuid=nobody --regid=nogroup --clear-groups "$PAGELAB" stat
expect_error 1 "sudo chgrp pagelab /dev/pagelab"

begin "the advice for a missing device brings it back"
rm /dev/pagelab
run "$pagelab" stat
expect_error 1 "the module is loaded, but its device is not here"
read -ra advice < <(sed -n "s/.*'sudo \(mknod .*\)'.*/\1/p" "$stderr")
expect "${advice[@]}"
run "$pagelab" stat
expect_status 0

finish
