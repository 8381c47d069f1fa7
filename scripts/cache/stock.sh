# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Debian's kernels, each with its headers and its compiler.

# newest_headers SERIES FLAVOUR: "VERSION PACKAGE". SERIES is a pattern, or empty.
# The meta-packages will not do: they lag, and until an update is signed they name one that is gone.
newest_headers()
{
	apt_for "$arch" cache show "?name(^linux-headers-$1[0-9].*[0-9]-$2\$)" |
		awk '$1 == "Package:" { name = $2 } $1 == "Version:" && !/~rc/ { print $2, name }' |
		sort -V | tail -n 1 | grep .
}

# Releases reach unstable and stable's backports in either order. Sets $suites.
choose_latest_suites()
{
	local backported unstable

	use_suites stable-backports
	read_lists "$arch"
	backported=$(newest_headers '' "$flavour") || backported=0
	use_suites unstable
	read_lists "$arch"
	unstable=$(newest_headers '' "$flavour") || unstable=0
	if dpkg --compare-versions "${backported%%-*}" ge "${unstable%%-*}"; then
		suites=(stable stable-updates stable-security stable-backports)
	else
		suites=(unstable)
	fi
}

# dependencies PACKAGE PATTERN: the parts of the names of PACKAGE's dependencies that match.
dependencies()
{
	apt_for "$arch" cache depends "$1" | sed -n 's/^ *Depends: <\?//p' | grep -oE "$2"
}

# The unsigned image is built with the headers, so the archive has both or neither.
# Newer ones come in three packages.
image_packages()
{
	apt_for "$arch" cache pkgnames linux- |
		grep -Fx "$(printf 'linux-%s\n' "image-$1-unsigned" {base,modules,binary-unsigned}-"$1")"
}

# Let kbuild find the headers, and their compiler, where they are.
relocate_headers()
{
	ln -s "root/usr/src/linux-headers-$1" kdir
	sed -i "s|/usr/src/|$dir/root&|" kdir/Makefile
	cat >>kdir/.kernelvariables <<-EOF
		override CROSS_COMPILE = $2
		PAHOLE = $dir/root/usr/bin/pahole
	EOF
}

# prepare_stock 6.1|6.12|latest ARCH
prepare_stock()
{
	local arch=${2%-16k} series="${1/./[.]}[.]" suites=("${debian_12[@]}")
	local flavour headers release compiler prefix image packages

	flavour=$(debian_arch "$2")
	start_afresh "Debian's Linux $1 for $2, and its compiler"
	if [[ $1 == latest ]]; then
		series=
		choose_latest_suites
	fi
	use_suites "${suites[@]}"
	read_lists "$arch"
	[[ $arch == "$host_arch" ]] || read_lists "$host_arch"

	headers=$(newest_headers "$series" "$flavour") || die "Debian has no Linux $1 for $2"
	headers=${headers#* } release=${headers#linux-headers-}
	compiler=$(dependencies "$headers" 'gcc-[0-9]+')
	mapfile -t packages < <(image_packages "$release" && dependencies "$headers" '^linux-headers-.*')
	unpack_toolchain "$dir/root" "$compiler" "$arch" "$(dependencies "$headers" '^linux-kbuild-.*')"
	download "$arch" "$headers" "${packages[@]}"
	unpack root ./*.deb

	prefix=$dir/root/usr/bin/$(triplet "$arch")-
	relocate_headers "$release" "$prefix"
	depmod -b "$dir/root" "$release"
	image=root/boot/vmlinuz-$release
	[[ -e $image ]] || image=root/lib/modules/$release/vmlinuz.unsigned
	case $arch in
	x86_64) extract_vmlinux "$image" ;;
	arm64) extract_arm64_image "$image" ;;
	esac
	collect_boot_modules "$release"
	# Checking type information and signatures slows an emulated boot.
	find boot -type f -exec "${prefix}objcopy" --remove-section=.BTF {} \;
}

prepare_source()
{
	start_afresh "the Linux 6.12 source"
	use_suites "${debian_12[@]}"
	read_lists "$host_arch"
	download "$host_arch" linux-source-6.12
	dpkg-deb --fsys-tarfile ./*.deb | tar -xO --wildcards '*/linux-source-*.tar.xz' |
		xz -dT0 | tar -x --no-same-owner --strip-components=1
	rm ./*.deb
}
