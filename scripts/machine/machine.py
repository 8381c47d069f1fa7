# SPDX-License-Identifier: GPL-2.0
"""What the VM is made of: its shares, its initramfs and QEMU's arguments."""

import fcntl
import os
import re
import stat
from argparse import Namespace
from pathlib import Path
from typing import BinaryIO

DISK_BYTES = 2 << 30
RAM_DISK_KIB = 1 << 20
MAX_SHARES = 24  # each takes a PCI slot
SYSTEM_DIRS = [Path(p) for p in ("/usr", "/etc", "/bin", "/sbin", "/lib", "/lib64")]
GUEST_BIN = "/run/pagelab/bin"
GUEST_MODULE = "/run/pagelab/pagelab.ko"
RETRANSLATE = "/run/pagelab/retranslate.ko"

EMULATING = ["-accel", "tcg,thread=multi"]
# The CPUs take turns, and an instruction on either takes 1 ns.  While both sleep the clock
# follows the host's: jumping to the next timer would time out every request to the host.
COUNTING = ["-accel", "tcg,thread=single", "-icount", "shift=0,sleep=on"]

Shares = dict[Path, bool]  # whether each is writable, in mount order
Step = tuple[str, object]  # init.c lists the verbs


def is_within(path: Path, directories: list[Path]) -> bool:
    return any(path.is_relative_to(directory) for directory in directories)


def plan_shares(args: Namespace) -> Shares:
    """Each directory at its real path and, through a link, at the one typed."""
    read_only = [path for path in SYSTEM_DIRS if path.is_dir() and not path.is_symlink()]
    read_only += [args.root, args.kernel_dir.parent, *args.share_ro]
    wanted = [(Path(os.path.abspath(path)), True) for path in args.share]
    wanted += [(Path(os.path.abspath(path)), False) for path in read_only]

    shares: Shares = {}
    for path, writable in sorted((path.resolve(), writable) for path, writable in wanted):
        if not is_within(path, [other for other in shares if shares[other] >= writable]):
            shares[path] = writable
    for path, writable in wanted:
        if not is_within(path, [*shares, *SYSTEM_DIRS]):
            shares[path] = writable
    return dict(sorted(shares.items()))


def environment(args: Namespace, terminal: bool) -> dict[str, str]:
    env = {name: value for name, value in os.environ.items() if name.startswith("PAGELAB_")}
    env.update(
        PATH=f"{GUEST_BIN}:/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin",
        HOME="/root",
        USER="root",
        TERM=os.environ.get("TERM", "dumb"),
        DM_DISABLE_UDEV="1",
        PAGELAB=f"{args.root}/build/pagelab",
        PAGELAB_CACHE=str(args.kernel_dir.parent),
        PAGELAB_KERNEL=args.kernel,
        PAGELAB_KDIR=str((args.kernel_dir / "kdir").resolve()),
        PAGELAB_MODULE=GUEST_MODULE,
        PAGELAB_SYMVERS=f"{args.root}/build/{args.kernel}/Module.symvers",
    )
    if terminal:  # only there, as a locale slows the start of every program
        env["LANG"] = "C.UTF-8"
    return env


def read_built_module(args: Namespace, build: str, name: str) -> bytes:
    """The guest gets a copy, so that a rebuild can't change it under a test."""
    with open(args.root / f"build/{build}.lock", "rb") as lock:
        fcntl.flock(lock, fcntl.LOCK_SH)
        return (args.root / "build" / build / name).read_bytes()


def boot_modules(args: Namespace) -> list[Path]:
    return sorted((args.kernel_dir / "boot").iterdir())


def job(args: Namespace, shares: Shares, terminal: bool) -> bytes:
    # One CPU does the boot: emulated, two can't safely patch code until retranslate.ko is in.
    steps: list[Step] = [] if args.count or has_kvm() else [("insmod", RETRANSLATE)]
    steps.append(("/sys/devices/system/cpu/cpu1/online", 1))
    steps += [("insmod", f"/run/pagelab/{path.name}") for path in boot_modules(args)]
    steps += [("share" if writable else "share-ro", path) for path, writable in shares.items()]
    steps += [
        ("/proc/sys/kernel/hostname", "pagelab"),
        ("/proc/sys/kernel/modprobe", f"{GUEST_BIN}/modprobe"),
        ("/proc/sys/kernel/hung_task_panic", int(not args.gdb)),
        ("/proc/sys/kernel/printk", 7),
        ("insmod", GUEST_MODULE),
        ("cd", Path.cwd() if is_within(Path.cwd(), list(shares)) else args.root),
        ("timeout", args.timeout),
    ]
    steps += [("env", "=".join(pair)) for pair in environment(args, terminal).items()]
    if args.count:
        steps.append(("shell", f"modprobe brd rd_size={RAM_DISK_KIB}"))
        steps.append(("shell", "taskset --cpu-list --pid 0,1 1 >/dev/null"))
    steps += [("arg", word) for word in args.command or ["bash"]]
    if terminal:
        size = os.get_terminal_size(1)
        steps.append(("terminal", f"{size.lines} {size.columns}"))
        if os.isatty(2):
            steps.append(("terminal-stderr", ""))
    return b"".join(os.fsencode(f"{verb}={value}\0") for verb, value in steps)


def add_to_cpio(archive: BinaryIO, path: str, mode: int, data: bytes = b"") -> None:
    name = os.fsencode(path) + b"\0"
    fields = (0, mode, 0, 0, 1, 0, len(data), 0, 0, 0, 0, len(name), 0)
    for part in (b"070701" + b"".join(b"%08x" % field for field in fields) + name, data):
        archive.write(part + bytes(-len(part) % 4))


def write_initramfs(archive: BinaryIO, args: Namespace, shares: Shares, terminal: bool) -> None:
    directories = {"/": 0o755, "/root": 0o755, "/mnt": 0o755, "/var": 0o755, "/var/tmp": 0o1777,
                   "/run": 0o755, "/run/pagelab": 0o755, GUEST_BIN: 0o755}
    links = {str(path): os.readlink(path) for path in SYSTEM_DIRS if path.is_symlink()}
    links[f"{GUEST_BIN}/pagelab"] = f"{args.root}/build/pagelab"
    modprobe = f'#!/bin/sh\nexec /sbin/modprobe -C /dev/null -d {args.kernel_dir}/root "$@"\n'
    files = {f"/run/pagelab/{path.name}": path.read_bytes() for path in boot_modules(args)}
    files["/init"] = (args.root / "build/guest-init").read_bytes()
    files["/job"] = job(args, shares, terminal)
    files[f"{GUEST_BIN}/modprobe"] = os.fsencode(modprobe)
    files[GUEST_MODULE] = read_built_module(args, args.kernel, "pagelab.ko")
    files[RETRANSLATE] = read_built_module(args, f"retranslate/{args.kernel}", "retranslate.ko")

    for path, mode in directories.items():
        add_to_cpio(archive, path, stat.S_IFDIR | mode)
    for path, target in links.items():
        add_to_cpio(archive, path, stat.S_IFLNK | 0o777, os.fsencode(target))
    for path, data in files.items():
        add_to_cpio(archive, path, stat.S_IFREG | 0o755, data)
    add_to_cpio(archive, "TRAILER!!!", 0)
    archive.flush()


def has_kvm() -> bool:
    try:
        os.close(os.open("/dev/kvm", os.O_RDWR))
    except OSError:
        return False
    # A /dev/kvm with no hardware under it, such as PVM's, cannot boot a stock kernel.
    return not {"vmx", "svm"}.isdisjoint(Path("/proc/cpuinfo").read_text().split())


def escape(path: Path) -> str:
    return str(path).replace(",", ",,")


def boot_image(kernel_dir: Path) -> Path:
    """An unpacked kernel boots faster, but a KASAN kernel dies at its PVH entry point."""
    packed = kernel_dir / "bzImage"
    return packed if packed.exists() else kernel_dir / "vmlinux"


def tsc_option() -> str:
    """An emulated CPU reads the host's TSC. On a busy host, a guest that measures its rate can
    be wrong many times over. Linux on x86 derives BogoMIPS from that rate."""
    cpuinfo = Path("/proc/cpuinfo").read_text()
    bogomips = re.search(r"^bogomips\s*: ([0-9.]+)$", cpuinfo, re.MULTILINE)
    if not bogomips or " constant_tsc" not in cpuinfo:
        return ""
    return f" tsc_early_khz={round(float(bogomips[1]) * 500)}"


def qemu_arguments(args: Namespace, shares: Shares, *, initramfs: int, disk: int, console: int,
                   port: int) -> list[str]:
    """The files are descriptors without names: however QEMU ends, nothing stays."""
    cmdline = ("console=ttyS0 loglevel=5 printk.time=1 printk.devkmsg=on oops=panic panic=-1 "
               "reboot=triple nokaslr no_timer_check cryptomgr.notests maxcpus=1")
    if args.kernel == "debug":
        # Under KASAN, ACPI's interpreter can take 30 s to route each device's interrupt.
        cmdline += " acpi=noirq"
    if args.count:
        # A turn lasts for milliseconds, so a task on the other CPU would stay queued on a lock
        # all that time, and every unlock would take the slow path.  Nothing goes there unasked.
        cmdline += " isolcpus=1"
    if has_kvm() and not args.count:
        cpu = ["-accel", "kvm", "-cpu", "host"]
    else:
        # A plain CPU is the quickest to emulate, and it does not speculate.
        # SVM lets the guest run KVM.
        cpu = ["-cpu", "qemu64,+rdrand,+svm,+npt", *(COUNTING if args.count else EMULATING)]
        cmdline += " mitigations=off tsc=reliable" + ("" if args.count else tsc_option())
    qemu = [
        "qemu-system-x86_64", *cpu, "-smp", "2", "-m", "2G",
        "-nodefaults", "-no-user-config", "-no-reboot", "-display", "none", "-nic", "none",
        "-kernel", str(boot_image(args.kernel_dir)), "-initrd", f"/dev/fd/{initramfs}",
        "-append", cmdline,
        "-chardev", f"file,id=console,path=/dev/fd/{console},append=on",
        "-serial", "chardev:console",
        "-chardev", f"socket,id=port,fd={port}",
        "-device", "virtio-serial-pci,max_ports=2", "-device", "virtserialport,chardev=port",
        "-drive", f"if=none,id=disk,file=/dev/fd/{disk},format=raw,cache=unsafe,discard=unmap",
        "-device", "virtio-blk-pci,drive=disk",
    ]
    for index, (path, writable) in enumerate(shares.items()):
        qemu += ["-virtfs", f"local,path={escape(path.resolve())},mount_tag=share{index},"
                 f"security_model=none,multidevs=remap,readonly={'off' if writable else 'on'}"]
    return qemu
