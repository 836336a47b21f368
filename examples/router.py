#!/usr/bin/env python3
"""A router for `oracle verify --router "python3 examples/router.py"`: the minimum spanning tree.

It reads a case a line, as JSON, and answers each with one line. Put your own algorithm in `route`.
`--claim-32-bits` plants a bug for `oracle hunt` to find.
"""

import ctypes
import json
import sys

Point = list[float]


def distance(a: Point, b: Point) -> float:
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


def route(pins: list[Point]) -> list[list[int]]:
    """Prim's algorithm. Each edge is a pair of indices into `pins`."""
    nearest = {pin: 0 for pin in range(1, len(pins))}
    edges = []
    while nearest:
        pin = min(nearest, key=lambda other: distance(pins[other], pins[nearest[other]]))
        edges.append([nearest.pop(pin), pin])
        for other, parent in nearest.items():
            if distance(pins[other], pins[pin]) < distance(pins[other], pins[parent]):
                nearest[other] = pin
    return edges


for line in sys.stdin:
    case = json.loads(line)
    pins = case["pins"]
    # Null declines the case.
    edges = None if "obstacles" in case or "max_path" in case else route(pins)
    tree: dict[str, object] = {"edges": edges}
    if edges and "--claim-32-bits" in sys.argv:
        tree["length"] = ctypes.c_int32(int(sum(distance(pins[a], pins[b]) for a, b in edges))).value
    # Without the flush, the answer would wait in a buffer.
    print(json.dumps(tree), flush=True)
