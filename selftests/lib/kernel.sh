# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the guest's kernel was built with, on top of tap.sh. Options are named without "CONFIG_".

page_size=$(getconf PAGESIZE)

# pages N: as bytes.
pages()
{
	echo $(($1 * page_size))
}

# need OPTION...: false, and the test is skipped, unless the kernel has them all.
need()
{
	local option

	for option; do
		grep -q "^CONFIG_$option=" "$PAGELAB_KCONFIG"
		case $? in
		0) continue ;;
		1) skip "this kernel has no CONFIG_$option" ;;
		*) fail "cannot read the kernel's configuration" ;;
		esac
		return 1
	done
}

# all_need OPTION...: the same for the whole script, before its first test.
all_need()
{
	need "$@" && return
	begin "the kernel has what these tests need"
	need "$@"
	unset -f cleanup
	finish
}
