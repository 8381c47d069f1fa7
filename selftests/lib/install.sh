# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154
# Helpers for selftests/install, on top of tap.sh.

checkout=$PWD
clone="$scratch/a clone/pagelab"

# common FUNCTION [ARG]...: one from scripts/lib/common.sh or host.sh, without their shell options.
common()
(
	# shellcheck source=scripts/lib/common.sh
	. "$checkout/scripts/lib/common.sh"
	# shellcheck source=/dev/null
	. "$checkout/scripts/lib/host.sh"
	"$@"
)

version=$(common project_version)

# The clone has what the checkout has now, committed or not.
make_clone()
{
	local origin=$scratch/origin

	mkdir "$origin" && common copy_sources "$origin" &&
		git -C "$origin" init -q && git -C "$origin" add -A &&
		git -C "$origin" -c user.name=test -c user.email=test@pagelab.invalid \
			-c commit.gpgSign=false commit -qm "The checkout" &&
		git clone -q "file://$origin" "$clone"
}

# expect_success: like "expect_status 0", but shows the end of a long output.
expect_success()
{
	expect_status 0
	((!status)) || diag "$(tail -n 40 "$stdout" "$stderr")"
}

# in_guest KERNEL SCRIPT [ARG]...: a script of selftests/install/guest passes.
in_guest()
{
	run scripts/vm --kernel "$1" --share "$scratch" --timeout 600 -- \
		"selftests/install/guest/$2" "${@:3}"
	expect_status 0
	expect grep -q '^1\.\.[1-9]' "$stdout"
	diag "$(<"$stdout")"
}
