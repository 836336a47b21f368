"""Drawn wires as a graph."""

from __future__ import annotations

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from hanan._case import Case, Point, Segment, Wire

if TYPE_CHECKING:
    import networkx


def to_networkx(pins: list[Point], wires: list[Wire]) -> networkx.Graph[Point]:
    """Cuts the wires, which must not overlap, at every pin, end and crossing."""
    import networkx

    wires = [(min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2)) for x1, y1, x2, y2 in wires]
    nodes = {*pins, *(wire[:2] for wire in wires), *(wire[2:] for wire in wires), *_crossings(wires)}
    graph: networkx.Graph[Point] = networkx.Graph()
    rows, columns = defaultdict(list), defaultdict(list)
    for x, y in sorted(nodes):
        graph.add_node((x, y), pos=(x, y), pins=[])
        rows[y].append((x, y))
        columns[x].append((x, y))
    for index, pin in enumerate(pins):
        graph.nodes[pin]["pins"].append(index)
    for x1, y1, x2, y2 in wires:
        line = rows[y1] if y1 == y2 else columns[x1]
        for a, b in pairwise(line[bisect_left(line, (x1, y1)) : bisect_right(line, (x2, y2))]):
            graph.add_edge(a, b, weight=(b[0] - a[0]) + (b[1] - a[1]))
    return graph


def of_edges(case: dict[str, Any], edges: list[tuple[int, int]]) -> networkx.Graph[int]:
    """A tree of a graph, with the vertices of all its terminals."""
    import networkx

    costs = {(u, v): cost for u, v, cost in case["graph"]["edges"]}
    graph: networkx.Graph[int] = networkx.Graph()
    for terminal in case["terminals"]:
        graph.add_nodes_from(terminal if isinstance(terminal, list) else [terminal])
    graph.add_weighted_edges_from((u, v, costs[u, v]) for u, v in edges)
    return graph


def of_segments(case: Case, segments: list[Segment]) -> networkx.Graph[tuple[float, float, int]]:
    """Cuts each layer's wires at its vias and at the pins that are points on them, and stacks into single vias."""
    import networkx

    vias = [(x, y, at) for x, y, low, _, _, high in segments for at in range(min(low, high), max(low, high))]
    patches = [patch for pin in case.pins for patch in (pin if isinstance(pin, list) else [pin])]
    stops = [*vias, *((x, y, at + 1) for x, y, at in vias), *(patch for patch in patches if len(patch) == 3)]
    graph: networkx.Graph[tuple[float, float, int]] = networkx.Graph()
    for at, layer in enumerate(case.layers or []):
        wires = [(x1, y1, x2, y2) for x1, y1, low, x2, y2, high in segments if low == high == at]
        flat = to_networkx([stop[:2] for stop in stops if stop[2] == at], wires)
        for a, b in flat.edges:
            rate = layer["horizontal" if a[1] == b[1] else "vertical"]
            graph.add_edge((*a, at), (*b, at), weight=rate * flat.edges[a, b]["weight"])
    costs = case.via_cost
    graph.add_weighted_edges_from(((x, y, at), (x, y, at + 1), costs[at]) for x, y, at in vias)
    for node in graph:
        graph.nodes[node]["pos"] = node[:2]
    return graph


def _crossings(wires: list[Wire]) -> Iterator[Point]:
    """A sweep from left to right, which holds the y of each horizontal wire that it is on."""
    start, upright, end = range(3)
    events = [(x1, upright, y1, y2) for x1, y1, x2, y2 in wires if x1 == x2]
    events += [(x, kind, y, y) for x1, y, x2, _ in wires if x1 < x2 for x, kind in ((x1, start), (x2, end))]
    ys: list[float] = []
    for x, kind, low, high in sorted(events):
        if kind == start:
            insort(ys, low)
        elif kind == end:
            del ys[bisect_left(ys, low)]
        else:
            yield from ((x, y) for y in ys[bisect_left(ys, low) : bisect_right(ys, high)])


def of_topology(pins: int, nodes: Sequence[Point], edges: Sequence[tuple[int, int]]) -> networkx.Graph[int]:
    import networkx

    graph: networkx.Graph[int] = networkx.Graph()
    graph.add_nodes_from(
        (node, {"pos": at, "pins": [node] if node < pins else []}) for node, at in enumerate(nodes)
    )
    for a, b in edges:
        graph.add_edge(a, b, weight=abs(nodes[a][0] - nodes[b][0]) + abs(nodes[a][1] - nodes[b][1]))
    return graph
