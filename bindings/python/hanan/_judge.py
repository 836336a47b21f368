"""The calls that judge trees."""

from __future__ import annotations

import dataclasses
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from types import EllipsisType
from typing import Any, Literal, TypeAlias, TypeVar

from hanan import _native
from hanan._case import (
    Case,
    Limits,
    Net,
    Obstacles,
    Point,
    Rc,
    Seams,
    as_case,
    as_lists,
    decode,
    encode,
    unpadded,
)
from hanan._options import Options, Scope
from hanan._results import Drawn, Solution, Status, Tree
from hanan.errors import InputError, UnsupportedError

Verdict: TypeAlias = Literal["pass", "fail", "undecided"]
Answer: TypeAlias = Solution | Tree | Mapping[str, Any] | Iterable[Any] | float
_Record = TypeVar("_Record", "MethodResult", "Report", "Verification")


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A fault or a warning. `kind` is its name, such as "open", and `method` says whose tree it is in.

    Of a short, `other` is the other net. On layers, `layer` is that of the place.
    """

    kind: str
    message: str
    at: Point | None
    method: str | None
    other: str | None = None
    layer: int | None = field(default=None, repr=False)

    def __str__(self) -> str:
        return f"{self.kind}: {self.message}"


@dataclass(frozen=True, kw_only=True)
class Report(Drawn):
    """What the checker found. It is true if the verdict is "pass".

    Attributes:
        length: That of the tree, legal or not. A tree with a diagonal wire has none.
        depth: A legal tree's longest path from the source.
        delays, max_delay, mean_delay: As in `Solution`.
        vias: Of routed metal or a tree on layers, the number of vias.
        wire, wire_by_layer: Of a tree on layers, the length of its wire.
        grid, error_bound: As in `Case`.
    """

    verdict: Verdict
    length: float | None
    depth: float | None
    vias: int | None = field(repr=False)
    wire: float | None = field(repr=False)
    wire_by_layer: list[float] | None = field(repr=False)
    delays: list[float] | None = field(repr=False)
    max_delay: float | None = field(repr=False)
    mean_delay: float | None = field(repr=False)
    faults: list[Finding]
    warnings: list[Finding]
    grid: float | None = field(repr=False)
    error_bound: float = field(repr=False)
    case: Case = field(repr=False)
    _tree: str | None = field(repr=False)

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def svg(self) -> str:
        kinds = ", ".join(dict.fromkeys(fault.kind for fault in self.faults))
        caption = f"{self.verdict}: {kinds or f'length {self.length}'}"
        return _native.draw(self.case._rust, [(caption, self._tree or encode(self.case.tree))])


@dataclass(frozen=True, kw_only=True)
class MethodResult:
    """How one method did, or as "given" the tree that was judged.

    Attributes:
        gap: For a legal tree, its percentage above the lower bound.
        depth: For a given tree that is legal, its longest path from the source.
        vias: Of routed metal or a tree on layers, the number of vias.
        wire, wire_by_layer: Of a tree on layers, the length of its wire.
        max_stretch: Its shallowness: the greatest ratio of a path to the shortest possible one.
        delays, max_delay, mean_delay: As in `Solution`.
        skipped: Why a method that was asked for could not take the net.
    """

    method: str
    length: float | None
    gap: float | None
    depth: float | None
    vias: int | None = field(repr=False)
    wire: float | None = field(repr=False)
    wire_by_layer: list[float] | None = field(repr=False)
    max_stretch: float | None = field(repr=False)
    delays: list[float] | None = field(repr=False)
    max_delay: float | None = field(repr=False)
    mean_delay: float | None = field(repr=False)
    skipped: str | None
    seconds: float = field(compare=False)


@dataclass(frozen=True, kw_only=True)
class Verification(Drawn):
    """The judgement of a case. It is true if the verdict is "pass".

    Attributes:
        verdict: "undecided" means that there is no fault so far, but a question stayed open in the time given.
        status, scope: How much is known about the optimum, as in `Solution`.
        lower, upper: Bounds on the optimum.
        confirmed_by: The engines that each proved the optimum alone.
        trees: The number of optimal trees, where they were counted.
        message: Why the net is infeasible, and what stayed undecided.
        grid, error_bound: As in `Case`.
    """

    name: str
    degree: int = field(repr=False)
    verdict: Verdict
    status: Status
    scope: Scope
    lower: float | None
    upper: float | None
    faults: list[Finding]
    warnings: list[Finding]
    results: list[MethodResult] = field(repr=False)
    confirmed_by: list[str] = field(repr=False)
    trees: int | None = field(repr=False)
    message: str | None = field(repr=False)
    grid: float | None = field(repr=False)
    error_bound: float = field(repr=False)
    _svg: str | None = field(repr=False)

    @property
    def gap(self) -> float | None:
        """The percentage by which the given tree is above `lower`, if there is one and it is legal."""
        return next((result.gap for result in self.results if result.method == "given"), None)

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def svg(self) -> str:
        if self._svg is None:
            raise UnsupportedError("a graph has no picture")
        return self._svg


def _record(kind: type[_Record], fields: dict[str, Any]) -> _Record:
    """From a line of `--json`, which leaves out the fields that do not apply."""
    for findings in {"faults", "warnings"} & fields.keys():
        fields[findings] = [
            Finding(**{**one, "at": one["at"] and tuple(one["at"])}) for one in fields[findings]
        ]
    fields.setdefault("error_bound", 0.0)
    values: dict[str, Any] = {own.name: fields.get(own.name) for own in dataclasses.fields(kind)}
    return kind(**values)


def as_verification(line: str, svg: str | None) -> Verification:
    fields = decode(line)
    results = [_record(MethodResult, result) for result in fields["results"]]
    return _record(Verification, fields | {"results": results, "_svg": svg})


def encode_tree(tree: Any, case: Case) -> str:
    """Any form of tree that `check` takes, as JSON."""
    of_graph = case._rust.is_graph()
    if isinstance(tree, Solution | Tree):
        return encode(tree._as_answer())
    if hasattr(tree, "nodes") and callable(getattr(tree, "edges", None)):
        if of_graph:
            return encode({"edges": list(tree.edges())})
        if case._rust.is_layered():
            return encode({"segments": list(map(_wire, as_lists(list(tree.edges()))))})
        index = {node: number for number, node in enumerate(tree.nodes)}
        nodes = [tree.nodes[node].get("pos", node) for node in index]
        return encode({"nodes": nodes, "edges": [(index[a], index[b]) for a, b in tree.edges()]})
    if isinstance(tree, Mapping) and "nodes" in tree and "edges" in tree:
        edges = unpadded(tree["edges"], lambda end: isinstance(end, numbers.Integral) and end == -1, 0)
        tree = {**tree, "nodes": unpadded(tree["nodes"]), "edges": edges}
    tree = as_lists(tree)
    if isinstance(tree, list):
        form = "segments" if case._rust.is_layered() else "wires"
        return encode({"edges": tree} if of_graph else {form: list(map(_wire, tree))})
    return encode({"length": tree} if isinstance(tree, int | float) else tree)


def _wire(given: Any) -> Any:
    match given:
        case [[_, _] as start, [_, _] as end] | [[_, _, _] as start, [_, _, _] as end]:
            return *start, *end
        case _:
            return given


def check(
    pins: Net,
    tree: Answer | None | EllipsisType = ...,
    *,
    obstacles: Obstacles | None = None,
    max_path: Limits | None = None,
    source: int | None = None,
    seams: Seams | None = None,
    rc: Rc | None = None,
    max_delay: float | None = None,
    tolerance: float | None = None,
) -> Report:
    """Says whether a tree is legal, by geometry alone.

    Args:
        pins, obstacles, max_path, source, seams, rc, max_delay: The net, as `Case` takes it.
        tree: Drawn wires, each `(x1, y1, x2, y2)` or two points; a dict with `wires`, or with `edges` and perhaps
            `nodes`, which may add the claims `length` and `optimal`; a networkx graph whose nodes are points or
            have `pos`; or a `Solution` or `Tree`. The default is the case's own. None is a router's answer that
            there is no tree. For a graph, a list holds pairs of vertices, and a networkx graph has its vertices.
            On layers, a list holds segments, each `(x1, y1, layer1, x2, y2, layer2)` or two such points.
        tolerance: How far points and lengths may be off. The default is 0 for a net of whole numbers, and
            otherwise 1e-9 of its size.

    >>> print(*check([(0, 0), (10, 0), (4, 9)], [(0, 0, 10, 0)]).faults)
    open: pin 2 at (4, 9) is not connected
    """
    case = as_case(pins, obstacles, max_path, source, seams, rc, max_delay)
    given = None if tree is ... else encode_tree(tree, case)
    line = _native.check(case._rust, given, Options(tolerance=tolerance))
    own = {"grid": case.grid, "error_bound": case.error_bound, "case": case, "_tree": given}
    return _record(Report, decode(line) | own)


def verify(
    pins: Net,
    tree: Answer | None | EllipsisType = ...,
    *,
    obstacles: Obstacles | None = None,
    max_path: Limits | None = None,
    source: int | None = None,
    seams: Seams | None = None,
    rc: Rc | None = None,
    max_delay: float | None = None,
    method: str | Iterable[str] = (),
    max_gap: float | None = None,
    at_equal_depth: bool = False,
    at_equal_delay: bool = False,
    time_limit: float | None = None,
    tolerance: float | None = None,
    scope: Scope | None = None,
    memory_limit: int | None = None,
) -> Verification:
    """Judges a tree against the optimum. Without `tree`, cross-checks the engines and judges the heuristics.

    Args:
        tree: As for `check`, or a bare length.
        method: Run just this method, or these.
        max_gap: Fail a tree that is more than this percentage longer than the optimum. Without it, a legal tree
            passes however long it is, unless it claims to be optimal.
        at_equal_depth: Hold the tree to the best one whose longest path is no longer than its own.
        at_equal_delay: Or hold it to the shortest one on the Hanan grid whose greatest delay is no greater.
        scope: Under path limits, the trees that count. By default claims and `max_gap` are about the plane, and
            `lower` and `upper` about the Hanan grid.

    The other arguments are those of `check` and `solve`.

    >>> result = verify([(0, 0), (10, 0), (5, 10)], {"edges": [(0, 1), (1, 2)]}, max_gap=10)
    >>> result.verdict, result.upper, result.gap
    ('fail', 20, 25.0)
    """
    case = as_case(pins, obstacles, max_path, source, seams, rc, max_delay)
    if at_equal_depth and case._rust.is_routed():
        raise InputError("at_equal_depth cannot be judged on routed wires")
    if at_equal_delay and (at_equal_depth or case._rust.is_routed()):
        raise InputError("at_equal_delay goes with neither at_equal_depth nor routed wires")
    if scope == "hanan-grid" and case._rust.is_graph():
        raise UnsupportedError("a graph has no Hanan grid")
    names = list(method) if isinstance(method, Iterable) and not isinstance(method, str) else [method]
    options = Options(names, time_limit, memory_limit, scope=scope, max_gap=max_gap, tolerance=tolerance)
    given = None if tree is ... else encode_tree(tree, case)
    return as_verification(
        *_native.verify(case._rust, given, bool(at_equal_depth), bool(at_equal_delay), options)
    )
