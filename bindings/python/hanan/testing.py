"""Puts the oracle into your own tests: assertions for pytest, and strategies for Hypothesis.

>>> assert_optimal([(0, 0), (10, 0), (4, 9)], [(0, 0, 10, 0), (4, 0, 4, 9)])

A failed assertion lists the faults, and gives the case as JSON for `oracle verify`. The strategies draw each
part of a net on its own and filter nothing, so a failure shrinks to few pins and small numbers. Only they need
Hypothesis.
"""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any, NoReturn

from hanan._case import Case, Net
from hanan._judge import Answer, Finding, check, encode_tree, verify

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

__all__ = [
    "assert_legal",
    "assert_optimal",
    "assert_within_gap",
    "limited_nets",
    "obstacle_nets",
    "plain_nets",
]

# pytest then shows the user's own line as the failing one.
__tracebackhide__ = True


def assert_legal(net: Net, tree: Answer | None, *, tolerance: float | None = None) -> float:
    """Asserts that the tree is legal, and gives its length. `net` is a list of pins or a `Case`."""
    case, given = _prepared(net, tree)
    report = check(case, given, tolerance=tolerance)
    if not report or report.length is None:
        _fail(case, given, report.faults)
    return report.length


def assert_within_gap(
    net: Net,
    tree: Answer | None,
    percent: float,
    *,
    time_limit: float | None = None,
    tolerance: float | None = None,
) -> None:
    """Asserts that the tree is legal, and proved to be at most `percent` longer than the optimum.

    A bare length may stand for the tree. None is right for an infeasible net.
    """
    case, given = _prepared(net, tree)
    verification = verify(case, given, max_gap=percent, time_limit=time_limit, tolerance=tolerance)
    if not verification:
        _fail(case, given, verification.faults)


def assert_optimal(
    net: Net, tree: Answer | None, *, time_limit: float | None = None, tolerance: float | None = None
) -> None:
    """Asserts that the tree is legal, and proved to be optimal."""
    assert_within_gap(net, tree, 0, time_limit=time_limit, tolerance=tolerance)


def _prepared(net: Net, tree: Answer | None) -> tuple[Case, dict[str, Any]]:
    """A router that returns None has given no tree, and does not ask for the case's own."""
    case = net if isinstance(net, Case) else Case(net)
    return case, json.loads(encode_tree(tree, case)) or {"wires": None}


def _fail(case: Case, tree: dict[str, Any], faults: list[Finding]) -> NoReturn:
    causes = "\n  ".join(map(str, faults)) or "the optimum was not bounded closely enough in time"
    has_tree = any(value is not None for value in tree.values())
    line = json.dumps(case.to_dict() | {"tree": tree if has_tree else None})
    raise AssertionError(f"the oracle rejects the tree:\n  {causes}\nthe case: {line}")


def plain_nets(min_pins: int = 1, max_pins: int = 9, size: int = 100) -> SearchStrategy[Case]:
    """Nets with integer coordinates from 0 to `size`. Pins often share a line or a place, whatever the size."""
    from hypothesis import strategies as st

    def net(drawn: list[tuple[tuple[int, int], tuple[int, int]]]) -> Case:
        pins: list[tuple[int, int]] = []
        for own, (x_from, y_from) in drawn:
            donors = [own, own, own, *pins[-3:]]
            pins.append((donors[x_from % len(donors)][0], donors[y_from % len(donors)][1]))
        return Case(pins)

    return st.lists(st.tuples(_points(size), _points(5)), min_size=max(min_pins, 1), max_size=max_pins).map(
        net
    )


def obstacle_nets(
    min_pins: int = 1, max_pins: int = 6, size: int = 100, most: int = 4
) -> SearchStrategy[Case]:
    """The same, with up to `most` rectangles. None has a pin inside or overlaps another, so a tree exists."""
    from hypothesis import strategies as st

    def net(bare: Case, corners: list[tuple[tuple[int, int], tuple[int, int]]]) -> Case:
        taken = [(x, y, x, y) for x, y in bare.pins]
        for (x1, y1), (x2, y2) in corners:
            (x1, x2), (y1, y2) = sorted((x1, x2)), sorted((y1, y2))
            if (
                x1 < x2
                and y1 < y2
                and not any(x1 < c and a < x2 and y1 < d and b < y2 for a, b, c, d in taken)
            ):
                taken.append((x1, y1, x2, y2))
        return Case(bare, obstacles=taken[len(bare.pins) :])

    corners = st.lists(st.tuples(_points(size), _points(size)), max_size=most)
    return st.builds(net, plain_nets(min_pins, max_pins, size), corners)


def limited_nets(
    min_pins: int = 1, max_pins: int = 6, size: int = 100, slack: int = 20
) -> SearchStrategy[Case]:
    """Plain nets whose pins may have a path limit, at most `slack` over their distance. So a tree exists."""
    from hypothesis import strategies as st

    def net(bare: Case, slacks: list[int | None]) -> Case:
        distances = [abs(x - bare.pins[0][0]) + abs(y - bare.pins[0][1]) for x, y in bare.pins]
        limits = [
            None if over is None else least + over for least, over in zip(distances, slacks, strict=False)
        ]
        return Case(bare, max_path=limits)

    slacks = st.lists(st.none() | st.integers(0, slack), min_size=max_pins, max_size=max_pins)
    return st.builds(net, plain_nets(min_pins, max_pins, size), slacks)


def _points(size: int) -> SearchStrategy[tuple[int, int]]:
    from hypothesis import strategies as st

    return st.tuples(st.integers(0, size), st.integers(0, size))
