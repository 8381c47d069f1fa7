#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# retranslate.ko, which drops stale breakpoints, hides no real one.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

kernel=${KERNEL:-6.12}

mkdir "$scratch/breakpoint"
echo 'obj-m := breakpoint.o' >"$scratch/breakpoint/Kbuild"
cat >"$scratch/breakpoint/breakpoint.c" <<'END'
#include <linux/module.h>

static int __init breakpoint_init(void)
{
	asm volatile("int3; nop");
	return 0;
}
module_init(breakpoint_init);
MODULE_LICENSE("GPL");
END

begin "a real breakpoint in the kernel still fails the run"
if ! grep -q ^CONFIG_X86_64= "$(scripts/kernel "$kernel")/kdir/.config"; then
	skip "only x86 guests have retranslate.ko"
	finish
fi
run make -C "$(scripts/kernel "$kernel")/kdir" M="$scratch/breakpoint" \
	CONFIG_DEBUG_INFO_BTF_MODULES=
expect_status 0
run scripts/vm --kernel "$kernel" --share-ro "$scratch" --timeout 100 -- \
	insmod "$scratch/breakpoint/breakpoint.ko"
expect_error 1 "int3: 0000"

finish
