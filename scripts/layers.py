#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Check that the module's calls and includes only go down its layers.

The order of the layers is in TREE/module/layers. OBJECTS is a copy of TREE in which each
NAME.c has been compiled to NAME.o. Without it, this builds the module for Linux 6.12.
"""

import argparse
import graphlib
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)', re.MULTILINE)

# Kbuild takes one of these.
ALTERNATIVES = [Path(f"kernel/lower/mmu/{name}.c") for name in ("x86", "arm64", "no-reference")]

# For each source file, the others whose symbols it uses, and one of those symbols.
Uses = dict[Path, dict[Path, str]]


class Layers:
    """The folders under module/, from the top down. Paths are relative to module/."""

    def __init__(self, module: Path) -> None:
        lines = (module / "layers").read_text().splitlines()
        self.folders = [Path(line.split()[0]) for line in lines if line[:1].isalpha()]

    def depth(self, path: Path) -> int | None:
        return next((n for n, folder in enumerate(self.folders) if folder in path.parents), None)

    def is_shared(self, path: Path) -> bool:
        """Headers that only describe objects lie under all the layers."""
        return path.suffix == ".h" and (path.name == "types.h" or self.depth(path) is None)

    def goes_up(self, user: Path, used: Path) -> bool:
        if self.is_shared(used):
            return False
        return self.is_shared(user) or (self.depth(used) or 0) < (self.depth(user) or 0)


def symbols(compiled: Path, which: str) -> list[str]:
    return subprocess.check_output(["nm", "--extern-only", "--format=just-symbols", which,
                                    compiled], text=True).split()


def find_uses(sources: list[Path], objects: Path) -> Uses:
    compiled = {source: objects / source.with_suffix(".o") for source in sources}
    homes = {symbol: source for source in sources
             for symbol in symbols(compiled[source], "--defined-only")}
    return {source: {homes[symbol]: symbol
                     for symbol in symbols(compiled[source], "--undefined-only") if symbol in homes}
            for source in sources}


def check_includes(module: Path, files: list[Path], layers: Layers) -> Iterator[str]:
    """This is what catches inline functions and macros, which leave no symbol."""
    for file in files:
        for name in INCLUDE.findall((module / file).read_text()):
            for folder in (module / file.parent, module):
                header = (folder / name).resolve()
                if header.exists() and module in header.parents:
                    if layers.goes_up(file, header.relative_to(module)):
                        yield f"module/{file}: includes {name}, from a layer above it"
                    break


def check_calls(uses: Uses, layers: Layers) -> Iterator[str]:
    for user, used in uses.items():
        for home, symbol in used.items():
            if layers.goes_up(user, home):
                yield f"module/{user}: uses {symbol} of {home}, in a layer above it"


def check_circles(uses: Uses) -> Iterator[str]:
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        yield "these call in a circle: " + " -> ".join(map(str, reversed(error.args[1])))


def check(module: Path, objects: Path) -> list[str]:
    layers = Layers(module)
    files = sorted(path.relative_to(module) for path in module.rglob("[!.]*.[ch]"))
    sources = [file for file in files if file.suffix == ".c"]
    strays = [f"module/{source}: its folder is not in module/layers"
              for source in sources if layers.depth(source) is None]
    if strays:
        return strays
    uses = find_uses([source for source in sources if source not in ALTERNATIVES or
                      (objects / source.with_suffix(".o")).exists()], objects)
    return [*check_includes(module, files, layers), *check_calls(uses, layers),
            *check_circles(uses)]


def build() -> Path:
    kernel = subprocess.check_output([ROOT / "scripts/kernel", "6.12"], text=True).rstrip("\n")
    subprocess.check_call([ROOT / "scripts/build-module", "6.12", f"{kernel}/kdir"])
    return ROOT / "build/6.12"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tree", metavar="TREE", type=Path, nargs="?", default=ROOT)
    parser.add_argument("objects", metavar="OBJECTS", type=Path, nargs="?")
    args = parser.parse_args()
    try:
        problems = check(args.tree.resolve() / "module", (args.objects or build()) / "module")
    except (OSError, subprocess.CalledProcessError) as error:
        problems = [f"layers: {error}"]
    for problem in problems:
        print(problem, file=sys.stderr)
    return bool(problems)


if __name__ == "__main__":
    sys.exit(main())
