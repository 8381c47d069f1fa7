# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# What QEMU boots: the image, and the modules that lead to the host. Both go in the current directory.

# number_at FILE OFFSET BYTES
number_at()
{
	od -An -j "$2" -N "$3" -tu"$3" "$1"
}

# bytes_at FILE OFFSET LENGTH
bytes_at()
{
	dd if="$1" bs=1M iflag=skip_bytes,count_bytes skip="$(($2))" count="$(($3))" status=none
}

# decompress FILE: by its content, and as it is if that is not compressed.
decompress()
{
	case $(od -An -N2 -tx1 "$1") in
	' 1f 8b') gzip -dc <"$1" ;;
	' 28 b5') zstd -dc <"$1" ;;
	' fd 37') xz -dc <"$1" ;;
	*) cat "$1" ;;
	esac
}

# QEMU boots an unpacked kernel sooner, through its PVH entry point.
# The boot header (Documentation/arch/x86/boot.rst) says where the payload is.
extract_vmlinux()
{
	bytes_at "$1" $((($(number_at "$1" 497 1) + 1) * 512 + $(number_at "$1" 584 4))) \
		$(($(number_at "$1" 588 4) - 4)) >payload
	decompress payload >vmlinux
	rm payload
}

# An arm64 image may be compressed, or wrapped in an EFI program that unpacks it.
extract_arm64_image()
{
	if [[ $(bytes_at "$1" 4 4 | tr -d '\0') == zimg ]]; then
		bytes_at "$1" "$(number_at "$1" 8 4)" "$(number_at "$1" 12 4)" >payload
	else
		cp "$1" payload
	fi
	decompress payload >Image
	rm payload
	[[ $(bytes_at Image 56 3 | tr -d '\0') == ARM ]] || die "cannot unpack the arm64 image $1"
}

# collect_boot_modules RELEASE: in load order.
collect_boot_modules()
{
	local path name order=10

	mkdir boot
	modprobe -C /dev/null -d "$dir/root" -S "$1" --show-depends \
		-a virtio_pci virtio_console virtio_blk 9pnet_virtio 9p |
		awk '$1 == "insmod" && !seen[$2]++ { print $2 }' |
		while read -r path; do
			name=${path##*/}
			name=boot/$((order++))-${name%.ko*}.ko
			decompress "$path" >"$name"
		done
}
