"""Trees that Hanan has built. Each draws itself in a notebook, and can be pickled."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from hanan import _graph, _native
from hanan._case import Case, Point, Segment, Wire, encode
from hanan._options import Scope
from hanan.errors import InputError, UnsupportedError

if TYPE_CHECKING:
    import networkx

Status: TypeAlias = Literal["optimal", "bounded", "heuristic", "infeasible", "failed"]


class Drawn:
    """Something with a picture."""

    def svg(self) -> str:
        """The picture, as an SVG document."""
        raise NotImplementedError

    def _repr_svg_(self) -> str | None:
        try:
            return self.svg()
        except UnsupportedError:
            return None


@dataclass(frozen=True, kw_only=True)
class Tree(Drawn):
    """A legal tree. Each wire is `(x1, y1, x2, y2)`, and none overlaps another or ends loose."""

    case: Case = field(repr=False)
    length: float
    wires: list[Wire]

    def to_networkx(self) -> networkx.Graph[Point]:
        """A node `(x, y)` at each pin, corner and junction, with `pos`, and with `pins`, the indices of the pins
        there. An edge's `weight` is its length."""
        return _graph.to_networkx(self.case.pins, self.wires)

    def svg(self) -> str:
        return _native.draw(self.case._rust, [(f"length {self.length}", encode(self._as_answer()))])

    def _as_answer(self) -> dict[str, Any]:
        return {"wires": self.wires}


@dataclass(frozen=True, kw_only=True)
class Solution(Drawn):
    """What a method has shown about a net.

    Attributes:
        status: "optimal" is proved. "bounded" means that time or memory ran out, and the optimum lies between
            `lower` and `length`. "heuristic" is a legal tree. "infeasible" is proved to have no tree, and
            "failed" has none and proves nothing.
        length: That of the tree, or None if there is none.
        lower: A proved lower bound on the optimum, or None from a heuristic.
        wires: The tree, as in `Tree`, or None.
        edges: For a graph, the tree as pairs of vertices, in place of `wires`. Or pairs of indices into `nodes`.
        nodes: With `max_delay` or `minimize` the tree is a topology, and these are the pins and then its forks.
        delays, max_delay, mean_delay: With `rc`, each pin's Elmore delay, the greatest, and the mean of the sinks.
        lower_delay: With `minimize`, a proved lower bound on that delay. `lower` is then None.
        segments: On layers, the tree in place of `wires`. Each is `(x1, y1, layer1, x2, y2, layer2)`.
        wire, vias, wire_by_layer, vias_by_layer: On layers, how much of each the tree has.
        scope: The trees among which `lower` holds: "plane", or under path limits "hanan-grid".
        message: Why there is no tree.
    """

    status: Status
    length: float | None
    lower: float | None
    wires: list[Wire] | None = None
    nodes: list[Point] | None = field(default=None, repr=False)
    delays: list[float] | None = field(default=None, repr=False)
    max_delay: float | None = field(default=None, repr=False)
    mean_delay: float | None = field(default=None, repr=False)
    lower_delay: float | None = field(default=None, repr=False)
    edges: list[tuple[int, int]] | None = field(default=None, repr=False)
    segments: list[Segment] | None = field(default=None, repr=False)
    wire: float | None = field(default=None, repr=False)
    vias: int | None = field(default=None, repr=False)
    wire_by_layer: list[float] | None = field(default=None, repr=False)
    vias_by_layer: list[int] | None = field(default=None, repr=False)
    method: str
    scope: Scope
    message: str | None
    seconds: float = field(repr=False, compare=False)
    case: Case = field(repr=False)

    @property
    def grid(self) -> float | None:
        """The step that the net was snapped to, or None if it is held exactly."""
        return self.case.grid

    @property
    def error_bound(self) -> float:
        """How far snapping can have moved `length` and `lower`."""
        return self.case.error_bound

    def to_networkx(self) -> networkx.Graph[Any]:
        """As `Tree.to_networkx`; for a graph, its own vertices; on layers, nodes `(x, y, layer)` and weights that
        are costs. Raises `InputError` if there is no tree."""
        if self.segments is not None:
            return _graph.of_segments(self.case, self.segments)
        if self.nodes is not None and self.edges is not None:
            return _graph.of_topology(len(self.case.pins), self.nodes, self.edges)
        if self.edges is not None:
            return _graph.of_edges(self.case.to_dict(), self.edges)
        if self.wires is None:
            raise InputError(f"there is no tree: {self.message}")
        return _graph.to_networkx(self.case.pins, self.wires)

    def svg(self) -> str:
        caption = self.status if self.length is None else f"length {self.length}, {self.status}"
        return _native.draw(self.case._rust, [(caption, encode(self._as_answer()))])

    def _as_answer(self) -> dict[str, Any]:
        forms = {"nodes": self.nodes, "edges": self.edges, "segments": self.segments}
        return {form: tree for form, tree in forms.items() if tree is not None} or {"wires": self.wires}


@dataclass(frozen=True, kw_only=True)
class CurvePoint(Tree):
    """A tree on a tradeoff curve.

    Attributes:
        max_path: The longest of `paths`.
        max_stretch: The greatest ratio of a pin's path to its shortest possible one.
        paths: For each pin, its path from the source.
        delays, max_delay, mean_delay: As in `Solution`.
        nodes, edges: Where delays count, the tree as a topology. `wires` is then empty.
    """

    max_path: float
    max_stretch: float | None
    paths: list[float] = field(repr=False)
    wires: list[Wire] = field(default_factory=list)
    nodes: list[Point] | None = field(default=None, repr=False)
    edges: list[tuple[int, int]] | None = field(default=None, repr=False)
    delays: list[float] | None = field(default=None, repr=False)
    max_delay: float | None = None
    mean_delay: float | None = field(default=None, repr=False)

    def to_networkx(self) -> networkx.Graph[Any]:
        """As `Tree.to_networkx`. The nodes of a topology are their indices, since two may be at one place."""
        if self.nodes is None or self.edges is None:
            return super().to_networkx()
        return _graph.of_topology(len(self.case.pins), self.nodes, self.edges)

    def _as_answer(self) -> dict[str, Any]:
        return super()._as_answer() if self.nodes is None else {"nodes": self.nodes, "edges": self.edges}


@dataclass(frozen=True, kw_only=True)
class Placed:
    """Your tree beside a curve. An illegal one has only its `faults`.

    Attributes:
        gap: The percentage by which it is longer than the shortest point that is no worse in the measure.
        measure_gap: The percentage by which its measure is over that of the best point that is no longer.
    """

    method: str
    length: float | None
    max_path: float | None
    max_stretch: float | None
    max_delay: float | None
    gap: float | None
    measure_gap: float | None
    faults: list[str]


@dataclass(frozen=True, kw_only=True)
class Tradeoff(Drawn):
    """The trees that no other beats in both length and measure, by rising length. It iterates over `points`.

    `status` is "optimal" if the curve is whole, "bounded" if not, "heuristic" or "infeasible". A bounded curve of paths
    has only its start. One of delay has the best trees found, and every tree is at least as long and as slow as one of
    its `floors`. `trees` are yours.
    """

    status: Status
    points: list[CurvePoint]
    floors: list[tuple[float, float]] = field(default_factory=list, repr=False)
    trees: list[Placed] = field(default_factory=list)
    _plot: str | None = field(default=None, repr=False)
    scope: Scope
    message: str | None
    case: Case = field(repr=False)

    def __iter__(self) -> Iterator[CurvePoint]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def svg(self) -> str:
        """The plot, if the curve is one of delay or has your trees. Otherwise each point's tree."""
        if self._plot is not None:
            return self._plot
        panels = [
            (f"length {point.length}, longest path {point.max_path}", encode(point._as_answer()))
            for point in self.points
        ]
        return _native.draw(self.case._rust, panels or [(self.status, encode(None))])
