# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# tap.sh, and more for the scripts that run in the guest.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "${BASH_SOURCE[0]}")/tap.sh"
# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "${BASH_SOURCE[0]}")/kernel.sh"

debugfs=/sys/kernel/debug/pagelab

# eventually COMMAND...: it succeeds within a minute.
eventually()
{
	local deadline=$((SECONDS + 60))

	until "$@"; do
		((SECONDS < deadline)) || return 1
		sleep 0.1
	done
}

# no_pool PATTERN
no_pool()
{
	! compgen -G "$debugfs/$1" >/dev/null
}

# json_number FILE KEY: the first such member. jq takes a second to start under emulation.
json_number()
{
	if [[ $(<"$1") =~ \"$2\":([0-9]+) ]]; then
		echo "${BASH_REMATCH[1]}"
	else
		fail "$1 has no number called $2"
	fi
}

as_nobody()
{
	setpriv --reuid=65534 --regid=65534 --clear-groups "$@"
}
