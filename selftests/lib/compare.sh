# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2317
# guest.sh, and what the tests of "pagelab compare" share. They run in $scratch.

# shellcheck source=selftests/lib/guest.sh
. "$(dirname "${BASH_SOURCE[0]}")/guest.sh"

all_need SWAP MEMCG
cd "$scratch" || exit 1

cgroups=/sys/fs/cgroup
mglru=/sys/kernel/mm/lru_gen/enabled
compare=("$PAGELAB" compare)

# It fills 512 pages three times, and not with zeros, which Linux would not write.
yes | head -c "$(pages 1536)" >letters
sweep=(dd if=letters of=/dev/null bs="$(pages 512)" status=none)

machine_state()
{
	cat /proc/swaps "$mglru" /proc/sys/vm/swappiness /proc/sys/kernel/task_delayacct \
		"$cgroups"/cgroup.subtree_control /sys/block/loop*/loop/backing_file
	echo "$cgroups"/*/ /run/pagelab-* /var/tmp/pagelab-* "$debugfs"/compare-*
	blkid -p /dev/vda
} 2>/dev/null

is_restored()
{
	[[ $(machine_state) == "$before" ]]
}

# holds FILTER: of the array of the objects in out.json.
holds()
{
	expect jq -se "$1" out.json >/dev/null
}

# start_stuck [OPTION]...: leaves $stuck in a run under Linux, with a child $orphan.
start_stuck()
{
	rm -f ran orphan
	# shellcheck disable=SC2016 # for the inner shell
	setsid "${compare[@]}" --quiet --policy linux --frames 256 "$@" -- sh -c \
		'if [ -e ran ]; then sleep 600 & echo $! >orphan; wait; fi; : >ran' >/dev/null &
	stuck=$!
	expect eventually test -s orphan
	orphan=$(<orphan)
}

is_gone()
{
	! grep -qs '^State:.[^Z]' "/proc/$1/status"
}

# An earlier test may have left a file system there.
wipefs -qa /dev/vda
before=$(machine_state)
