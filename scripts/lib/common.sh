# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# What every script needs: the checkout, the cache, messages and locks.

set -euo pipefail

root=$(CDPATH='' cd -P -- "${BASH_SOURCE[0]%/*}/../.." && pwd)
cache=$(realpath -m -- "${PAGELAB_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/pagelab}")
jobs=${JOBS:-$(nproc)}
PATH=$PATH:/usr/sbin:/sbin

# A calling make's variables and job server mean nothing to the builds here.
unset MAKEFLAGS MFLAGS MAKELEVEL

say()
{
	printf '%s: %s\n' "${0##*/}" "$*" >&2
}

die()
{
	say "$@"
	exit 1
}

usage_error()
{
	say "$@"
	exit 2
}

# Print the comment that opens the calling script.
show_help()
{
	sed -n '3,/^$/s/^# \?//p' "$0"
}

# Whether kbuild can use a path: it splits at spaces, commas, colons and more.
is_plain_path()
{
	[[ $1 != *[^[:alnum:]/._+@~-]* ]]
}

# A name for whatever is on stdin.
short_hash()
{
	sha256sum | cut -c1-12
}

# locked FILE COMMAND...: run COMMAND in a subshell that holds a lock on FILE.
locked()
(
	mkdir -p "${1%/*}"
	exec 9>>"$1"
	if ! flock -n 9; then
		say "waiting for another process to release $1"
		flock 9
	fi
	"${@:2}"
)

# quietly COMMAND...: show COMMAND's output, on stderr, only if it fails.
quietly()
{
	local output

	output=$("$@" 2>&1 </dev/null) && return
	printf '%s\n' "$output" >&2
	return 1
}

project_version()
{
	sed -n 's/^#define PAGELAB_VERSION\s*"\(.*\)"/\1/p' "$root/uapi/pagelab.h"
}

# copy_sources DIRECTORY: the checkout as it stands, without anything built.
copy_sources()
{
	tar -C "$root" -c --exclude='*.o' --exclude='*.ko' --exclude='.*.cmd' \
		.gitignore COPYING Kbuild Makefile debian docs examples module packaging scripts \
		tools uapi | tar -C "$1" -x --no-same-owner
}
