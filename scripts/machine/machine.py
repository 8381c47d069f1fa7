# SPDX-License-Identifier: GPL-2.0
"""What the guest finds when it boots: its shares and its initramfs."""

import fcntl
import os
import stat
from argparse import Namespace
from pathlib import Path
from typing import BinaryIO

import qemu

DISK_BYTES = 2 << 30
RAM_DISK_KIB = 1 << 20
MAX_SHARES = 24  # each takes a PCI slot
SYSTEM_DIRS = [Path(p) for p in ("/usr", "/etc", "/bin", "/sbin", "/lib", "/lib64")]
GUEST_BIN = "/run/pagelab/bin"
GUEST_MODULE = "/run/pagelab/pagelab.ko"
RETRANSLATE = "/run/pagelab/retranslate.ko"

Shares = dict[Path, qemu.Share]  # by their paths in the guest, in mount order
Step = tuple[str, object]  # init.c lists the verbs


def is_within(path: Path, directories: list[Path]) -> bool:
    return any(path.is_relative_to(directory) for directory in directories)


def system_path(args: Namespace, path: Path) -> Path:
    """Where on the host the guest's /usr, say, comes from."""
    return (args.system or Path("/")) / path.relative_to("/")


def kernel_shares(args: Namespace) -> list[Path]:
    listed = args.kernel_dir / "shares"
    linked = listed.read_text().splitlines() if listed.exists() else []
    return [args.kernel_dir.parent, *map(Path, linked)]


def plan_shares(args: Namespace) -> Shares:
    """Each directory at its real path and, through a link, at the one typed."""
    system = [path for path in SYSTEM_DIRS
              if system_path(args, path).is_dir() and not system_path(args, path).is_symlink()]
    read_only = [*([] if args.system else system), args.root, *kernel_shares(args), *args.share_ro]
    wanted = [(Path(os.path.abspath(path)), True) for path in args.share]
    wanted += [(Path(os.path.abspath(path)), False) for path in read_only]

    shares: Shares = {}
    for path, writable in sorted((path.resolve(), writable) for path, writable in wanted):
        if not is_within(path, [other for other in shares if shares[other].writable >= writable]):
            shares[path] = qemu.Share(path, writable)
    for path, writable in wanted:
        if not is_within(path, [*shares, *SYSTEM_DIRS]):
            shares[path] = qemu.Share(path.resolve(), writable)
    if args.system:
        stand_ins = {path: system_path(args, path) for path in system}
        add_stand_ins(shares, stand_ins | {args.root / "build": args.build}, dict(wanted))
    return dict(sorted(shares.items()))


def add_stand_ins(shares: Shares, stand_ins: dict[Path, Path], wanted: dict[Path, bool]) -> None:
    """Cover the host's programs with another architecture's, but hide nothing that is wanted."""
    for top, stand_in in stand_ins.items():
        shares[top] = qemu.Share(stand_in, False)
        for path, writable in wanted.items():
            if top in path.parents:
                (stand_in / path.relative_to(top)).mkdir(parents=True, exist_ok=True)
                shares.setdefault(path, qemu.Share(path.resolve(), writable))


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
        PAGELAB_KCONFIG=str((args.kernel_dir / "kdir/.config").resolve()),
        PAGELAB_KERNEL=args.kernel,
        PAGELAB_MODULE=GUEST_MODULE,
    )
    if not args.system:  # kbuild's programs are the host's
        env["PAGELAB_KDIR"] = str((args.kernel_dir / "kdir").resolve())
        env["PAGELAB_SYMVERS"] = f"{args.root}/build/{args.kernel}/Module.symvers"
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


def needs_retranslate(args: Namespace) -> bool:
    return args.arch == "x86_64" and not args.count and qemu.is_emulated(args)


def job(args: Namespace, shares: Shares, terminal: bool) -> bytes:
    # One CPU does the boot: emulated, two can't safely patch code until retranslate.ko is in.
    steps: list[Step] = [("insmod", RETRANSLATE)] if needs_retranslate(args) else []
    steps.append(("/sys/devices/system/cpu/cpu1/online", 1))
    steps += [("insmod", f"/run/pagelab/{path.name}") for path in boot_modules(args)]
    steps += [("share" if share.writable else "share-ro", path) for path, share in shares.items()]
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
    links = {str(path): os.readlink(system_path(args, path)) for path in SYSTEM_DIRS
             if system_path(args, path).is_symlink()}
    links[f"{GUEST_BIN}/pagelab"] = f"{args.root}/build/pagelab"
    modprobe = f'#!/bin/sh\nexec /sbin/modprobe -C /dev/null -d {args.kernel_dir}/root "$@"\n'
    files = {f"/run/pagelab/{path.name}": path.read_bytes() for path in boot_modules(args)}
    files["/init"] = (args.build / "guest-init").read_bytes()
    files["/job"] = job(args, shares, terminal)
    files[f"{GUEST_BIN}/modprobe"] = os.fsencode(modprobe)
    files[GUEST_MODULE] = read_built_module(args, args.kernel, "pagelab.ko")
    if args.arch == "x86_64":
        files[RETRANSLATE] = read_built_module(args, f"retranslate/{args.kernel}", "retranslate.ko")

    for path, mode in directories.items():
        add_to_cpio(archive, path, stat.S_IFDIR | mode)
    for path, target in links.items():
        add_to_cpio(archive, path, stat.S_IFLNK | 0o777, os.fsencode(target))
    for path, data in files.items():
        add_to_cpio(archive, path, stat.S_IFREG | 0o755, data)
    add_to_cpio(archive, "TRAILER!!!", 0)
    archive.flush()
