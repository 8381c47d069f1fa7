# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# A compiler from one of Debian's releases, which runs on any host.
#
# A module wants the compiler that built its kernel, and kbuild's programs want their release's
# C library. A chroot would need privileges, so each program becomes a script that starts it
# through that library's own loader.

# make_portable TOP: every program under it.
make_portable()
{
	local program magic libraries loader

	libraries=$1/usr/lib/$(triplet "$host_arch")
	loader=$(echo "$libraries"/ld-linux-*.so.?)
	find "$1"/usr/{bin,lib} "$1"/usr/lib[e]xec -type f -perm -u+x ! -name '*.so*' |
		while read -r program; do
			LC_ALL=C read -r -N 4 magic <"$program" || continue
			[[ $magic == $'\x7f'ELF ]] || continue
			mv "$program" "$program.elf"
			cat >"$program" <<-EOF
				#!/bin/sh
				PATH=$1/usr/bin:\$PATH exec $loader --library-path $libraries \\
				    --argv0 "\$0" $program.elf "\$@"
			EOF
			chmod +x "$program"
		done
}

# unpack_toolchain DESTINATION gcc-VERSION TARGET [PACKAGE]...: the packages are for the host too.
unpack_toolchain()
(
	local compiler=$2 target

	target=$(triplet "$3")
	shopt -s nullglob
	[[ $3 == "$host_arch" ]] || compiler+=-${target/_/-}
	unpack_with_dependencies "$1" "$host_arch" "$compiler" "${@:4}"
	make_portable "$1"
)
