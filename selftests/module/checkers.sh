#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Other people's checkers, stress-ng and fio, with their memory in a pool that is too small.

# shellcheck source=selftests/lib/guest.sh
. "$(dirname "$0")/../lib/guest.sh"

cd "$scratch" || exit 1
effort=${PAGELAB_EFFORT:-1}
# Between them these clean pages in each way that there is.
cleaning=(--policy wsclock --set clean_idle=1 --set window=50)

# paged SIZE COMMAND...
paged()
{
	run "$PAGELAB" run --memory "$1" "${cleaning[@]}" --quiet --json run.json -- "${@:2}"
	expect_status 0
	expect test "$(json_number run.json reads)" -gt 100
}

# verify_with_fio OPTION...
verify_with_fio()
{
	run "$PAGELAB" run --pool checkers --quiet -- fio --name=verify --filename=/dev/vda --direct=1 \
		--size=$((4 * effort))M --bs=64k --rw=randwrite --thinktime=20ms --verify=crc32c \
		--verify_fatal=1 --verify_state_save=0 "$@"
	# Before Linux 6.5.
	if [[ $* == *--fixedbufs* && $(cat "$stdout" "$stderr") == *"Operation not supported"* ]]; then
		skip "this kernel's io_uring takes no such buffer"
		return
	fi
	expect_status 0
	expect_stdout_has "err= 0"
}

begin "stress-ng's vm stressor"
for method in flip move-inv; do
	paged 2M stress-ng --vm 1 --vm-bytes 4M --vm-method "$method" --vm-ops $((1000 * effort)) --verify
done

begin "stress-ng's mmap stressor"
paged 1M stress-ng --mmap 1 --mmap-bytes 2M --mmap-mprotect --mmap-ops $((4 * effort)) --verify

# A neighbour keeps the pool turning over.
"$PAGELAB" pool create checkers --memory 2M "${cleaning[@]}" --set allocation=global
"$PAGELAB" run --pool checkers --quiet -- dd if=/dev/zero of=/dev/null bs=3M status=none &
neighbour=$!

begin "fio over O_DIRECT"
verify_with_fio --ioengine=psync

begin "fio over io_uring with fixed buffers"
if need IO_URING; then
	verify_with_fio --ioengine=io_uring --fixedbufs --iodepth=8
fi

kill "$neighbour"
wait
eventually "$PAGELAB" pool remove checkers
finish
