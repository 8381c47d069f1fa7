# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What differs between hosts: the distribution, its package manager and its kernels.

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

apt_install()
{
	apt_get install --no-install-recommends "$@" 2>/dev/null && return
	say "updating the package lists"
	# One unreachable source fails the update, though the others may do.
	apt_get update || true
	apt_get install --no-install-recommends "$@"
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

	for image in "$host_root"{"/lib/modules/$1/vmlinuz","/boot/vmlinuz-$1"}; do
		[[ ! -e $image ]] || { echo "$image"; return; }
	done
	return 1
}

# Print the running kernel's release if its image and modules are installed, as they are
# not in a container or after an upgrade on Arch, and otherwise the newest that has both.
host_kernel_release()
{
	local release

	while read -r release; do
		[[ -d $host_root/lib/modules/$release/kernel ]] || continue
		! host_kernel_image "$release" >/dev/null || { echo "$release"; return; }
	done < <(uname -r; printf '%s\n' "$host_root"/lib/modules/* | sed 's,.*/,,' | sort -rV)
	return 1
}

# kernel_package RELEASE: on Arch, whose headers are named after it.
kernel_package()
{
	cat "$host_root/lib/modules/$1/pkgbase" 2>/dev/null || echo linux
}
