"""The calls that build trees."""

import dataclasses
import itertools
import json
from collections.abc import Iterator, Mapping
from typing import Any, Literal

from hanan import _native
from hanan._case import Limits, Net, Obstacles, Rc, Seams, Wire, as_case, decode
from hanan._judge import Answer, encode_tree
from hanan._options import Options, Scope, choice
from hanan._results import CurvePoint, Placed, Solution, Tradeoff, Tree


def _wires(rows: Any) -> list[Wire]:
    return list(map(tuple, rows))


def _with_tuples(fields: dict[str, Any]) -> dict[str, Any]:
    forms = ("wires", "nodes", "edges", "segments")
    return fields | {form: list(map(tuple, fields[form])) for form in forms if fields.get(form) is not None}


def solve(
    pins: Net,
    obstacles: Obstacles | None = None,
    max_path: Limits | None = None,
    method: str = "exact",
    time_limit: float | None = None,
    *,
    source: int | None = None,
    seams: Seams | None = None,
    rc: Rc | None = None,
    max_delay: float | None = None,
    minimize: Literal["max-delay", "mean-delay"] | None = None,
    accuracy: int | None = None,
    alpha: float | None = None,
    scope: Scope = "hanan-grid",
    memory_limit: int | None = None,
) -> Solution:
    """Builds a tree, by default a shortest one. A time-out and an infeasible net are statuses, not errors.

    Args:
        pins, obstacles, max_path, source, seams, rc, max_delay: The net, as `Case` takes it.
        minimize: Find the fastest tree on the Hanan grid, in place of the shortest.
        method: A name from `methods()`.
        time_limit: Seconds, after which an exact method gives bounds. "refined" uses them to go on improving.
        accuracy: The dial of the methods that have one. Higher is slower and shorter.
        alpha: The weight that "prim-dijkstra" gives to paths, from 0 to 1.
        scope: Under path limits, search the Hanan grid, or with "plane" all trees with integer coordinates.
        memory_limit: Bytes, at which an exact method gives bounds. The default is 4 GiB.

    Raises:
        InputError: The net or an option is not valid.
        UnsupportedError: The method cannot honour the net.

    >>> solve([(0, 0), (10, 0)], obstacles=[(4, -2, 6, 3)]).length
    14
    """
    case = as_case(pins, obstacles, max_path, source, seams, rc, max_delay)
    options = Options([method], time_limit, memory_limit, accuracy, alpha, scope)
    if minimize is None:
        line = _native.solve(case._rust, options)
    else:
        choice("minimize", minimize, "max-delay", "mean-delay")
        line = _native.fastest(case._rust, minimize == "mean-delay", options)
    return Solution(**_with_tuples(decode(line)), method=method, case=case)


def tradeoff(
    pins: Net,
    obstacles: Obstacles | None = None,
    max_path: Limits | None = None,
    *,
    source: int | None = None,
    seams: Seams | None = None,
    rc: Rc | None = None,
    max_delay: float | None = None,
    by: Literal["path", "stretch", "delay"] = "path",
    trees: Mapping[str, Answer] | None = None,
    method: str = "exact",
    accuracy: int | None = None,
    time_limit: float | None = None,
    scope: Scope = "hanan-grid",
    memory_limit: int | None = None,
) -> Tradeoff:
    """The exact curve of length against the longest path from the source, or `by` the worst stretch or the greatest delay.

    `trees` are yours, by name, to be placed against the curve. By delay, `method` may be the heuristic "refined".
    The other arguments are those of `solve`.

    >>> [(point.length, point.max_path) for point in tradeoff([(0, 0), (0, 5), (4, 7), (8, 5), (8, 1)])]
    [(19, 17), (23, 13)]
    """
    choice("by", by, "path", "stretch", "delay")
    case = as_case(pins, obstacles, max_path, source, seams, rc, max_delay)
    options = Options([method], time_limit, memory_limit, accuracy, scope=scope)
    given = [(str(name), encode_tree(tree, case)) for name, tree in (trees or {}).items()]
    line, plot = _native.tradeoff(case._rust, by, given, by == "delay" or bool(given), options)
    fields = decode(line)

    def placed(tree: dict[str, Any]) -> Placed:
        own: dict[str, Any] = {field.name: tree.get(field.name) for field in dataclasses.fields(Placed)}
        own["faults"] = [f"{fault['kind']}: {fault['message']}" for fault in tree["faults"]]
        return Placed(**own)

    return Tradeoff(
        status=fields["status"],
        points=[CurvePoint(**_with_tuples(at), case=case) for at in fields["points"]],
        floors=[(floor["length"], floor["max_delay"]) for floor in fields.get("floors", [])],
        trees=list(map(placed, fields.get("trees", []))),
        scope=fields["scope"],
        message=fields["message"],
        case=case,
        _plot=plot,
    )


def count_trees(
    pins: Net,
    obstacles: Obstacles | None = None,
    max_path: Limits | None = None,
    *,
    source: int | None = None,
    seams: Seams | None = None,
    time_limit: float | None = None,
) -> int:
    """The number of shortest trees on the Hanan grid, found without listing them. It is 0 for an infeasible net.

    Raises:
        UndecidedError: Time or memory ran out. Both grow exponentially with the pins.
        UnsupportedError: There are more than 64 pins.

    >>> count_trees([(0, 0), (3, 4)])
    2
    """
    case = as_case(pins, obstacles, max_path, source, seams)
    return int(_native.TreeSet(case._rust, Options(time_limit=time_limit)).count)


def trees(
    pins: Net,
    obstacles: Obstacles | None = None,
    max_path: Limits | None = None,
    *,
    source: int | None = None,
    seams: Seams | None = None,
    time_limit: float | None = None,
) -> Iterator[Tree]:
    """Each tree that `count_trees` counts, once. The call takes as long as that one, and raises the same errors.
    A tree is drawn only when it is asked for, so there may be more than memory holds.

    >>> sorted(tree.wires for tree in trees([(0, 0), (3, 4)]))
    [[(0, 0, 3, 0), (3, 0, 3, 4)], [(0, 4, 3, 4), (0, 0, 0, 4)]]
    """
    case = as_case(pins, obstacles, max_path, source, seams)
    found = _native.TreeSet(case._rust, Options(time_limit=time_limit))

    def each() -> Iterator[Tree]:
        for index in itertools.count():
            if (line := found.nth(index)) is None:
                return
            length, wires = json.loads(line)
            yield Tree(case=case, length=length, wires=_wires(wires))

    return each()
