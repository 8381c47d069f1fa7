# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What differs between hosts: the distribution, its package manager and its kernels.
# Source common.sh first.

# Tests point this at a directory that stands for the host's /.
host_root=${PAGELAB_HOST_ROOT-}

# Print debian, ubuntu, fedora or arch, for those and their derivatives, or else nothing.
# A package manager's presence proves nothing: Fedora and Arch package apt too.
distribution()
(
	local file name ID='' ID_LIKE=''

	for file in "$host_root"/{etc,usr/lib}/os-release; do
		[[ -r $file ]] || continue
		# shellcheck source=/dev/null
		. "$file"
		break
	done
	for name in $ID $ID_LIKE; do
		case $name in
		debian | ubuntu | fedora | arch) echo "$name"; return ;;
		esac
	done
)

is_debian()
{
	[[ $(distribution) =~ debian|ubuntu ]]
}

# as_root COMMAND...
as_root()
{
	if ((EUID)); then
		sudo "$@"
	else
		"$@"
	fi
}

apt_get()
{
	quietly as_root env DEBIAN_FRONTEND=noninteractive \
		apt-get -q -y -o DPkg::Lock::Timeout=300 "$@"
}

# with_package_lists COMMAND...: if COMMAND fails, update apt's lists and retry.
with_package_lists()
{
	"$@" 2>/dev/null && return
	say "updating the package lists"
	# One unreachable source fails the update, though the others may do.
	apt_get update || true
	"$@"
}

apt_install()
{
	with_package_lists apt_get install --no-install-recommends "$@"
}

dnf_install()
{
	quietly as_root dnf install -y --setopt=install_weak_deps=False "$@"
}

# Arch supports new lists only with an upgrade of everything, which is for its owner to start.
pacman_install()
{
	quietly as_root pacman -S --needed --noconfirm "$@" && return
	say "if the package lists are stale, run 'pacman -Syu' and try again"
	return 1
}

# install_packages DISTRIBUTION PACKAGE...
install_packages()
{
	local command

	case $1 in
	debian | ubuntu) command="apt-get install" ;;
	fedora) command="dnf install" ;;
	arch) command="pacman -S" ;;
	esac
	((!EUID)) || command -v sudo >/dev/null ||
		die "there is no sudo; as root, run: $command ${*:2}"
	say "installing ${*:2}"
	"${command%%[- ]*}_install" "${@:2}" || die "could not install ${*:2}"
}

# host_kernel_image RELEASE: print its path.
host_kernel_image()
{
	local image

	for image in "$host_root"{"/lib/modules/$1/vmlinuz","/boot/vmlinuz-$1","/boot/Image-$1"}; do
		[[ ! -e $image ]] || { echo "$image"; return; }
	done
	return 1
}

# Print the releases whose image and modules are installed: the running one, then the newest.
# The running one is not there in a container, or after an upgrade on Arch.
host_kernels()
{
	local release

	while read -r release; do
		[[ -d $host_root/lib/modules/$release/kernel ]] || continue
		! host_kernel_image "$release" >/dev/null || echo "$release"
	done < <(uname -r; printf '%s\n' "$host_root"/lib/modules/* | sed 's,.*/,,' | sort -rV)
}

# kernel_package RELEASE: on Arch, whose headers are named after it.
kernel_package()
{
	cat "$host_root/lib/modules/$1/pkgbase" 2>/dev/null || echo linux
}

# Ubuntu's "perf" only looks for one that matches the running kernel, which a guest's does not.
host_perf()
{
	local perf

	for perf in "$host_root"/usr/lib/linux-tools/*/perf; do
		[[ ! -x $perf ]] || { echo "$perf"; return; }
	done
	echo perf
}
