#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Unloading the module over and over, and at a bad moment.
# shellcheck disable=SC2317 # "run" and "expect" call the functions

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"

disk=pagelab-test
module=$scratch/pagelab.ko

# eventually COMMAND...
eventually()
{
	for _ in {1..600}; do
		"$@" 2>/dev/null && return
		sleep 0.1
	done
	return 1
}

cleanup()
{
	dmsetup resume "$disk" 2>/dev/null && eventually dmsetup remove "$disk"
	[[ -e /dev/pagelab ]] || insmod "$PAGELAB_MODULE"
}

pages_written=$(seq -s ' ' -f %gw 0 63)

# Every tenth leaves a pool behind that has been paging.
cycle()
{
	insmod "$module" || return
	if (($1 % 10 == 0)); then
		"$PAGELAB" pool create left --frames 8 --store /dev/vda --force &&
			"$PAGELAB" replay --pool left --refs "$pages_written 0 1 2" || return
	fi
	rmmod pagelab
}

cycles()
{
	local n

	for ((n = 1; n <= 25 * ${PAGELAB_EFFORT:-1}; n++)); do
		cycle "$n" || return
	done
}

# Reading the debug information would take most of the time.
objcopy --strip-debug "$PAGELAB_MODULE" "$module"

begin "many cycles of insmod and rmmod leave nothing behind"
expect eventually rmmod pagelab
run cycles
expect_status 0
expect test ! -e /dev/pagelab -a ! -e /sys/kernel/debug/pagelab
run grep -s '^pagelab[/_]' /proc/[0-9]*/comm /proc/slabinfo
expect test ! -s "$stdout"

begin "rmmod waits for a store that has stalled, and ends when it answers"
if need BLK_DEV_DM; then
	insmod "$module"
	modprobe dm-mod
	dmsetup create $disk --table "0 65536 linear /dev/vda 0"
	expect "$PAGELAB" pool create stalled --frames 32 --store /dev/mapper/$disk --force --set io_depth=1
	dmsetup suspend --nolockfs $disk
	setsid "$PAGELAB" replay --pool stalled --refs "$pages_written" &>/dev/null &
	expect eventually grep -q '^in_io [1-9]' /sys/kernel/debug/pagelab/stalled/stat
	kill -KILL -- -$!
	wait $! 2>/dev/null
	expect eventually grep -qx 0 /sys/module/pagelab/refcnt
	rmmod pagelab &
	expect eventually grep -q 'flush_workqueue' /proc/$!/wchan
	dmsetup resume $disk
	expect wait $!
	expect test ! -e /sys/module/pagelab
fi

finish
