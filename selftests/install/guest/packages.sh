#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2317 # "run" and "expect" call the functions
# Installs the packages that ../packages.sh built, and uses them.
#
# usage: packages.sh HOST-SCRATCH DEBIAN-PACKAGES VERSION

[[ ${PAGELAB_KERNEL-} ]] || { echo "$0 runs only under scripts/vm" >&2; exit 2; }

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../../lib/tap.sh"

host=$1 debian_packages=$2 version=$3
release=$(uname -r)
checkout=$PWD

# The host's /usr and /etc get a layer in memory, and the checkout's build is hidden.
make_system_writable()
{
	local directory layer

	modprobe overlay || return
	for directory in /usr /etc; do
		layer=/tmp/layers$directory
		mkdir -p "$layer"/{upper,work}
		mount -t overlay -o "lowerdir=$directory,upperdir=$layer/upper,workdir=$layer/work" \
			overlay "$directory" || return
	done
	mkdir -p /var/{lib/dpkg/{info,updates},lib/dkms,cache/debconf,log} /lib/modules
	touch /var/lib/dpkg/status
	mount -t tmpfs none /lib/modules && mkdir "/lib/modules/$release" &&
		cd / && mount -t tmpfs none "$checkout/build"
}

as_user()
{
	setpriv --reuid=nobody --regid=nogroup "$@"
}

begin "dpkg installs both packages"
expect make_system_writable
PATH=/usr/sbin:/usr/bin
expect rmmod pagelab
for package in "$debian_packages"/*.deb; do
	dpkg-deb --fsys-tarfile "$package" | tar -xC / --keep-directory-symlink --exclude=./usr/share
done
# This dpkg does not know what the host has installed.
run dpkg --force-depends --install "$host"/debs/*.deb
expect_status 0
expect test -L "/var/lib/dkms/pagelab/$version/source"

begin "sim works without the module, and run says how to load it"
run as_user --clear-groups pagelab sim --refs "1 2 3 4 1 2 5 1 2 3 4 5" --frames 3 --policy fifo --json
expect_equal "$(jq .faults "$stdout")" 9
run pagelab run --memory 4M -- true
expect_error 1 "sudo modprobe pagelab"

begin "DKMS installs the module, modprobe loads it, and udev gives it to the group"
cp -r "$host/system/var/lib/dkms/pagelab/$version/$release" "/var/lib/dkms/pagelab/$version"
run dkms install "pagelab/$version"
expect_status 0
run /lib/systemd/systemd-udevd --daemon
expect modprobe pagelab
expect udevadm trigger --settle /dev/pagelab
expect_equal "$(stat -c '%G %a' /dev/pagelab)" "pagelab 660"

begin "run pages a program"
seq 100000 >/tmp/numbers
run pagelab run --memory 4M --json /tmp/summary -- sort -n --parallel=1 /tmp/numbers
expect_status 0
expect_same "$stdout" /tmp/numbers
expect test "$(jq .writebacks /tmp/summary)" -gt 0

begin "a user is told to join the group, and can then use a public pool"
expect pagelab pool set default public=1
run as_user --clear-groups pagelab stat default
expect_error 1 "sudo adduser"
run as_user --groups=pagelab pagelab stat default
expect_status 0

begin "a policy built from the installed headers runs in sim and in the kernel"
expect insmod "$host/policy-$release/slru.ko"
pagelab gen zipf --pages 50 --references 500 >/tmp/trace
options=(/tmp/trace --frames 10 --policy slru --json)
run pagelab replay --exact "${options[@]}"
expect_status 0
expect_equal "$(jq .faults "$stdout")" \
	"$(pagelab sim --plugin "$host/policy-$release/slru.so" "${options[@]}" 2>/dev/null | jq .faults)"

begin "purging leaves no module and no command"
expect test -x /usr/bin/pagelab
run dpkg --purge pagelab pagelab-dkms
expect_status 0
expect_empty "$(find /lib/modules /var/lib/dkms -name 'pagelab*')"
expect test ! -e /usr/bin/pagelab -a ! -e "/usr/src/pagelab-$version"

finish
