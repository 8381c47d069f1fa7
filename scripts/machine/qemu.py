# SPDX-License-Identifier: GPL-2.0
"""QEMU's arguments: the guest's hardware, and its kernel's command line."""

import os
import re
from argparse import Namespace
from pathlib import Path
from typing import NamedTuple

EMULATING = ["-accel", "tcg,thread=multi"]
# The CPUs take turns, and an instruction on either takes 1 ns.  While both sleep the clock
# follows the host's: jumping to the next timer would time out every request to the host.
COUNTING = ["-accel", "tcg,thread=single", "-icount", "shift=0,sleep=on"]


class Board(NamedTuple):
    command: list[str]
    emulated_cpu: str
    cmdline: str


BOARDS = {
    # A plain CPU is the quickest to emulate, and it does not speculate.
    # SVM lets the guest run KVM.
    "x86_64": Board(["qemu-system-x86_64"], "qemu64,+rdrand,+svm,+npt",
                    "console=ttyS0 reboot=triple no_timer_check"),
    # This CPU has every page size, and sets the accessed and dirty bits itself.
    # Newer ones authenticate pointers, which is slow to emulate.
    "arm64": Board(["qemu-system-aarch64", "-machine", "virt,gic-version=max"], "neoverse-n1",
                   "console=ttyAMA0"),
}


class Share(NamedTuple):
    source: Path
    writable: bool


def has_kvm(arch: str) -> bool:
    try:
        os.close(os.open("/dev/kvm", os.O_RDWR))
    except OSError:
        return False
    if os.uname().machine == "aarch64":
        return arch == "arm64"
    # A /dev/kvm with no hardware under it, such as PVM's, cannot boot a stock kernel.
    flags = Path("/proc/cpuinfo").read_text().split()
    return arch == "x86_64" and not {"vmx", "svm"}.isdisjoint(flags)


def is_emulated(args: Namespace) -> bool:
    return bool(args.count or not has_kvm(args.arch))


def escape(path: Path) -> str:
    return str(path).replace(",", ",,")


def boot_image(kernel_dir: Path) -> Path:
    """An unpacked kernel boots faster, but a KASAN kernel dies at its PVH entry point."""
    return next(path for name in ("Image", "bzImage", "vmlinux")
                if (path := kernel_dir / name).exists())


def tsc_options() -> list[str]:
    """An emulated CPU reads the host's TSC. On a busy host, a guest that measures its rate can
    be wrong many times over. Linux on x86 derives BogoMIPS from that rate."""
    cpuinfo = Path("/proc/cpuinfo").read_text()
    bogomips = re.search(r"^bogomips\s*: ([0-9.]+)$", cpuinfo, re.MULTILINE)
    if not bogomips or " constant_tsc" not in cpuinfo:
        return []
    return [f"tsc_early_khz={round(float(bogomips[1]) * 500)}"]


def kernel_command_line(args: Namespace) -> str:
    words = [BOARDS[args.arch].cmdline, "loglevel=5 printk.time=1 printk.devkmsg=on oops=panic",
             "panic=-1 nokaslr cryptomgr.notests maxcpus=1"]
    if args.count:
        # A turn lasts for milliseconds, so a task on the other CPU would stay queued on a lock
        # all that time, and every unlock would take the slow path.  Nothing goes there unasked.
        words.append("isolcpus=1")
    if is_emulated(args):
        words.append("mitigations=off")
    if is_emulated(args) and args.arch == "x86_64":
        words += ["tsc=reliable", *([] if args.count else tsc_options())]
    config = (args.kernel_dir / "kdir/.config").read_text(errors="replace")
    if args.arch == "x86_64" and "\nCONFIG_KASAN=y" in config:
        # Under KASAN, ACPI's interpreter can take 30 s to route each device's interrupt.
        words.append("acpi=noirq")
    return " ".join(words + args.append)


def cpu_arguments(args: Namespace) -> list[str]:
    if not is_emulated(args):
        return ["-accel", "kvm", "-cpu", args.cpu or "host"]
    return ["-cpu", args.cpu or BOARDS[args.arch].emulated_cpu,
            *(COUNTING if args.count else EMULATING)]


def arguments(args: Namespace, shares: list[Share], *, initramfs: int, disk: int, console: int,
              port: int) -> list[str]:
    """The files are descriptors without names: however QEMU ends, nothing stays."""
    qemu = [
        *BOARDS[args.arch].command, *cpu_arguments(args), "-smp", "2", "-m", "2G",
        "-nodefaults", "-no-user-config", "-no-reboot", "-display", "none", "-nic", "none",
        "-kernel", str(boot_image(args.kernel_dir)), "-initrd", f"/dev/fd/{initramfs}",
        "-append", kernel_command_line(args),
        "-chardev", f"file,id=console,path=/dev/fd/{console},append=on",
        "-serial", "chardev:console",
        "-chardev", f"socket,id=port,fd={port}",
        "-device", "virtio-serial-pci,max_ports=2", "-device", "virtserialport,chardev=port",
        "-drive", f"if=none,id=disk,file=/dev/fd/{disk},format=raw,cache=unsafe,discard=unmap",
        "-device", "virtio-blk-pci,drive=disk",
    ]
    for index, (source, writable) in enumerate(shares):
        qemu += ["-virtfs", f"local,path={escape(source)},mount_tag=share{index},"
                 f"security_model=none,multidevs=remap,readonly={'off' if writable else 'on'}"]
    return qemu
