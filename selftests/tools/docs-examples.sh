#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The commands in the docs' "console" blocks print what the docs say.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

docs=$(realpath "$(dirname "$0")/../../docs")
mkdir "$scratch/bin"
ln -s "$(realpath "$(command -v "$PAGELAB")")" "$scratch/bin/pagelab"
PATH=$scratch/bin:$PATH

# split_blocks PAGE: leaves N.title, N.commands and N.output for each block.
split_blocks()
{
	awk '/^```console$/	{ inside = ++block; print title >(block ".title"); next }
	     /^```$/		{ inside = 0 }
	     !inside && /^#/	{ title = $0; sub(/^#* /, "", title) }
	     inside && /^[$>] /	{ print substr($0, 3) >(block ".commands"); next }
	     inside		{ print >(block ".output") }' "$1"
}

for page in experiments simulator; do
	mkdir "$scratch/$page" && cd "$scratch/$page" || exit 1
	split_blocks "$docs/$page.md"
	for title in *.title; do
		block=${title%.title}
		begin "$page.md: $(<"$title")"
		mkdir "$block"
		run env -C "$block" bash -e "../$block.commands"
		expect_status 0
		expect_same "$stdout" "$block.output"
	done
done

finish
