#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# scripts/setup on each distribution, with stand-ins for the host and its package managers.
# shellcheck disable=SC2016 # the quotes hold scripts

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

export PAGELAB_HOST_ROOT=$scratch/host
host=$PAGELAB_HOST_ROOT bin=$scratch/bin calls=$scratch/calls
apt="apt-get -q -y -o DPkg::Lock::Timeout=300"
dnf="dnf install -y --setopt=install_weak_deps=False"
pacman="pacman -S --needed --noconfirm"

# mock NAME LINE
mock()
{
	printf '#!/bin/bash\n%s\n' "$2" >"$bin/$1"
	chmod +x "$bin/$1"
}

# new_host ID [ID_LIKE]: it has every package manager, and next to nothing else.
new_host()
{
	local name

	rm -rf "$host" "$bin"
	mkdir -p "$host/etc" "$bin"
	printf 'ID=%s\nID_LIKE="%s"\n' "$1" "${2-}" >"$host/etc/os-release"
	for name in cat dirname env nproc realpath sed sort; do
		ln -s "$(command -v $name)" "$bin"
	done
	for name in apt-get dnf pacman; do
		mock $name "echo $name \"\$*\" >>$calls"
	done
	mock sudo 'exec "$@"'
	mock uname 'echo 6.9.0-running'
}

# put FILE...
put()
{
	local file

	for file; do
		mkdir -p "$host${file%/*}"
		: >"$host$file"
	done
}

# The script adds /usr/sbin to PATH, and that is /usr/bin on Fedora and Arch: a copy does not.
mkdir -p "$scratch/scripts/lib"
cp scripts/{setup,packages} "$scratch/scripts"
cp scripts/lib/host.sh "$scratch/scripts/lib"
sed '/^PATH=/d' scripts/lib/common.sh >"$scratch/scripts/lib/common.sh"

setup()
{
	: >"$calls"
	run env PATH="$bin" "$scratch/scripts/setup" "$@"
}

# expect_calls LINE...
expect_calls()
{
	local IFS=$'\n'

	expect_equal "$(<"$calls")" "$*"
}

# installs ID ID_LIKE GROUP CALL
installs()
{
	new_host "$1" "$2"
	setup "$3"
	expect_status 0
	expect_calls "$4"
}

begin "os-release chooses the package manager and the names"
installs debian '' vm-arm64 "$apt install --no-install-recommends qemu-system-arm"
installs ubuntu debian vm-arm64 "$apt install --no-install-recommends qemu-system-arm"
installs ubuntu debian profile "$apt install --no-install-recommends linux-tools-generic"
installs fedora '' vm-arm64 "$dnf qemu-system-aarch64-core"
installs arch '' vm-arm64 "$pacman qemu-system-aarch64"

begin "a derivative counts as its nearest parent"
installs linuxmint 'ubuntu debian' profile "$apt install --no-install-recommends linux-tools-generic"
installs almalinux 'rhel centos fedora' profile "$dnf perf"
installs archarm arch profile "$pacman perf"

begin "only what is missing is installed, by each kind of proof"
new_host fedora
put /usr/include/stdio.h /usr/bin/python3 /usr/share/keyrings/debian-archive-keyring.gpg
put /usr/lib64/lib{asan,ubsan}.so.1
for name in make awk mount sqv dpkg-deb; do
	mock $name :
done
mock gcc 'echo libc.a'
mock pkg-config '[[ $2 != jansson ]]'
setup tools vm debian
expect_calls "$dnf glibc-static jansson-devel"
expect_stderr_has "did not bring these"
expect_stderr_has "jansson.pc (on Debian: libjansson-dev)"
mock gcc 'echo /usr/lib64/libc.a'
mock pkg-config :
setup tools vm debian
expect_status 0
expect_empty "$(cat "$calls" "$stderr")"

begin "an unknown distribution is told what is missing"
new_host gentoo
setup vm-arm64
expect_error 1 "qemu-system-aarch64 (on Debian: qemu-system-arm)"
expect_empty "$(<"$calls")"

begin "so is one that has no such package"
new_host arch
setup deb profile
expect_error 1 "dh_dkms (on Debian: dh-dkms)"
expect_calls "$pacman perf"

begin "apt updates stale lists, and pacman leaves that to the user"
new_host debian
mock apt-get "echo apt-get \"\$*\" >>$calls; [[ \$(<$calls) == *update* ]]"
setup profile
expect_status 0
install="$apt install --no-install-recommends linux-perf"
expect_calls "$install" "$apt update" "$install"
new_host arch
mock pacman "echo pacman \"\$*\" >>$calls; echo target not found; exit 1"
setup profile
expect_error 1 "pacman -Syu"
expect_stderr_has "target not found"
expect_calls "$pacman perf"

begin "without root or sudo, it says what root must run"
new_host fedora
rm "$bin/sudo"
setup profile
if ((EUID)); then
	expect_error 1 "as root, run: dnf install perf"
else
	skip "this is root"
fi

begin "host-kernel never installs a kernel"
new_host debian
put /lib/modules/6.9.0-running/kernel/fs /boot/vmlinuz-6.8.0
setup host-kernel
expect_error 1 "no kernel has both its image and its modules"
expect_empty "$(<"$calls")"

begin "it installs the headers of the running kernel, or else of the newest"
new_host fedora
put /lib/modules/{6.9.0-running,6.9.1,6.10.0}/{vmlinuz,kernel/fs}
setup host-kernel
expect_calls "$dnf kernel-devel-6.9.0-running"
rm -r "$host/lib/modules/6.9.0-running"
setup host-kernel
expect_calls "$dnf kernel-devel-6.10.0"
new_host arch
put /lib/modules/6.9.0-running/{vmlinuz,kernel/fs}
echo linux-lts >"$host/lib/modules/6.9.0-running/pkgbase"
setup host-kernel
expect_calls "$pacman linux-lts-headers"

begin "--list prints Debian's names, present or not, and installs nothing"
new_host fedora
mock perf :
setup --list vm-arm64 profile profile
expect_stdout linux-perf qemu-system-arm
expect_empty "$(<"$calls")"

begin "on Ubuntu, perf is the program and not its wrapper"
new_host ubuntu
run bash -c '. scripts/lib/host.sh; host_perf'
expect_stdout perf
install -D /bin/true "$host/usr/lib/linux-tools/6.8.0/perf"
run bash -c '. scripts/lib/host.sh; host_perf'
expect_stdout "$host/usr/lib/linux-tools/6.8.0/perf"

begin "a group must exist"
setup profile nonsense
expect_error 2 "no group 'nonsense'"
expect_empty "$(<"$calls")"
setup --list
expect_error 2 "name at least one group"

begin "every row of the table has a proof, and names only known distributions"
run awk '/^[^#]/ { rows++; if (NF < 3 || $3 ~ /=/) print
	for (i = 4; i <= NF; i++) if ($i !~ /^(ubuntu|fedora|arch)=./) print }
	END { print (rows > 0) }' scripts/packages
expect_stdout 1

finish
