#!/usr/bin/env python3
"""Times each reader, the checker and each heuristic at a usual size and at ten times that, for docs/benchmarks.md.

Usage: scripts/growth.py [WORD]. With WORD, only the rows that have it in their names are measured.
"""

import json
import math
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ORACLE = os.environ.get("ORACLE", str(ROOT / "target/release/oracle"))
LEF = ROOT / "examples/tiny.lef"
READ = ["convert", "--to=jsonl", f"--lef={LEF}"]
DEF_HEAD = "VERSION 5.8 ;\nUNITS DISTANCE MICRONS 100 ;\n"

# The lines of each file, by its name. The first is the input.
Files = dict[str, list[str]]
Row = tuple[str, int, Callable[[int], Files], list[str]]


def points(count: int) -> list[str]:
    draw = random.Random(1).randrange
    return [f"{draw(10**6)} {draw(10**6)}" for _ in range(count)]


def nets(name: str, head: str, net: Callable[[int, list[str]], str]) -> Callable[[int], Files]:
    """Nets of four pins. In `head`, {} is their number."""

    def write(pins: int) -> Files:
        places = points(pins)
        return {name: [head.format(pins // 4), *(net(at, places[at : at + 4]) for at in range(0, pins, 4))]}

    return write


def one_net(name: str, head: str, prefix: str, tail: str) -> Callable[[int], Files]:
    def write(pins: int) -> Files:
        lines = (prefix.format(index) + place for index, place in enumerate(points(pins), 1))
        return {name: [head.format(pins), *lines, tail]}

    return write


def each(prefix: str, places: list[str], suffix: str = "") -> str:
    return "\n".join(prefix + place + suffix for place in places)


def as_json(_: int, places: list[str]) -> str:
    return json.dumps({"pins": [list(map(int, place.split())) for place in places]})


def placed_def(pins: int) -> Files:
    cells = [f"- u{cell} gate + PLACED ( {place} ) N ;" for cell, place in enumerate(points(pins // 4))]
    joins = [
        f"- n{net} ( u{net} Y ) " + " ".join(f"( u{net * step % len(cells)} A )" for step in (3, 5, 7)) + " ;"
        for net in range(len(cells))
    ]
    return design(cells, joins)


def design(cells: list[str], joins: list[str]) -> Files:
    middle = f"END COMPONENTS\nNETS {len(joins)} ;"
    return {"a.def": [f"{DEF_HEAD}COMPONENTS {len(cells)} ;", *cells, middle, *joins, "END NETS\nEND DESIGN"]}


def bookshelf(pins: int) -> Files:
    cells = pins // 4
    joins = (
        "NetDegree : 4\n" + each("u", [f"{net * step % cells} I" for step in (1, 3, 5, 7)])
        for net in range(cells)
    )
    return {
        "a.aux": ["RowBasedPlacement : a.nodes a.nets a.pl"],
        "a.nodes": [f"u{cell} 4 2" for cell in range(cells)],
        "a.pl": [f"u{cell} {place} : N" for cell, place in enumerate(points(cells))],
        "a.nets": list(joins),
    }


def routed_comb(pins: int) -> Files:
    """A clock spine, with a rib to each pin."""
    cells = [f"- u{cell} gate + PLACED ( 9000 {200 * cell} ) N ;" for cell in range(pins)]
    ribs = [f"NEW m1 ( 9100 {200 * cell + 50} ) ( 0 * ) v12" for cell in range(pins)]
    ends = " ".join(f"( u{cell} A )" for cell in range(pins))
    return design(cells, ["\n".join([f"- clk {ends} + ROUTED m2 ( 0 50 ) ( * {200 * pins} )", *ribs, ";"])])


def routed_design(pins: int) -> Files:
    """Nets of three pins, seven wires and eight vias, in no order, between the rails of a power net."""
    count = pins // 3
    columns = math.isqrt(count // 3)
    height = count // columns + 2
    places = [(column, row) for row in range(height) for column in range(2 * columns + 1)]
    cells = [f"- u{column}_{row} gate + PLACED ( {400 * column} {240 * row} ) N ;" for column, row in places]

    def net(index: int) -> str:
        column, row = 2 * (index % columns), index // columns
        x, y = 400 * column, 240 * row
        return (
            f"- n{index} ( u{column}_{row} Y ) ( u{column + 1}_{row} A ) ( u{column + 2}_{row + 1} A )\n"
            f"+ ROUTED m1 ( {x + 300} {y + 100} ) v12 ( * {y + 150} ) v23 ( {x + 500} * ) v23 ( * {y + 50} ) v12\n"
            f"NEW m3 ( {x + 500} {y + 150} ) ( {x + 700} * ) v23 ( * {y + 200} ) v23 ( {x + 900} * ) v23\n"
            f"NEW m2 ( {x + 900} {y + 200} ) ( * {y + 290} ) v12 ;"
        )

    lines = design(cells, [net(index) for index in random.Random(1).sample(range(count), count)])["a.def"]
    right = 400 * (2 * columns + 1)
    rails = (f"+ ROUTED m1 10 ( 0 {240 * row + 220} ) ( {right} * )" for row in range(height))
    via = "- v23 + VIARULE any + CUTSIZE 10 10 + LAYERS m2 cut m3 + CUTSPACING 10 10 + ENCLOSURE 0 0 0 0 ;"
    head = [f"{DEF_HEAD}DIEAREA ( 0 0 ) ( {right} {240 * height} ) ;", "VIAS 1 ;", via, "END VIAS"]
    power = ["SPECIALNETS 1 ;", "- vdd + USE POWER", *rails, ";", "END SPECIALNETS"]
    return {"a.def": [*head, *power, lines[0].removeprefix(DEF_HEAD), *lines[1:]]}


def case(**fields: object) -> Files:
    return {"a.json": [json.dumps(fields)]}


def drawn_comb(pins: int) -> Files:
    wires = [[0, 0, 0, 4 * pins], *([0, 4 * row, 9, 4 * row] for row in range(pins))]
    obstacles = [{"rect": [1, 4 * row + 1, 20, 4 * row + 3]} for row in range(pins)]
    ends = [wire[2:] for wire in wires[1:]]
    return case(pins=ends, obstacles=obstacles, max_path=9 * pins, tree={"wires": wires})


def staircase(pins: int) -> Files:
    """Both L shapes of each edge are blocked."""
    corners = [(4 * at + dx, 4 * at + dy) for at in range(pins) for dx, dy in ((3, -1), (-1, 3))]
    obstacles = [{"rect": [x, y, x + 2, y + 2]} for x, y in corners]
    edges = [[pin - 1, pin] for pin in range(1, pins)]
    return case(pins=[[4 * at, 4 * at] for at in range(pins)], obstacles=obstacles, tree={"edges": edges})


def among_teeth(pins: int) -> Files:
    """A pin between each two teeth of one polygon."""
    teeth = [[4 * at + dx, y] for at in range(pins) for dx, y in ((0, 9), (2, 9), (2, 1), (4, 1))]
    wires = [[3, 10, 4 * pins - 1, 10], *([4 * at + 3, 10, 4 * at + 3, 5] for at in range(pins))]
    obstacles = [{"polygon": [[0, 0], *teeth, [4 * pins, 0]]}]
    return case(pins=[wire[2:] for wire in wires[1:]], obstacles=obstacles, tree={"wires": wires})


def strip(pins: int) -> Files:
    """Paths are as long as the net is large."""
    draw = random.Random(1).randrange
    ends = [[10 * at, draw(20)] for at in range(pins)]
    obstacles = [{"rect": [10 * at + 3, 5, 10 * at + 7, 15]} for at in range(pins)]
    return case(pins=ends, obstacles=obstacles, max_path=100 * pins)


def generated(flags: str, pins: int) -> Files:
    words = [ORACLE, "generate", "--count=1", f"--pins={pins}", *flags.format(pins).split()]
    return {"a.jsonl": [subprocess.check_output(words, text=True)]}


def rows() -> Iterator[Row]:
    grid = "grid 9 9 1\nvertical capacity 1\n0 0 10 10\nnum net {}"
    readers = {
        "jsonl": nets("a.jsonl", "", as_json),
        "points": nets("a.txt", "net x y", lambda net, places: each(f"n{net} ", places)),
        "nets": nets("a.nets", "", lambda net, places: f"Net n{net} 0\n" + each("p ", places)),
        "gr": nets("a.gr", grid, lambda net, places: f"n{net} {net} 4 1\n" + each("", places, " 1")),
        "orlib": nets("a.txt", "{}", lambda _, places: "4\n" + each("", places)),
        "def": placed_def,
        "bookshelf": bookshelf,
        "tsplib": one_net("a.tsp", "DIMENSION : {}\nNODE_COORD_SECTION", "{} ", "EOF"),
        "stp": one_net("a.stp", "SECTION Coordinates", "DD {} ", "END\nEOF"),
        "obstacles": one_net("a.txt", "{} 1", "", "-9 -9 -1 -1"),
    }
    yield from ((f"Read `{name}`", 100_000, write, READ) for name, write in readers.items())
    yield "Check drawn wires, with an obstacle and a limit for each pin", 10_000, drawn_comb, ["check"]
    yield "Check a topology whose L shapes are all blocked", 10_000, staircase, ["check"]
    yield "Check wires among the teeth of one polygon", 10_000, among_teeth, ["check"]
    yield "Check a routed clock spine", 10_000, routed_comb, ["check", "--routed", f"--lef={LEF}"]
    yield (
        "Check a routed design, shorts included, in nets of three pins",
        300_000,
        routed_design,
        ["check", "--routed", f"--lef={LEF}"],
    )
    yield "`maze` among the teeth of one polygon", 1000, among_teeth, ["solve", "--method=maze"]
    yield "`refined` along a strip, with obstacles and limits", 10_000, strip, ["solve", "--method=refined"]
    for kind, pins, flags, methods in (
        ("", 10_000, "", "kruskal prim pressing bga flute refined"),
        ("", 200, "", "one-steiner"),
        (", with an obstacle for each pin", 1000, "--obstacles={}", "sequential maze spanning-graph refined"),
        (", with limits", 1000, "--stretch=1.3", "star pomspt prim-dijkstra shallow-light refined"),
        (", with limits", 30, "--stretch=1.3", "pomrst"),
    ):
        for method in methods.split():
            yield f"`{method}`{kind}", pins, partial(generated, flags), ["solve", f"--method={method}"]


def measure(files: Files, words: list[str]) -> tuple[float, int]:
    """CPU seconds and peak megabytes. GNU time is between, since a child inherits the peak of its parent."""
    with tempfile.TemporaryDirectory() as folder:
        for name, lines in files.items():
            Path(folder, name).write_text("\n".join(lines) + "\n")
        command = ["time", "--format=%M", ORACLE, *words, next(iter(files))]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as run:
            log = run.stderr.read().decode() if run.stderr else ""
            _, status, usage = os.wait4(run.pid, 0)
        if status != 0:
            sys.exit(f"{' '.join(words)} failed:\n{log}")
        return usage.ru_utime + usage.ru_stime, int(log.split()[-1]) // 1024


def main() -> None:
    print("| job | pins | seconds | at 10 times | ratio | MB at 10 times |\n" + "| --- " * 6 + "|")
    for name, pins, write, words in rows():
        if "".join(sys.argv[1:2]) in name:
            (usual, _), (large, memory) = (measure(write(size), words) for size in (pins, 10 * pins))
            print(
                f"| {name} | {pins:,} | {usual:.3f} | {large:.2f} | {large / usual:.0f} | {memory} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
