#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The very bytes of the JSON that commands print: layout, numbers and users' text.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"
PAGELAB=$(realpath "$(command -v "$PAGELAB")")
cd "$scratch" || exit 1

begin "a result is one compact line, whose fractions have fixed decimals"
run "$PAGELAB" sim --refs "1 2 1" --refs 3 --frames 4 --policy lru,opt --json \
	--memory-time 1ns --fault-time 5ns
expect_status 0
expect_equal "$(wc -l <"$stdout")" 2
expect_stdout_has '"belady_anomaly":false,"opt_ratio":1.000000,"compulsory_misses":3,'
expect_stdout_has '"access_time_ns":4.000,"mean_resident":2.000000,'
expect_stdout_has '"],"settings":{},"counters":{"'
expect grep -qE '[0-9]\},"regions":\[\{"trace":[^{}]*\},\{"trace":[^{}]*\}\]\}$' "$stdout"

begin "a name is escaped, and each byte that is not UTF-8 is replaced"
name=$'a"b\\c\td\xc3\xa9\xff\xed\xa0\x80'
echo 1 >"$name"
run "$PAGELAB" sim "$name" --frames 1 --set seed=2 --set lend=0 --json
expect_stdout_has '"traces":["a\"b\\c\u0009dé\ufffd\ufffd\ufffd\ufffd"],"settings":{"seed":"2","lend":"0"},'

begin "a list is an object on each line"
run "$PAGELAB" list --json
expect_status 0
expect_stdout_has '{"kind":"setting","name":"frames","description":"'
expect_same "$stdout" <(jq -c . "$stdout")

begin "the benchmark's file has a line for each row and each series"
cat >expected <<END
{"version": 1, "kernel": "$(uname -r)", "page_size": $(getconf PAGESIZE), "policy": "adaptive", "results": [
  {"part": "p", "name": "n", "unit": "u", "counted": true, "frames": 8, "ratio": {"against": "b", "median": 0.5, "min": 0.333333333, "max": 0.666666667}, "target": {"at_most": 1.05, "met": true}, "series": [
    {"name": "a", "role": "subject", "median": 1.5, "min": 1, "max": 2, "resident": 8.0, "values": [1, 2]},
    {"name": "b", "role": "rival", "median": 3, "min": 3, "max": 3, "values": [3, 3]}]},
END
sed '$s/,$/]}/' expected >bench.json
run "$PAGELAB" bench simulator --quick --repeats 1 --keep --json bench.json
expect_status 0
expect_same expected <(head -n 4 bench.json)
expect_equal "$(tail -n 1 bench.json)" "]}"

finish
