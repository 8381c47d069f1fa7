# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154
# Packages from Debian's archive, unpacked and never installed.
#
# apt gets sources and lists of its own under $dir. So the host's sources need not offer a
# package, or be Debian's, and the host need not know the architecture.

mirror=${PAGELAB_DEBIAN_MIRROR:-http://deb.debian.org/debian}
security_mirror=${PAGELAB_DEBIAN_SECURITY_MIRROR:-${mirror%/}-security}
debian_12=(bookworm bookworm-updates bookworm-security)

debian_arch()
{
	echo "${1/x86_64/amd64}"
}

# apt_for ARCH get|cache ARGUMENT...: the host's settings hold, such as a proxy, but not its hooks.
apt_for()
{
	local state=$dir/apt

	LC_ALL=C "apt-$2" -c "$state/apt.conf" -o APT::Architecture="$(debian_arch "$1")" \
		-o APT::Architectures::="$(debian_arch "$1")" -o Dir::State::Lists="$state/$1" \
		-o Dir::Cache="$state/$1" "${@:3}"
}

# use_suites SUITE...: as the only sources.
use_suites()
{
	local suite uri state=$dir/apt

	"$root/scripts/setup" debian
	mkdir -p "$state/none"
	for suite; do
		[[ $suite == *-security ]] && uri=$security_mirror || uri=$mirror
		echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $uri $suite main"
	done >"$state/sources.list"
	cat >"$state/apt.conf" <<-EOF
		#clear APT::Architectures;
		#clear APT::Default-Release;
		#clear APT::Update;
		#clear DPkg;
		APT::Install-Recommends "false";
		APT::Sandbox::User "$(id -un)";
		Acquire::Languages "none";
		Acquire::Retries "3";
		Debug::NoLocking "true";
		Dir::Cache::pkgcache "pkgcache.bin";
		Dir::Etc::Preferences "$state/none/preferences";
		Dir::Etc::PreferencesParts "$state/none";
		Dir::Etc::SourceList "$state/sources.list";
		Dir::Etc::SourceParts "$state/none";
		Dir::State::extended_states "$state/none/states";
		Dir::State::Status "/dev/null";
	EOF
}

# read_lists ARCH
read_lists()
{
	mkdir -p "$dir/apt/$1"/{partial,archives/partial}
	quietly apt_for "$1" get update --error-on=any || die "cannot read Debian's archive at $mirror"
}

# unpack DESTINATION DEB...: under a merged /usr. The files go.
unpack()
{
	local top

	for top in bin sbin lib lib64; do
		mkdir -p "$1/usr/$top"
		ln -sfn "usr/$top" "$1/$top"
	done
	# shellcheck disable=SC2016 # for the inner shell
	printf '%s\0' "${@:2}" | xargs -0 -n1 -P"$jobs" bash -o pipefail -c \
		'dpkg-deb --fsys-tarfile "$1" | tar -x -C "$0" --no-same-owner --keep-directory-symlink \
			--exclude=./usr/share/{doc,locale,man} && rm "$1"' "$1"
}

# download ARCH PACKAGE...: just those, into the current directory.
download()
{
	quietly apt_for "$1" get download "${@:2}" || die "could not download ${*:2}"
}

# unpack_with_dependencies DESTINATION ARCH PACKAGE...
unpack_with_dependencies()
{
	quietly apt_for "$2" get install --download-only --yes "${@:3}" ||
		die "could not download ${*:3}"
	unpack "$1" "$dir/apt/$2"/archives/*.deb
}
