"""A sound router with one planted bug, which its argument names. It draws a tree on the Hanan grid."""

import ctypes
import json
import os
import signal
import subprocess
import sys
import time
from typing import Any

Point = tuple[int, int]
BUG = sys.argv[1]


def grow(pins: list[Point], rects: list[list[int]]) -> list[list[int]] | None:
    """Joins each pin to the tree so far by a breadth-first search."""
    xs = sorted({x for x, _ in pins} | {x for rect in rects for x in rect[0::2]})
    ys = sorted({y for _, y in pins} | {y for rect in rects for y in rect[1::2]})
    tree, wires = set(pins[:1]), []
    for pin in pins:
        came_from, queue = {pin: pin}, [pin]
        for x, y in queue:
            if (x, y) in tree:
                break
            i, j = xs.index(x), ys.index(y)
            for u, v in [(u, y) for u in xs[max(i - 1, 0) : i + 2]] + [
                (x, v) for v in ys[max(j - 1, 0) : j + 2]
            ]:
                is_blocked = any(2 * a < x + u < 2 * c and 2 * b < y + v < 2 * d for a, b, c, d in rects)
                if (u, v) not in came_from and not is_blocked:
                    came_from[u, v] = (x, y)
                    queue.append((u, v))
        else:
            return None
        while (x, y) != pin:
            wires.append([x, y, *came_from[x, y]])
            x, y = came_from[x, y]
            tree.add((x, y))
    return wires


def answer(case: dict[str, Any]) -> dict[str, Any]:
    pins = [(x, y) for x, y in case["pins"]]
    obstacles = case.get("obstacles", [])
    if "max_path" in case or "seams" in case or any(list(obstacle) != ["rect"] for obstacle in obstacles):
        return {"wires": None}
    if BUG == "equal-pins":
        pins = [pin for pin in pins if pins.count(pin) == 1]
    if BUG == "collinear" and len(pins) > 2 and 1 in (len({x for x, _ in pins}), len({y for _, y in pins})):
        time.sleep(1000)
    wires = grow(pins, [] if BUG == "obstacles" else [obstacle["rect"] for obstacle in obstacles])
    if wires is None:
        return {"wires": None}
    length = sum(abs(a - c) + abs(b - d) for a, b, c, d in wires)
    if BUG == "overflow":
        length = ctypes.c_int32(length).value
    if BUG == "length":
        length -= sum(abs(b - d) for _, b, _, d in wires[4:])
    return {"wires": wires, "length": length}


def misbehave(name: str) -> None:
    """Does what the case's name says."""
    if name == "crash":
        print("out of cheese", file=sys.stderr, flush=True)
        os.kill(os.getpid(), signal.SIGKILL)
    if name == "hang":
        with open("pids", "a") as pids:
            print(os.getpid(), subprocess.Popen(["sleep", "1000"]).pid, file=pids)
        time.sleep(1000)
    while name == "flood":
        sys.stdout.write("x" * 65536)
    if name == "rubbish":
        print("Segmentation fault?", flush=True)
    if name == "noisy":
        sys.stderr.write("log\n" * 500_000)


for line in sys.stdin:
    case = json.loads(line)
    misbehave(case["name"])
    print(json.dumps(answer(case)), flush=BUG != "no-flush")
