#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pagelab top and pagelab report, on a process with a hostile name.

# shellcheck disable=SC2317 # cleanup and the conditions are called indirectly
# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
# shellcheck source=selftests/lib/kernel.sh
. "$(dirname "$0")/../lib/kernel.sh"
# shellcheck source=selftests/lib/html.sh
. "$(dirname "$0")/../lib/html.sh"

all_need EVENT_TRACING

name=$'<img>`id`&\e[2J'
printable=${name/$'\e'/?}
pool=observe-$$
terminal=(tmux -S "$scratch/tmux" -f /dev/null)

cleanup()
{
	"${terminal[@]}" kill-server
	[[ -z ${holder-} ]] || kill "$holder"
	wait
	"$PAGELAB" pool remove "$pool"
	trace-cmd reset -B observe -d
} 2>/dev/null

# Holds a region of 10 pages and one of 300, then makes the file "ready".
hold_regions()
{
	exec python3 -IS - "$name" "$scratch/ready" <<-'END'
		import mmap, os, signal, sys
		with open("/proc/self/comm", "w") as comm: comm.write(sys.argv[1])
		def touch(pages: int) -> mmap.mmap:
		    memory = mmap.mmap(os.open("/dev/pagelab", os.O_RDWR), pages * mmap.PAGESIZE)
		    memory[::mmap.PAGESIZE] = b"x" * pages
		    return memory
		regions = [touch(10), touch(300)]
		open(sys.argv[2], "w").close()
		signal.pause()
	END
}

# eventually COMMAND...
eventually()
{
	local deadline=$((SECONDS + 120))

	until "$@" || ((SECONDS > deadline)); do
		sleep 0.2
	done
	expect "$@"
}

use_pool()
{
	"$PAGELAB" replay --pool $pool --refs "1 2 3" &>/dev/null
}

# extract NAME: trace-cmd 3.3 makes files in the current directory too.
extract()
{
	env --chdir="$scratch" trace-cmd extract -B observe -o "$scratch/$1" &>/dev/null
}

# report_buffer [OPTION]...
report_buffer()
{
	trace-cmd stop -B observe
	extract pool.dat
	run "$PAGELAB" report --text "$@" "$scratch/pool.dat"
}

report_pool()
{
	report_buffer --pool $pool
}

# shown PAGES: as top shows that many bytes.
shown()
{
	awk -v kib=$(($1 * page_size / 1024)) \
		'BEGIN { if (kib < 1024) printf "%.1fK", kib; else printf "%.1fM", kib / 1024 }'
}

# screen_has PATTERN: it may span lines.
screen_has()
{
	[[ $("${terminal[@]}" capture-pane -p) =~ $1 ]]
}

trace-cmd start -B observe -e pagelab_fault
hold_regions &
holder=$!

begin "without a terminal, top prints each region once"
eventually test -e "$scratch/ready"
extract trace.dat
run "$PAGELAB" top default --sort resident
expect_status 0
expect_equal "$(awk -v pid=$holder '$2 == pid { print $3, $5, $9 }' "$stdout")" \
	"300 300 ${name/$'\e'/_}"$'\n'"10 10 ${name/$'\e'/_}"
run "$PAGELAB" top default --count 2 --delay 0.05
expect_stdout_has "faults a second: 0 zero"
run "$PAGELAB" top nowhere
expect_error 1 "there is no pool 'nowhere'"

begin "on a terminal, top shows the regions"
"${terminal[@]}" new-session -d -x 80 -y 24 sh -c \
	"'$PAGELAB' top --delay 0.2; echo ended with \$?; exec sleep 600"
eventually screen_has "QUOTA RESIDENT WORKING SET FAULTS/S STATE.*$holder +10 .*$holder +300 "
expect screen_has "(running|idle) +${name%%&*}"

begin "its keys change the order and the unit"
"${terminal[@]}" send-keys s s u
eventually screen_has "in bytes, by resident.*$holder +$(shown 300) .*$holder +$(shown 10) "

begin "it follows a pool that comes and goes"
"$PAGELAB" pool create $pool --frames 256 --policy fifo
eventually screen_has "$pool: $(shown 256), working set 0, fifo"
"$PAGELAB" pool remove "$pool"
eventually eval "! screen_has $pool"

begin "it scrolls in a small window, and q ends it"
"${terminal[@]}" resize-window -x 70 -y 6
eventually screen_has "more below"
"${terminal[@]}" send-keys End
eventually screen_has "$holder +$(shown 10)"
"${terminal[@]}" send-keys q
eventually screen_has "ended with 0"

begin "report takes faults alone, from a buffer of their own, and keeps the name as text"
run "$PAGELAB" report "$scratch/trace.dat"
expect_status 0
expect test ! -s "$stderr"
expect_self_contained "$stdout"
expect_stdout_has "310 faults in"
region=$(html_text "$stdout" td)
expect_equal "${region#* }" "($printable)"
expect_drawn "$stdout" "region ${region/\?/$'\xef\xbf\xbd'}"

begin "report gives the sizes and policies in order, less those that nothing ran under"
trace-cmd start -B observe -e pagelab
"$PAGELAB" pool create $pool --frames 64 --policy fifo --allocation equal
use_pool
"$PAGELAB" pool set $pool --frames 128 --policy lru
use_pool
"$PAGELAB" pool set $pool --frames 64
report_pool
expect_stdout_has "64 then 128 then 64 frames, policy fifo then lru, allocation equal."

begin "it shortens a long list of changes"
trace-cmd start -B observe -e pagelab_pool
for frames in {11..18}; do
	echo "$frames" >/sys/kernel/debug/pagelab/$pool/settings/frames
done
report_pool
expect_stdout_has "11 then 12 then 13 then 14 then 15 then (2 more) then 18 frames, policy lru,"

begin "a tick tells it of a pool that was in use before the recording began"
"$PAGELAB" run --quiet --pool $pool -- sleep 1000 &
sleeper=$!
eventually grep -q sleep /sys/kernel/debug/pagelab/$pool/regions
trace-cmd start -B observe -e pagelab
eventually grep -q pagelab_pool: /sys/kernel/tracing/instances/observe/trace
report_pool
kill $sleeper
wait $sleeper
expect_stdout_has "18 frames, policy lru, allocation equal."

begin "so does a region that joins, when no tick comes"
"$PAGELAB" pool set $pool --set window=3600000
trace-cmd start -B observe -e pagelab
use_pool
report_pool
expect_stdout_has "18 frames, policy lru, allocation equal."

begin "it gives each region its own pages of the requests that they share"
for writes in 1 0.5; do
	"$PAGELAB" gen loop --pages 50 --references 200 --writes $writes >"$scratch/loop-$writes"
done
trace-cmd start -B observe -e pagelab
"$PAGELAB" replay --exact "$scratch"/loop-* --frames 32 --policy nth-chance --json \
	>"$scratch/loops.json" 2>/dev/null
expect jq -e '.counters | .write_requests < .written' "$scratch/loops.json" >/dev/null
report_buffer
expect_equal "$(awk '/^ +[12] \(/ { print $(NF - 1) }' "$stdout")" \
	"$(jq '.regions[].writebacks' "$scratch/loops.json")"

begin "it falls back on the requests, if they are all that was recorded"
trace-cmd start -B observe -e pagelab_writeback
"$PAGELAB" replay --exact "$scratch/loop-1" --frames 32 --json \
	>"$scratch/loops.json" 2>/dev/null
report_buffer
expect_equal "$(awk '/^ +1 / { print $(NF - 1) }' "$stdout")" "$(jq .writebacks "$scratch/loops.json")"

begin "top and report show the curve of a loop that does not fit"
"$PAGELAB" pool set $pool --frames 128 --set window=1000
"$PAGELAB" gen loop --pages 200 --references 2000000 >"$scratch/long"
trace-cmd start -B observe -e pagelab_curve
"$PAGELAB" replay --pool $pool "$scratch/long" &>/dev/null &
looper=$!
eventually grep -qE 'frames=(19|20). miss_rate=[1-9]' /sys/kernel/tracing/instances/observe/trace
run "$PAGELAB" top $pool
kill $looper
wait $looper
expect grep -qE '^  MISSES/S IN +32 +64 .* 256$' "$stdout"
expect grep -qE '^  region [0-9]+( +[1-9][0-9]*){5} +[0-9]+ +0 +0$' "$stdout"
report_pool
expect grep -qE '^ +[0-9]+( +[1-9][0-9,]*){7} +0$' "$stdout"
run "$PAGELAB" report "$scratch/pool.dat"
expect_drawn "$stdout" "misses a second"

begin "a recording in trace-cmd's older format that was cut short is refused"
trace-cmd convert --file-version 6 -i "$scratch/trace.dat" -o "$scratch/old.dat" &>/dev/null
run "$PAGELAB" report --text < <(head -c -5000 "$scratch/old.dat")
expect_error 1 "damaged or cut short"

finish
