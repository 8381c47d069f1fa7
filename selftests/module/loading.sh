#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2317 # "run" and "expect" call the functions
# Loading and unloading the module.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

debugfs=/sys/kernel/debug/pagelab

# An earlier test's last process may still be exiting.
unload()
{
	for _ in {1..200}; do
		rmmod pagelab 2>/dev/null && return
		sleep 0.1
	done
	return 1
}

cleanup()
{
	[[ -e /dev/pagelab ]] || insmod "$PAGELAB_MODULE"
}

begin "it needs no other module"
run modinfo "$PAGELAB_MODULE"
expect_status 0
expect grep -qx 'depends: *' "$stdout"

begin "rmmod is refused while the device is open"
exec 3<>/dev/pagelab
run rmmod pagelab
expect_error 1 "in use"
exec 3>&-

begin "rmmod leaves nothing behind, and lets go of its stores"
expect "$PAGELAB" pool create lasting --frames 64 --store /dev/vda --force
expect grep -qs ^pagelab/lasting /proc/[0-9]*/comm
expect unload
expect test ! -e /dev/pagelab -a ! -e $debugfs -a ! -e /sys/kernel/tracing/events/pagelab
run grep -s ^pagelab/ /proc/[0-9]*/comm
expect_stdout
run mkfs.ext4 -nqF /dev/vda
expect_status 0

begin "a bad parameter is refused"
run insmod "$PAGELAB_MODULE" frames=2
expect_status 1
expect test ! -e /dev/pagelab -a ! -e $debugfs

begin "parameters size the default pool"
expect insmod "$PAGELAB_MODULE" frames=123 slots=456
run grep -E '^(frames|slots) ' $debugfs/default/stat
expect_stdout "frames 123" "slots 456"
expect unload

finish
