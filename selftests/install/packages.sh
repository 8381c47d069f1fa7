#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2317 # "run" and "expect" call the functions
# "make deb" in a fresh clone gives clean packages, which work on both kernels.
#
# Compiling under emulation is too slow, so DKMS builds here, in a scratch root.
# The guest installs the packages with dpkg, and has DKMS install that build.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/lib/install.sh
. "$(dirname "$0")/../lib/install.sh"

system=$scratch/system
debs=$scratch/debs

# With no program to sign modules, DKMS makes no key outside the scratch root.
scratch_dkms()
{
	sign_file=none "$system/usr/sbin/dkms" --sourcetree "$system/usr/src" \
		--dkmstree "$system/var/lib/dkms" --installtree "$system/lib/modules" "$@"
}

# As docs/install.md has it.
build_policy()
(
	mkdir "$1" && cd "$1" && cp "$system/usr/share/doc/pagelab/examples/slru.c" . &&
		cc -O2 -shared -fPIC -I"$system/usr/include/pagelab/sim" -I"$system/usr/include" \
			slru.c -o slru.so &&
		echo 'obj-m := slru.o' >Kbuild &&
		make -C "$kdir" M="$PWD" CONFIG_DEBUG_INFO_BTF_MODULES= \
			KCPPFLAGS="-I$system/usr/src/pagelab-$version/module/include" \
			KBUILD_EXTRA_SYMBOLS="$system/var/lib/dkms/pagelab/$version/$release/x86_64/Module.symvers"
)

begin "make deb works in a clone whose path has a space"
common is_debian || { skip "this is neither Debian nor Ubuntu"; finish; }
expect make_clone
run make -C "$clone" deb
expect_success
((!status)) || finish
expect_empty "$(git -C "$clone" status --porcelain)"
mkdir "$debs"
mv "$clone"/build/*.deb "$debs"
rm -rf "$clone"
expect test -e "$debs/pagelab-dkms_${version}_all.deb" -a -e "$debs/pagelab_${version}_amd64.deb"

begin "lintian finds no error or warning"
run lintian --fail-on error,warning "$debs"/*.deb
expect_success
expect test -s "$debs/pagelab_${version}_amd64.deb"

begin "the packages unpack beside Debian's DKMS, and have top and report"
guest_debs=$(scripts/kernel guest-packages)
for package in "$debs"/*.deb "$guest_debs"/dkms_*.deb; do
	expect dpkg-deb -x "$package" "$system"
done
mkdir -p "$system/var/lib/dkms"
expect test -x "$system/usr/lib/pagelab/pagelab-top" -a -x "$system/usr/lib/pagelab/pagelab-report"

for kernel in 6.1 6.12; do
	kernel_dir=$(scripts/kernel $kernel)
	kdir=$(realpath "$kernel_dir/kdir")
	release=$(basename "$kernel_dir"/root/lib/modules/*)

	begin "DKMS builds the module for $kernel"
	run scratch_dkms build "pagelab/$version" -k "$release" --kernelsourcedir "$kdir"
	expect_success
	((!status)) || diag "$(tail -n 30 "$system/var/lib/dkms/pagelab/$version/build/make.log")"
	expect test -s "$system/var/lib/dkms/pagelab/$version/$release/x86_64/module/pagelab.ko"

	begin "a policy builds for $kernel from the packages alone"
	run build_policy "$scratch/policy-$release"
	expect_success
	expect test -s "$scratch/policy-$release/slru.ko" -a -s "$scratch/policy-$release/slru.so"

	begin "the packages install, work and uninstall on $kernel"
	in_guest $kernel packages.sh "$scratch" "$guest_debs" "$version"
done

finish
