#!/usr/bin/env python3
"""A router for `oracle verify --router "python3 examples/router.py"`: the minimum spanning tree.

It reads a case a line, as JSON, and answers each with one line. Put your own algorithm in `route`.
"""

import json
import sys

Point = list[float]


def route(pins: list[Point]) -> list[list[int]]:
    """Prim's algorithm. Each edge is a pair of indices into `pins`."""

    def distance(a: int, b: int) -> float:
        return abs(pins[a][0] - pins[b][0]) + abs(pins[a][1] - pins[b][1])

    nearest = {pin: 0 for pin in range(1, len(pins))}
    edges = []
    while nearest:
        pin = min(nearest, key=lambda other: distance(other, nearest[other]))
        edges.append([nearest.pop(pin), pin])
        for other, parent in nearest.items():
            if distance(other, pin) < distance(other, parent):
                nearest[other] = pin
    return edges


for line in sys.stdin:
    case = json.loads(line)
    is_plain = "obstacles" not in case and "max_path" not in case
    # Null declines the case. Without the flush, the answer would wait in a buffer.
    print(json.dumps({"edges": route(case["pins"]) if is_plain else None}), flush=True)
