#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pagelab record: the trace, and lost events.

# shellcheck source=selftests/lib/guest.sh
. "$(dirname "$0")/../lib/guest.sh"

all_need EVENT_TRACING

trace=$scratch/trace
instances=/sys/kernel/tracing/instances

# Writes 256 pages in order, in each of a number of passes.
passes()
{
	echo dd if=/dev/zero of=/dev/null bs="$(pages 256)" count="$1" status=none
}

# shellcheck disable=SC2317 # called through expect
leaves_nothing()
{
	no_pool 'record-*' && ! compgen -G "$instances/pagelab-*" && ! compgen -G "$trace.*"
}

begin "a loop over memory is recorded as one"
# shellcheck disable=SC2046 # the words of a command
run "$PAGELAB" record -o "$trace" -- $(passes 5)
expect_status 0
expect_stderr_has '; 0 lost'
header='pagelab-trace 2'
((page_size == 4096)) || header+=" page-size $page_size"
expect_equal "$(zstd -dc "$trace" | head -n 1)" "$header"
# Of its 256 pages, the last few to be touched stay mapped until they have settled.
expect test "$(zstd -dc "$trace" | grep ' W$' | sort | uniq -c | grep -c '^ *5 ')" -ge 247
expect eventually leaves_nothing

begin "processes have pages of their own, and the status passes through"
run "$PAGELAB" record -o "$trace" -- sh -c "$(passes 1); $(passes 1); exit 3"
expect_status 3
expect test "$(zstd -dc "$trace" | sort -u | wc -l)" -gt 512

# in_perl CODE: records it, once $s is a string of 200 pages. &read(WRITE) reads each, then may write.
in_perl()
{
	# shellcheck disable=SC2016 # Perl's variables
	run "$PAGELAB" record -o "$trace" -- perl -e 'my $size = shift; my $s; vec($s, 200 * $size, 8) = 1;
		sub read { vec($s, $_ * $size, 8) || $_[0] && (vec($s, $_ * $size + 1, 8) = 1) for 0..199 }
		'"$1" "$page_size"
	expect_stderr_has '; 0 lost'
	zstd -dc "$trace" >"$scratch/text"
}

# pages_with COUNT PATTERN: how many lines that match are there exactly so often.
pages_with()
{
	grep -E "$2" "$scratch/text" | sort | uniq -c | grep -c "^ *$1 "
}

begin "a write that follows a read is recorded, and a read alone is not taken for one"
in_perl '&read(0) for 1..5; &read(1) for 1..2'
expect test "$(pages_with 3 '^[0-9]+ W$')" -ge 190
expect test "$(pages_with 5 '^[0-9]+$')" -ge 190

begin "a child reads its parent's pages"
in_perl '&read(1); fork or &read(0), kill 9, $$; wait'
expect test "$(grep -c '^copy' "$scratch/text")" -lt 150

begin "those that it writes are copies, and only it frees them"
in_perl 'fork or &read(1), kill 9, $$; wait; &read(1)'
expect test "$(pages_with 1 '^copy [0-9]+ to [0-9]+ W$')" -ge 190
expect_empty "$(awk '$1 == "copy" { copy[$4] = 1; if ($2 in freed) print }
	$1 == "free" { delete copy[$2]; freed[$2] = 1 } $1 ~ /^[0-9]/ { delete freed[$1] }
	END { for (page in copy) print page }' "$scratch/text")"

begin "the frames of a process that has ended serve the next"
run "$PAGELAB" record -o "$trace" -- sh -c "$(passes 1); $(passes 1); $(passes 1); $(passes 1)"
run "$PAGELAB" sim "$trace" --frames 700 --policy fifo --json
expect test "$(json_number "$stdout" pages)" -gt 1024
expect_stdout_has '"evicted":0,'

begin "lost events are reported, by record and by readers"
run "$PAGELAB" record -o "$trace" --buffer 8K -- \
	sh -c "kill -STOP \$PPID; $(passes 8); kill -CONT \$PPID"
expect_status 0
expect_stderr_has 'of the events were lost'
expect test "$(zstd -dc "$trace" | sed -n 's/^lost //p')" -gt 1000
run "$PAGELAB" sim "$trace" --frames 64 --policy fifo
expect_stderr_has lost

begin "a failed recording keeps the old trace"
before=$(cksum <"$trace")
run "$PAGELAB" record -o "$trace" -- no-such-command
expect_error 127 'cannot run'
expect_equal "$(cksum <"$trace")" "$before"
run "$PAGELAB" record -o "$scratch/missing/trace" -- true
expect_error 1 'cannot write'
run "$PAGELAB" record -- true
expect_error 2 '-o FILE'
expect eventually leaves_nothing

finish
