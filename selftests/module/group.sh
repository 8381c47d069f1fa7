#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# A user who is given the device through a group, as the udev rule does it.
# shellcheck disable=SC2317 # "run" and "expect" call the functions

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"

# The guest's /etc is read-only, so the group has only a number.
group=4242

# as_user GROUP COMMAND...
as_user()
{
	run setpriv --reuid 65534 --regid 65534 --groups "$@"
}

pagelab_as_member()
{
	as_user $group "$PAGELAB" "$@"
}

counter()
{
	sed -n "s/^$1 //p" /sys/kernel/debug/pagelab/open/stat
}

cleanup()
{
	"$PAGELAB" pool remove open
	"$PAGELAB" pool remove closed
	chown :0 /dev/pagelab
	chmod 600 /dev/pagelab
}

chown :$group /dev/pagelab
chmod 660 /dev/pagelab
"$PAGELAB" pool create open --frames 64 --set public=1 >/dev/null
"$PAGELAB" pool create closed --frames 64 >/dev/null

begin "a user outside the group is told to join it"
as_user 65534 "$PAGELAB" pool list
expect_error 1 "group pagelab"

begin "a member can replay in a pool that is open"
pagelab_as_member replay --pool open --json --refs "$(seq -s ' ' -f %gw 0 199) 0 1 2"
expect_status 0
expect_stdout_has '"references":203'
expect test "$(counter written)" -gt 100

begin "a member can run a program in it"
before=$(counter evicted)
pagelab_as_member run --pool open -- sort --numeric-sort --reverse < <(seq "$(pages 5)")
expect_status 0
expect_same "$stdout" <(seq "$(pages 5)" -1 1)
expect test "$(counter evicted)" -gt "$before"

begin "but neither in a pool that is not open"
pagelab_as_member replay --pool closed --refs "1 2 3"
expect_error 1 "public=1"
pagelab_as_member run --pool closed -- echo ran
expect_stderr_has "public=1"
expect test ! -s "$stdout"

begin "a member cannot create, change or remove a pool"
for command in "pool create mine --frames 64" "pool set open frames=128" "pool set closed public=1" \
	       "pool remove open" "run --frames 64 -- true"; do
	# shellcheck disable=SC2086
	pagelab_as_member $command
	expect test "$status" -ne 0
	expect grep -qE "root|sudo" "$stderr"
done
expect_equal "$(counter frames)" 64
expect test ! -e /sys/kernel/debug/pagelab/mine

finish
