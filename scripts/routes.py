#!/usr/bin/env python3
"""Times `oracle check` and `verify` on made-up designs of ISPD 2024, beside the contest's evaluator if one is given.

The designs have 1,000 by 1,000 cells on 10 layers. A net has 2 to 12 pins, and its route is a comb.
"""

import argparse
import os
import random
import subprocess
import tempfile
from pathlib import Path

SIDE, LAYERS = 1000, 10
# The nets repeat under new names, since making each afresh would take longer than judging it.
DISTINCT_NETS = 100_000


def made_net(draw: random.Random) -> tuple[str, str]:
    """The pins, and a route with a trunk on layer 2 and a branch on layer 1 for each pin."""
    degree = draw.choices([2, 3, 4, 6, 12], [60, 18, 9, 9, 4])[0]
    span = degree + int(draw.expovariate(1 / 12)) % 200
    left, row = draw.randrange(SIDE - span), draw.randrange(span, SIDE - span)
    pins = [
        (x, row + draw.randint(-span, span) // 2)
        for x in sorted(draw.sample(range(left, left + span), degree))
    ]
    lines = [f"{pins[0][0]} {row} 2 {pins[-1][0]} {row} 2"]
    for x, y in pins:
        lines += [f"{x} {y} 0 {x} {y} 1", f"{x} {row} 1 {x} {row} 2"]
        lines += [f"{x} {min(y, row)} 1 {x} {max(y, row)} 1"] * (y != row)
    return "".join(f"[(0, {x}, {y})]\n" for x, y in pins), "\n".join(lines) + "\n"


def write_design(folder: Path, count: int) -> None:
    edges, row = "4200 " * (SIDE - 1) + "\n", f"{10 + count // 10_000} " * SIDE + "\n"
    layers = (f"metal{layer + 1} {layer % 2} 0\n" + row * SIDE for layer in range(LAYERS))
    heading = f"{LAYERS} {SIDE} {SIDE}\n0.00131579 4{' 1' * LAYERS}\n"
    (folder / "d.cap").write_text(heading + edges * 2 + "".join(layers))
    draw = random.Random(1)
    nets = [made_net(draw) for _ in range(min(count, DISTINCT_NETS))]
    for part, name in enumerate(("d.net", "d.route")):
        with (folder / name).open("w") as file:
            file.writelines(f"net{index}\n(\n{nets[index % len(nets)][part]})\n" for index in range(count))


def measure(command: list[str], folder: Path) -> tuple[float, int]:
    """The seconds of CPU, and the megabytes at the peak."""
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    # The evaluator always ends with 1.
    if os.waitstatus_to_exitcode(status) not in (0, int("--jobs=1" not in command)):
        raise SystemExit(f"{' '.join(command)} ended with {os.waitstatus_to_exitcode(status)}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", metavar="NETS", type=int, nargs="+")
    parser.add_argument("--oracle", type=Path, default="target/release/oracle")
    parser.add_argument("--commands", nargs="*", default=["check", "verify"])
    parser.add_argument(
        "--evaluator", type=Path, help="it is given the .cap file, the .net file and the routes"
    )
    args = parser.parse_args()
    runs = {
        name: [str(args.oracle.resolve()), name, "d.net", "--trees=d.route", "--jobs=1"]
        for name in args.commands
    }
    if args.evaluator:
        runs["evaluator"] = [str(args.evaluator.resolve()), "d.cap", "d.net", "d.route"]
    for count in args.counts:
        with tempfile.TemporaryDirectory() as folder:
            write_design(Path(folder), count)
            for name, command in runs.items():
                seconds, megabytes = measure(command, Path(folder))
                print(f"{count:>10} nets  {name:<9} {seconds:8.2f} s {megabytes:6} MB", flush=True)


if __name__ == "__main__":
    main()
