#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# "make demo" needs nothing that a minimal Debian lacks and cannot install. With "make test"
# too, which takes longer than a test may: selftests/install/fresh-root RELEASE.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/lib/install.sh
. "$(dirname "$0")/../lib/install.sh"

for release in bookworm trixie; do
	begin "make demo works in a fresh root of $release"
	if ((EUID)) || [[ ! -e .git ]] || ! common is_debian; then
		skip "it takes root, Debian or Ubuntu, and a git checkout"
		continue
	fi
	run selftests/install/fresh-root $release 'make demo' 'test -s build/demo/report.html'
	expect_success
	expect_stdout_has "the needs fit again"
done

finish
