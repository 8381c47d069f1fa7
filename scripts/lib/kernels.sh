# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154
# The names of kernels and architectures. Source common.sh first.
#
# A kernel's label names its entry in the cache, and its module's directory in build/:
# 6.12, latest-arm64-16k, or tree-HASH for a user's own. It leaves out the host's architecture.

kernel_choices='6.1, 6.12, latest, debug, host or the directory of a built tree'

case $HOSTTYPE in
aarch64) host_arch=arm64 ;;
*) host_arch=$HOSTTYPE ;;
esac

# triplet ARCH: as in the names of its compiler and its library directory.
triplet()
{
	echo "${1/arm64/aarch64}-linux-gnu"
}

# arch_of CONFIG: the architecture that a kernel's .config is for, with "-16k" if it has such pages.
arch_of()
{
	case $(grep -xE 'CONFIG_(X86_64|ARM64|ARM64_16K_PAGES)=y' -- "$1") in
	*16K*) echo arm64-16k ;;
	*ARM64*) echo arm64 ;;
	*X86_64*) echo x86_64 ;;
	*) die "$1 is for neither x86-64 nor arm64" ;;
	esac
}

# guest_arch KERNEL-DIRECTORY: that of the programs which run under it.
guest_arch()
{
	local arch

	arch=$(arch_of "$1/kdir/.config") || exit
	echo "${arch%-16k}"
}

# guest_build ARCH: the directory that such a guest sees as build/.
guest_build()
{
	[[ $1 == "$host_arch" ]] && echo build || echo "build/guest-$1"
}

# make_for_guest ARCH DIRECTORY [TARGET]...: the paths are relative, as make splits them at spaces.
make_for_guest()
{
	local top guest variables

	top=$(realpath --relative-to="$root/$2" "$root")
	variables=(TOP="$top" BUILD="$top/$(guest_build "$1")")
	if [[ $1 != "$host_arch" ]]; then
		guest=$("$root/scripts/kernel" "guest-$1") || return
		variables+=(CC="$guest/cc" PKG_CONFIG="$guest/pkg-config")
	fi
	mkdir -p "$root/$(guest_build "$1")"
	make -s -j"$jobs" -C "$root/$2" "${variables[@]}" "${@:3}"
}

# Where Debian's archive is out of reach, the host's own kernel has to do.
default_kernel()
{
	if [[ -e $cache/6.12/.complete ]] || "$root/scripts/kernel" 6.12 >/dev/null; then
		echo 6.12
	else
		say "going on with this machine's own kernel in place of Debian's"
		echo host
	fi
}

# tree_label DIRECTORY [ARCH]: a link in the cache leads from the label back to the tree.
tree_label()
{
	local tree label arch

	tree=$(realpath -- "$1")
	[[ -e $tree/.config ]] || usage_error "'$1' is not a built kernel tree: it has no .config"
	arch=$(arch_of "$tree/.config") || exit
	[[ $arch == "${2-}"* ]] || usage_error "the kernel in '$1' is for $arch, not $2"
	label=tree-$(short_hash <<<"$tree")
	mkdir -p "$cache"
	ln -sT "$tree" "$cache/$label.link" 2>/dev/null || [[ -L $cache/$label.link ]] ||
		die "cannot write in $cache"
	echo "$label"
}

# kernel_label [KERNEL [ARCH]]: the label for what a user typed. Either may be empty.
kernel_label()
{
	local name=${1-} arch=${2-}

	arch=${arch/aarch64/arm64} arch=${arch/amd64/x86_64} arch=${arch/x86-64/x86_64}
	[[ $arch =~ ^(x86_64|arm64|arm64-16k|)$ ]] ||
		usage_error "unknown architecture '$2': choose x86_64, arm64 or arm64-16k"
	if [[ $name =~ ^((6\.1|6\.12|latest)-)?(x86_64|arm64|arm64-16k)$ ]]; then
		[[ ${BASH_REMATCH[3]} == "$arch"* ]] || usage_error "'$name' is not for $arch"
		name=${BASH_REMATCH[2]:-6.12} arch=${BASH_REMATCH[3]}
	fi
	if [[ $name =~ ^tree-[0-9a-f]{12}$ && -L $cache/$name.link ]]; then
		name=$(readlink "$cache/$name.link")
	fi

	case $name@${arch:-$host_arch} in
	@"$host_arch") default_kernel ;;
	@*) echo "6.12-$arch" ;;
	6.1@arm64-16k) usage_error "Debian has no 6.1 with 16 KiB pages: choose 6.12 or latest" ;;
	6.1@"$host_arch" | 6.12@"$host_arch" | latest@"$host_arch" | host@"$host_arch") echo "$name" ;;
	6.1@* | 6.12@* | latest@*) echo "$name-$arch" ;;
	host@*) usage_error "this machine's own kernel is not for $arch" ;;
	debug@*)
		[[ $host_arch == x86_64 && $host_arch == "$arch"* ]] ||
			usage_error "the debug kernel is for x86-64 on x86-64: build a tree of your own"
		echo debug ;;
	*)
		[[ -d $name ]] || usage_error "unknown kernel '$name': choose $kernel_choices"
		tree_label "$name" "$arch" ;;
	esac
}
