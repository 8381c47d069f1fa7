#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Holds miss-ratio curves to account: docs/curves.md has the method and the figures.

mixes   allocation=miss-ratio against the best fixed split of the frames
sizes   the sizes in the summary of "pagelab run" against real runs at those sizes

Live runs need root and the module: scripts/vm --share "$PWD" -- "$PWD"/scripts/check-curves.py ...
"""
import argparse
import itertools
import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

TOP = Path(__file__).resolve().parent.parent
PAGELAB = os.environ.get("PAGELAB", str(TOP / "build/pagelab"))

# The frames, and for each trace its share of --references and the arguments of "pagelab gen".
MIXES: dict[str, tuple[int, list[tuple[float, str]]]] = {
    "loop+zipf": (2048, [(1, "loop --pages 1400"), (1, "zipf")]),
    "three-loops": (3000, [(1, "loop --pages 800"), (1, "loop --pages 1300"),
                           (1, "loop --pages 1900")]),
    "never-fits": (1500, [(1, "loop --pages 2600"), (1, "loop --pages 900"),
                          (1, "zipf --pages 5000 --alpha 1.1 --seed 2")]),
    "tight": (1024, [(1, "loop --pages 960"), (1, "zipf --pages 6000 --alpha 0.7 --seed 3")]),
    "stream": (1200, [(1, "loop --pages 40000"), (1, "zipf --pages 2000 --alpha 0.5 --seed 4")]),
    "scan+loop": (4096, [(1, "scan --hot-pages 700 --pages 20000"), (1, "loop --pages 2500")]),
    "phases": (2500, [(1, "phases --pages 1500 --sets 3 --phase-length 25000 --seed 5"),
                      (1, "zipf --pages 12000 --seed 6")]),
    "uneven": (2048, [(0.3, "loop --pages 1500"), (1, "zipf --pages 4000 --alpha 0.8 --seed 7")]),
    "four": (4000, [(1, "loop --pages 1700"), (1, "zipf --alpha 1.3 --seed 8"),
                    (1, "zipf --pages 1200 --alpha 0 --seed 9"), (1, "loop --pages 5000")]),
}
SPLIT_STEPS = 32
# Sizes at which a program runs, in hundredths of its footprint.
LADDER = [15, 22, 30, 40, 50, 60, 70, 80, 90, 100, 115]
# As in tools/capture/run/sizing.c.
TOLERANCE = 0.05

Result = dict[str, Any]


def pagelab(*args: object) -> list[Result]:
    done = subprocess.run([PAGELAB, *map(str, args), "--json"], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    return [json.loads(line) for line in done.stdout.splitlines()]


def best_split(traces: list[Path], shapes: list[str], frames: int,
               options: list[str]) -> tuple[int, list[int]]:
    """Simulates each trace alone, at sizes that include each loop's and what that leaves."""
    loops = [int(shape.split()[2]) for shape in shapes if shape.startswith("loop")]
    sums = {sum(some) for n in range(len(loops) + 1) for some in itertools.combinations(loops, n)}
    sizes = {4, *range(frames // SPLIT_STEPS, frames, frames // SPLIT_STEPS), *loops,
             *(frames - taken - 4 * n for taken in sums for n in range(len(traces)))}
    wanted = ",".join(str(size) for size in sorted(sizes) if 4 <= size <= frames)
    best: dict[int, tuple[int, list[int]]] = {0: (0, [])}
    for trace in traces:
        runs = pagelab("sim", trace, "--frames", wanted, *options)
        before, best = best, {}
        for (taken, (refaults, split)), run in itertools.product(before.items(), runs):
            total = taken + run["frames"]
            plan = refaults + run["refaults"], split + [run["frames"]]
            if total <= frames:
                best[total] = min(best.get(total, plan), plan)
    return min(best.values())


def fixed(split: list[int]) -> list[str]:
    limits = (("--region", f"{n}:min={size}") for n, size in enumerate(split, 1))
    return ["--allocation", "equal", "--set", "trim=0", *itertools.chain(*limits)]


def check_mix(name: str, args: argparse.Namespace, directory: Path) -> None:
    frames, parts = MIXES[name]
    shapes = [shape for _, shape in parts]
    traces = [directory / str(n) for n in range(len(parts))]
    for trace, (share, shape) in zip(traces, parts):
        with trace.open("w") as out:
            subprocess.run([PAGELAB, "gen", *shape.split(), "--references",
                            str(int(share * args.references))], stdout=out, check=True)

    options = ["--policy", args.policy] + (["--sampled"] if args.sampled else [])
    run = ["sim", *traces, "--frames", frames, *options]
    if args.live:
        run = ["replay", *traces, "--frames", frames, "--policy", args.policy, "--set", "cluster=1"]
    best, split = (0, args.split) if args.split else best_split(traces, shapes, frames, options)
    # With lending, a region also gets the frames of those that have finished.
    lending = pagelab(*run, *fixed(split))[0]["refaults"]
    best = lending if args.live or args.split else min(best, lending)
    pff, ours = (pagelab(*run, "--allocation", scheme)[0]["refaults"]
                 for scheme in ("pff", "miss-ratio"))
    print(f"{name:12} {','.join(map(str, split)):20} {best:8}",
          f"{pff / best:6.2f} {ours / best:10.2f}", flush=True)


def check_mixes(args: argparse.Namespace) -> None:
    print(f"{'mix':12} {'best split':20} {'refaults':>8} {'pff':>6} {'miss-ratio':>10}")
    for word in args.names or MIXES:
        name, _, split = word.partition("=")
        if name not in MIXES:
            raise SystemExit(f"there is no mix '{name}'; there are {', '.join(MIXES)}")
        args.split = [int(size) for size in split.split(",") if size]
        with tempfile.TemporaryDirectory() as directory:
            check_mix(name, args, Path(directory))


def run_program(word: str, frames: int, policy: str, directory: Path) -> Result:
    name, _, scale = word.partition("=")
    summary = directory / "summary"
    subprocess.run([str(TOP / "tools/workloads" / name), str(directory), scale or "1",
                    PAGELAB, "run", "--quiet", "--frames", str(frames), "--policy", policy,
                    "--json", str(summary), "--"], stdout=subprocess.DEVNULL, check=True)
    result: Result = json.loads(summary.read_text())
    return result


def true_size(runs: list[Result], reads: float) -> float | None:
    """The least size with no more than these reads, between two real runs."""
    for low, high in zip(runs, runs[1:]):
        if low["reads"] > reads >= high["reads"]:
            part = (low["reads"] - reads) / (low["reads"] - high["reads"])
            return float(low["frames"] + part * (high["frames"] - low["frames"]))
    return None


def versus(said: int | None, truth: float | None) -> str:
    error = f"{said / truth - 1:+.0%}" if said and truth else "-"
    return f"{said or '-':>7} {round(truth) if truth else '-':>7} {error:>6}"


def check_program(word: str, args: argparse.Namespace, directory: Path) -> None:
    roomy = run_program(word, 65536, args.policy, directory)
    runs = [run_program(word, roomy["footprint_peak"] * share // 100, args.policy, directory)
            for share in LADDER] + [roomy]
    for run in runs:
        leeway = TOLERANCE * (run["reads"] + run["footprint_peak"])
        halving = versus(run["frames_to_halve_reads"], true_size(runs, run["reads"] / 2))
        enough = versus(run["frames_enough"], true_size(runs, run["reads"] + leeway))
        print(f"{word:14} {run['frames']:7} {run['reads']:8} {halving} {enough}", flush=True)
        if args.keep:
            print(json.dumps(run), file=args.keep, flush=True)


def check_sizes(args: argparse.Namespace) -> None:
    print(f"{'program':14} {'frames':>7} {'reads':>8} {'halving':>7} {'truly':>7} {'error':>6}",
          f"{'enough':>7} {'truly':>7} {'error':>6}")
    for word in args.names:
        with tempfile.TemporaryDirectory() as directory:
            check_program(word, args, Path(directory))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawTextHelpFormatter)
    checks = parser.add_subparsers(required=True, metavar="mixes|sizes")

    mixes = checks.add_parser("mixes")
    mixes.add_argument("names", nargs="*", metavar="MIX[=FRAMES,FRAMES...]",
                       help="all by default; a split that is given is not searched for")
    mixes.add_argument("--policy", default="clock")
    mixes.add_argument("--references", type=int, default=150000, help="in each trace")
    mixes.add_argument("--sampled", action="store_true", help="as in 'pagelab sim'")
    mixes.add_argument("--live", action="store_true", help="with 'pagelab replay'")
    mixes.set_defaults(check=check_mixes)

    sizes = checks.add_parser("sizes")
    sizes.add_argument("names", nargs="+", metavar="WORKLOAD[=SCALE]", help="from tools/workloads")
    sizes.add_argument("--policy", default="two-handed")
    sizes.add_argument("--keep", type=argparse.FileType("a"), help="a file for each run's JSON")
    sizes.set_defaults(check=check_sizes)

    args = parser.parse_args()
    args.check(args)


if __name__ == "__main__":
    main()
