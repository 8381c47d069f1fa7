# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Programs for guests, where the host's will not do.

# What the packages' own scripts would have done, had they been able to run.
configure_root()
{
	local link

	cp root/usr/share/base-passwd/passwd.master root/etc/passwd
	cp root/usr/share/base-passwd/group.master root/etc/group
	cp root/usr/share/libc-bin/nsswitch.conf root/etc
	for link in awk=mawk cc=gcc gnuplot=gnuplot-nox pager=more which=which.debianutils; do
		ln -sf "${link#*=}" "root/usr/bin/${link%=*}"
	done
	# The linker follows these on the host.
	find root/usr/lib -name '*.so' -lname '/*' | while read -r link; do
		ln -sfr "root$(readlink "$link")" "$link"
	done
}

# write_script NAME COMMAND
write_script()
{
	printf '#!/bin/sh\n%s "$@"\n' "$2" >"$1"
	chmod +x "$1"
}

guest_root_packages()
{
	"$root/scripts/setup" --list tools views test bench
}

# prepare_guest_root ARCH: Debian 12 in root/, and a cc and a pkg-config that build for it.
prepare_guest_root()
{
	local target packages

	target=$(triplet "$1")
	start_afresh "Debian 12 for $1 guests, and a compiler for it"
	use_suites "${debian_12[@]}"
	read_lists "$1"
	read_lists "$host_arch"
	mapfile -t packages < <(guest_root_packages)
	unpack_with_dependencies root "$1" '?essential' usr-is-merged kmod mawk mount procps less \
		"${packages[@]}"
	configure_root
	unpack_toolchain "$dir/toolchain" gcc-12 "$1"
	write_script cc "exec $dir/toolchain/usr/bin/$target-gcc-12 --sysroot=$dir/root"
	write_script pkg-config "PKG_CONFIG_PATH= PKG_CONFIG_SYSROOT_DIR=$dir/root \
PKG_CONFIG_LIBDIR=$dir/root/usr/lib/$target/pkgconfig:$dir/root/usr/share/pkgconfig exec pkg-config"
}

# These go on top of the host's own programs, so they come from the host's own sources.
prepare_guest_packages()
{
	start_afresh "DKMS and udev"
	with_package_lists quietly apt-get download dkms udev || die "could not download DKMS and udev"
}
