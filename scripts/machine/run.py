# SPDX-License-Identifier: GPL-2.0
"""The host's side of scripts/vm: start QEMU, relay the command, judge the run."""

import argparse
import contextlib
import ctypes
import enum
import fcntl
import os
import re
import select
import shlex
import signal
import socket
import struct
import subprocess
import sys
import tempfile
import termios
import threading
import tty
from collections.abc import Iterator
from pathlib import Path

import machine
from qemu import arguments as qemu_arguments, escape

# As in guest.h and relay.c
Message = enum.IntEnum("Message", "STDIN RESIZE READY STDOUT STDERR TIMEOUT EXIT", start=0)
HEADER = struct.Struct("<II")
MAX_PAYLOAD = 32760

GRACE_SECONDS = 10  # for a guest to log its own state after a time-out
PR_SET_PDEATHSIG = 1

KERNEL_TROUBLE = re.compile(
    r"\[ *\d+\.\d+\] ("
    r"(?:WARNING:|BUG[: ]|kernel BUG at|Oops|Internal error: |Kernel panic|UBSAN:|watchdog: BUG"
    r"|INFO: task .* blocked|INFO: trying to register|rcu: INFO: .* stall"
    r"|general protection fault|-+\[ cut here).*)")


def say(text: str) -> None:
    print(f"vm: {text}", file=sys.stderr, flush=True)


def write_all(fd: int, data: bytes) -> None:
    while data:
        select.select([], [fd], [])
        with contextlib.suppress(BlockingIOError):
            data = data[os.write(fd, data):]


def in_foreground() -> bool:
    try:
        return os.tcgetpgrp(0) == os.getpgrp()
    except OSError:  # not our controlling terminal, so reading it can't stop us
        return True


@contextlib.contextmanager
def raw_terminal() -> Iterator[None]:
    saved = termios.tcgetattr(0)
    tty.setraw(0, termios.TCSADRAIN)
    try:
        yield
    finally:
        termios.tcsetattr(0, termios.TCSADRAIN, saved)


class Session:
    """The conversation with one guest, from boot to the command's exit."""

    def __init__(self, args: argparse.Namespace, qemu: subprocess.Popen, port: socket.socket,
                 terminal: bool) -> None:
        self.args = args
        self.qemu = qemu
        self.port = port
        self.terminal = terminal
        self.sending = threading.Lock()
        self.timer: threading.Timer | None = None
        self.failure = ""
        self.status = 1

    def fail(self, reason: str) -> None:
        self.failure = self.failure or reason
        self.qemu.kill()

    def set_deadline(self, seconds: int, reason: str = "") -> None:
        """Replace the deadline; 0 seconds means none."""
        if self.timer:
            self.timer.cancel()
        if seconds:
            self.timer = threading.Timer(seconds, self.fail, [reason])
            self.timer.daemon = True
            self.timer.start()

    def send(self, kind: Message, data: bytes) -> None:
        with self.sending, contextlib.suppress(OSError):
            self.port.sendall(HEADER.pack(kind, len(data)) + data)

    def send_input(self) -> None:
        with contextlib.suppress(OSError):
            while in_foreground() and select.select([0], [], []):
                data = os.read(0, MAX_PAYLOAD)
                if not data:
                    break
                self.send(Message.STDIN, data)
        self.send(Message.STDIN, b"")

    def send_size(self, *_: object) -> None:
        size = fcntl.ioctl(1, termios.TIOCGWINSZ, bytes(8))
        threading.Thread(target=self.send, args=(Message.RESIZE, size), daemon=True).start()

    def messages(self) -> Iterator[tuple[int, bytes]]:
        with self.port.makefile("rb") as stream, contextlib.suppress(ConnectionResetError):
            while len(header := stream.read(HEADER.size)) == HEADER.size:
                kind, length = HEADER.unpack(header)
                yield kind, stream.read(length)

    def explain_gdb(self, address: str) -> None:
        module = f"{self.args.root}/build/{self.args.kernel}/pagelab.ko"
        vmlinux = self.args.kernel_dir / "vmlinux"
        say("to attach, run: " + shlex.join([
            "gdb-multiarch" if self.args.system else "gdb", *[str(vmlinux)] * vmlinux.exists(),
            "-ex", f"target remote {self.args.gdb}",
            "-ex", f'add-symbol-file "{module}" {address}']))

    def relay(self, messages: Iterator[tuple[int, bytes]]) -> None:
        timed_out = f"timed out after {self.args.timeout} s"
        self.set_deadline(self.args.timeout and self.args.timeout + GRACE_SECONDS, timed_out)
        threading.Thread(target=self.send_input, daemon=True).start()
        for kind, data in messages:
            if kind == Message.EXIT:
                self.status = data[0]
                return
            if kind == Message.TIMEOUT:
                self.fail(timed_out)
            else:
                write_all(1 if kind == Message.STDOUT else 2, data)
        self.fail("the guest stopped before the command ended")

    def run(self) -> None:
        limit = self.args.boot_timeout
        self.set_deadline(limit, f"the boot hung: the guest was not ready after {limit} s")
        messages = self.messages()
        ready = next(messages, None)
        if not ready:
            self.fail("the guest did not boot")
            return
        if self.args.gdb:
            self.explain_gdb(ready[1].decode().strip())
        if self.terminal:
            signal.signal(signal.SIGWINCH, self.send_size)
        with raw_terminal() if self.terminal else contextlib.nullcontext():
            self.relay(messages)
        self.set_deadline(0)


def judge(session: Session, log: str) -> int:
    trouble = [line for line in KERNEL_TROUBLE.findall(log) if "cut here" not in line]
    trouble = trouble or KERNEL_TROUBLE.findall(log)
    if not trouble and not session.failure:
        return session.status
    if log:
        say(f"the kernel log:\n{log.rstrip()}")
    if session.failure:
        say(session.failure)
    if trouble:
        say(f"the kernel reported: {trouble[0]}")
    return 1


def detach() -> None:
    """Out of Ctrl-C's reach, but not in a new session, where others' low priority means nothing."""
    os.setpgid(0, 0)
    signal.signal(signal.SIGTTOU, signal.SIG_IGN)
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


def run(args: argparse.Namespace, shares: machine.Shares, stack: contextlib.ExitStack) -> int:
    terminal = os.isatty(0) and os.isatty(1) and in_foreground()
    initramfs, disk, console = (
        stack.enter_context(tempfile.TemporaryFile(dir=args.root / "build")) for _ in range(3))
    machine.write_initramfs(initramfs, args, shares, terminal)
    disk.truncate(machine.DISK_BYTES)
    port, guest_port = socket.socketpair()
    fds = {"initramfs": initramfs.fileno(), "disk": disk.fileno(), "console": console.fileno(),
           "port": guest_port.fileno()}
    command = qemu_arguments(args, list(shares.values()), **fds)
    if args.gdb:
        args.gdb = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="pagelab-")), "gdb")
        command += ["-chardev", f"socket,id=gdb,path={escape(args.gdb)},server=on,wait=off",
                    "-gdb", "chardev:gdb"]

    with guest_port:
        qemu = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=2, pass_fds=fds.values(),
                                preexec_fn=detach)
    session = Session(args, qemu, port, terminal)
    try:
        session.run()
    finally:
        qemu.kill()
        qemu.wait()
    return judge(session, console.read().decode(errors="replace").replace("\r", ""))


def parse_arguments() -> argparse.Namespace:
    """scripts/vm has checked them."""
    parser = argparse.ArgumentParser(prog="vm")
    parser.add_argument("--root", type=Path)
    parser.add_argument("--kernel")
    parser.add_argument("--kernel-dir", type=Path)
    parser.add_argument("--arch")
    parser.add_argument("--build", type=Path)  # what the guest sees as build/
    parser.add_argument("--system", type=Path)  # its /, if not the host's
    parser.add_argument("--cpu")
    parser.add_argument("--append", action="append", default=[])
    parser.add_argument("--share", type=Path, action="append", default=[])
    parser.add_argument("--share-ro", type=Path, action="append", default=[])
    parser.add_argument("--timeout", type=int, default=0)
    parser.add_argument("--boot-timeout", type=int, default=180)
    parser.add_argument("--count", action="store_true")
    parser.add_argument("--gdb", action="store_true")
    split = sys.argv.index("--")
    args = parser.parse_args(sys.argv[1:split])
    args.command = sys.argv[split + 1:]
    return args


def main() -> int:
    args = parse_arguments()
    shares = machine.plan_shares(args)
    if len(shares) > machine.MAX_SHARES:
        say(f"too many shared directories: {machine.MAX_SHARES} fit, with the system's own")
        return 2
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda number, _: sys.exit(128 + number))
    try:
        with contextlib.ExitStack() as stack:
            return run(args, shares, stack)
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except OSError as error:
        say(str(error))
        return 1


if __name__ == "__main__":
    sys.exit(main())
