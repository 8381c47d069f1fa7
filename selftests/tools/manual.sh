#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2317 # "run" and "expect" call the functions
# The man page and the bash completion keep in step with pagelab --help.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

# complete_line WORD...: what Tab offers at the end of "pagelab WORD...".
complete_line()
(
	set +u
	# shellcheck source=/dev/null
	. /usr/share/bash-completion/bash_completion
	# shellcheck source=/dev/null
	. packaging/completion.bash
	COMP_WORDS=("$PAGELAB" "$@") COMP_CWORD=$# COMP_LINE="$PAGELAB $*"
	COMP_POINT=${#COMP_LINE}
	_pagelab "$PAGELAB"
	printf '%s\n' "${COMPREPLY[@]}"
)

# expect_offers WORD...: the last run offered these, and perhaps more.
expect_offers()
{
	expect test -s "$stdout"
	expect_empty "$(printf '%s\n' "$@" | grep -vxFf "$stdout")"
}

without_blanks()
{
	tr -d '[:space:]'
}

mapfile -t commands < <("$PAGELAB" --help | awk '/^Commands:/, /^$/ { if (/^ /) print $1 }')

begin "the man page formats without a warning"
run packaging/make-man-page "$PAGELAB"
expect_status 0
cp "$stdout" "$scratch/pagelab.1"
run env LC_ALL=C MANWIDTH=80 man --warnings --no-hyphenation --local-file "$scratch/pagelab.1"
expect_empty "$(<"$stderr")"
expect_stdout_has "--frames N"
without_blanks <"$stdout" >"$scratch/page"

begin "the man page has every word of every command's help"
expect test "${#commands[@]}" -ge 6
for command in "${commands[@]}"; do
	help=$("$PAGELAB" help "$command" | sed 's/^Usage://' | without_blanks)
	expect file_has "$scratch/page" "$command$help"
done

begin "Tab offers every command"
run complete_line ''
expect_offers "${commands[@]}" help
run complete_line help ge
expect_stdout gen

begin "Tab offers every option of every command"
for command in "${commands[@]}"; do
	mapfile -t options < <("$PAGELAB" help "$command" | awk '/^  --[a-z]/ { print $1 }' | tr -d ,)
	run complete_line "$command" --
	expect_offers --help "${options[@]}"
done

begin "Tab offers shapes, verbs, formats and policies"
run complete_line gen ''
expect_stdout loop phases scan streams zipf
run complete_line pool ''
expect_offers create list remove set
run complete_line sim --format l
expect_stdout lackey load-store
run complete_line sim --policy fifo,lr
expect_offers fifo,lru
run complete_line sim --allocation p
expect_stdout pff priority proportional
run complete_line bench --only c
expect_stdout clock count

begin "Tab offers files for a trace, and programs after --"
touch "$scratch/first.trace"
run complete_line sim "$scratch/fir"
expect_stdout "$scratch/first.trace"
run complete_line run --memory 1M --qu
expect_stdout --quiet
run complete_line run --memory 1M -- sha256s
expect_offers sha256sum

finish
