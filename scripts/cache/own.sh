# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Kernels that are already on this machine: a tree that the user has built, or the host's.
# Their entries are mostly links, and are made again when the kernel changes.

built_in=(MODULES BLOCK BLK_DEV_INITRD BINFMT_ELF BINFMT_SCRIPT DEVTMPFS PROC_FS SYSFS TMPFS
	DEBUG_FS SIGNALFD UNIX98_PTYS PCI)
built_in_or_modular=(VIRTIO_PCI VIRTIO_CONSOLE VIRTIO_BLK NET_9P NET_9P_VIRTIO 9P_FS)
turned_off=(MODULE_SIG_FORCE TRIM_UNUSED_KSYMS)

# check_config FILE: a guest without these would only hang, with nothing on its console.
check_config()
{
	local option wanted=() machine=(SERIAL_8250_CONSOLE)

	[[ $(arch_of "$1") == x86_64 ]] || machine=(SERIAL_AMBA_PL011_CONSOLE PCI_HOST_GENERIC)
	for option in "${built_in[@]}" "${machine[@]}"; do
		grep -qx "CONFIG_$option=y" "$1" || wanted+=("CONFIG_$option=y")
	done
	for option in "${built_in_or_modular[@]}"; do
		grep -qx "CONFIG_$option=[ym]" "$1" || wanted+=("CONFIG_$option=y")
	done
	for option in "${turned_off[@]}"; do
		! grep -qx "CONFIG_$option=y" "$1" || wanted+=("CONFIG_$option=n")
	done
	((!${#wanted[@]})) || die "to boot in the VM, $1 needs: ${wanted[*]}"
}

# use_image FILE. Some distributions let only root read theirs.
use_image()
{
	local sudo=()

	[[ -r $1 ]] || sudo=(sudo)
	"${sudo[@]}" cat "$1" >bzImage
	[[ $(guest_arch .) == arm64 ]] || return 0
	extract_arm64_image bzImage
	rm bzImage
}

tree_image()
{
	[[ $(arch_of "$1/.config") == x86_64 ]] && echo arch/x86/boot/bzImage || echo arch/arm64/boot/Image
}

# Older kernels list NAME.ko, and newer ones NAME.o.
tree_modules()
{
	sed 's/\.k\?o$/.ko/' "$1/modules.order"
}

# tree_state TREE: it changes when the tree is built again.
tree_state()
{
	local file

	is_plain_path "$1" || die "kbuild cannot work in '$1': its path has spaces or punctuation"
	check_config "$1/.config"
	for file in "$(tree_image "$1")" Module.symvers modules.order; do
		[[ -e $1/$file ]] || die "there is no $file in $1: run make there first"
	done
	{ tree_image "$1" && echo Module.symvers && tree_modules "$1"; } |
		(cd "$1" && xargs stat -c '%n %s %y') || die "$1 is half built: run make there again"
}

# toolchain_of TREE: make's variables for the compiler that built it, which kbuild has noted.
toolchain_of()
{
	local compiler arch

	arch=$(arch_of "$1/.config")
	echo "ARCH=${arch%-16k}"
	compiler=$(sed -n '1s/^[^=]*= *//p' "$1/init/.main.o.cmd" 2>/dev/null) || return 0
	compiler=${compiler%% -*}
	echo "CC='$compiler'"
	[[ ! ${compiler##* } =~ ^(.*-)gcc(-[0-9.]+)?$ ]] || echo "CROSS_COMPILE=${BASH_REMATCH[1]}"
	if grep -qx CONFIG_LD_IS_LLD=y "$1/.config"; then
		[[ ${compiler##* } =~ ^(.*/)?clang(-[0-9]+)?$ ]] || true
		echo "LLVM=${BASH_REMATCH[2]:-${BASH_REMATCH[1]:-1}}"
	fi
}

# Nothing is written in the tree.
prepare_tree()
{
	local release modules module

	start_afresh
	mkdir kdir
	ln -s "$1/.config" kdir
	cat >kdir/Makefile <<-EOF
		.PHONY: build \$(MAKECMDGOALS)
		build: ; @\$(MAKE) -C $1 $(toolchain_of "$1" | paste -sd ' ') \$(MAKECMDGOALS)
		\$(MAKECMDGOALS): build ; @:
	EOF
	ln -s "$1/vmlinux" vmlinux
	use_image "$1/$(tree_image "$1")"
	realpath -qe "$1" "$1/source" >shares || true

	release=$(<"$1/include/config/kernel.release")
	modules=root/lib/modules/$release
	mkdir -p "$modules/kernel"
	cp -t "$modules" "$1"/modules.builtin{,.modinfo}
	tree_modules "$1" | sed 's|.*/|kernel/|; t; s|^|kernel/|' >"$modules/modules.order"
	tree_modules "$1" | while read -r module; do
		ln -s "$1/$module" "$modules/kernel/"
	done
	depmod -b "$dir/root" "$release"
	collect_boot_modules "$release"
}

# The first of the host's kernels that has its headers.
host_release()
{
	local release

	for release in $(host_kernels); do
		[[ ! -e /lib/modules/$release/build/.config ]] || { echo "$release"; return; }
	done
	return 1
}

host_state()
{
	local release

	release=$(host_release) || { "$root/scripts/setup" host-kernel >&2 && release=$(host_release); } ||
		die "found no kernel under /lib/modules that has both its image and its headers"
	check_config "/lib/modules/$release/build/.config"
	stat -Lc '%n %s %y' "$(host_kernel_image "$release")"
}

prepare_host()
{
	local release

	release=$(host_release)
	start_afresh
	mkdir -p root/lib/modules
	ln -s "/lib/modules/$release" root/lib/modules/
	ln -s "/lib/modules/$release/build" kdir
	use_image "$(host_kernel_image "$release")"
	collect_boot_modules "$release"
}
