#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Choosing a kernel: names, trees that cannot boot, and an archive that is out of reach.

# shellcheck source=selftests/lib/tap.sh
. "$(dirname "$0")/../lib/tap.sh"

export PAGELAB_CACHE=$scratch/cache
tree=$scratch/linux

# label HOSTTYPE KERNEL [ARCH]
label()
{
	# shellcheck disable=SC2016 # for the inner shell
	run bash -c 'HOSTTYPE=$1; . scripts/lib/common.sh; . scripts/lib/kernels.sh
		kernel_label "${@:2}"' vm "$@"
}

# expect_label LABEL HOSTTYPE KERNEL [ARCH]
expect_label()
{
	label "${@:2}"
	expect_status 0
	expect_stdout "$1"
}

begin "a label leaves out the host's architecture, however that is spelt"
expect_label latest x86_64 latest amd64
expect_label latest-arm64 x86_64 latest aarch64
expect_label 6.12-arm64-16k x86_64 '' arm64-16k
expect_label 6.12-arm64 x86_64 arm64
expect_label 6.1 aarch64 6.1-arm64
expect_label latest-arm64-16k aarch64 latest-arm64-16k arm64
expect_label 6.12-x86_64 aarch64 6.12 x86-64

begin "a kernel that does not exist for the architecture is refused"
label x86_64 6.1 arm64-16k
expect_error 2 "Debian has no 6.1 with 16 KiB pages"
label x86_64 debug arm64
expect_error 2 "the debug kernel is for x86-64"
label x86_64 latest-arm64 x86_64
expect_error 2 "'latest-arm64' is not for x86_64"
run scripts/vm --arch vax
expect_error 2 "unknown architecture 'vax'"
run scripts/vm --kernel 5.10
expect_error 2 "unknown kernel '5.10'"

begin "a tree that cannot boot is refused, with all that it lacks"
mkdir "$tree"
run scripts/vm --kernel "$tree"
expect_error 2 "has no .config"
printf 'CONFIG_%s=y\n' X86_64 MODULES BLOCK BLK_DEV_INITRD BINFMT_{ELF,SCRIPT} DEVTMPFS PROC_FS SYSFS \
	TMPFS SIGNALFD UNIX98_PTYS PCI SERIAL_8250_CONSOLE VIRTIO_{PCI,CONSOLE,BLK} NET_9P{,_VIRTIO} \
	MODULE_SIG_FORCE >"$tree/.config"
run scripts/vm --kernel "$tree"
expect_error 1 "needs: CONFIG_DEBUG_FS=y CONFIG_9P_FS=y CONFIG_MODULE_SIG_FORCE=n"
run scripts/vm --kernel "$tree" --arch arm64
expect_error 2 "is for x86_64, not arm64"

begin "so is one that is not built, or half built"
sed -i 's/.*SIG_FORCE.*/CONFIG_DEBUG_FS=y\nCONFIG_9P_FS=m/' "$tree/.config"
run scripts/vm --kernel "$tree"
expect_error 1 "there is no arch/x86/boot/bzImage"
mkdir -p "$tree"/{arch/x86/boot,include/config,init}
echo first >"$tree/arch/x86/boot/bzImage"
touch "$tree/Module.symvers"
echo fs/9p/9p.o >"$tree/modules.order"
run scripts/vm --kernel "$tree"
expect_error 1 "is half built"

begin "a tree's entry follows its rebuilds, and builds with its compiler"
: >"$tree/modules.order"
echo 7.0.0-mine >"$tree/include/config/kernel.release"
printf 'kernel/%s.ko\n' virtio_{pci,console,blk} 9pnet_virtio 9p >"$tree/modules.builtin"
touch "$tree/modules.builtin.modinfo"
echo 'savedcmd_init/main.o := ccache /opt/x/x86_64-linux-gcc-15 -Wp,-MMD -DA=1' >"$tree/init/.main.o.cmd"
# shellcheck disable=SC2016 # for make
printf 'modules:\n\t@echo "$(CC), $(CROSS_COMPILE), $(ARCH), $(M)"\n' >"$tree/Makefile"
entry=$(scripts/kernel "$tree")
expect_equal "$(<"$entry/bzImage")" first
echo second >"$tree/arch/x86/boot/bzImage"
expect_equal "$(cat "$(scripts/kernel "${entry##*/}")/bzImage")" second
expect_equal "$(ARCH=vax make -s -C "$entry/kdir" M=/mine modules)" \
	"ccache /opt/x/x86_64-linux-gcc-15, /opt/x/x86_64-linux-, x86_64, /mine"

begin "without Debian's archive, the default is the host's kernel, but a named one fails"
export PAGELAB_DEBIAN_MIRROR=file:$scratch/no-mirror
expect_label host "$HOSTTYPE" ''
run scripts/kernel latest
expect_error 1 "cannot read Debian's archive at $PAGELAB_DEBIAN_MIRROR"

finish
