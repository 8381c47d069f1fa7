#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What msync has written to a file region is on the disk when the VM is killed.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

PATH=$PATH:/usr/sbin
image=$scratch/disk
size=$((1 << 20))

# Fill a sparse file with A and sync it, then with B, which stays in the pool.
cat >"$scratch/write.py" <<'END'
import fcntl, mmap, os, struct, sys, time

ATTACH, ATTACH_FILE = 0xB905, 2
size = int(sys.argv[1])
file = os.open("/mnt/data", os.O_RDWR | os.O_CREAT)
os.ftruncate(file, size)
os.sync()

device = os.open("/dev/pagelab", os.O_RDWR)
fcntl.ioctl(device, ATTACH, bytearray(struct.pack("II32si12x", 56, ATTACH_FILE, b"default", file)))
region = mmap.mmap(device, size)
region[:] = b"A" * size
region.flush()
region[:] = b"B" * size
print("synced", flush=True)
time.sleep(3600)
END

begin "after msync, the data survives a killed VM"
mkfs.ext4 -qF "$image" 16M >/dev/null
mkfifo "$scratch/said"
# shellcheck disable=SC2016
scripts/vm --kernel "${KERNEL:-6.12}" --share "$scratch" --timeout 250 -- sh -c \
	'modprobe -a loop ext4; mount -o loop "$1/disk" /mnt && python3 -IS "$1/write.py" "$2"' \
	sh "$scratch" $size >"$scratch/said" &
vm=$!
read -r said <"$scratch/said"
expect_equal "$said" synced
# QEMU is killed along with its parent, and e2fsck then replays the journal.
kill -KILL $vm
wait $vm 2>/dev/null
run e2fsck -fy "$image"
expect test "$status" -le 1
run debugfs -R "cat /data" "$image"
expect_equal "$(tr -cd A <"$stdout" | wc -c)" $size

finish
