"""Cases, and the way from users' lists and arrays to the JSON that the Rust half reads."""

from __future__ import annotations

import decimal
import json
import math
import numbers
import os
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any, Literal, TypeAlias, cast

from hanan import _native
from hanan.errors import InputError, UnsupportedError

Point: TypeAlias = tuple[float, float]
Wire: TypeAlias = tuple[float, float, float, float]
Segment: TypeAlias = tuple[float, float, int, float, float, int]
Points: TypeAlias = Iterable[Iterable[float]]
Obstacles: TypeAlias = Iterable[Iterable[float] | Points | Mapping[str, Any]]
Limits: TypeAlias = float | Iterable[float | None]
Rc: TypeAlias = Mapping[str, float | Iterable[float]]
Seams: TypeAlias = Literal["open", "closed"]
Net: TypeAlias = "Case | Points | Mapping[str, Any]"


def _plain(value: Any) -> Any:
    """Something nearer to JSON, for a value that the encoder does not know."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if hasattr(value, "to_numpy"):
        return value.to_numpy()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return list(value)
    if isinstance(value, numbers.Number):
        return float(cast(float, value))
    raise TypeError(f"expected numbers, or lists or arrays of them, but found a {type(value).__name__}")


_ENCODER = json.JSONEncoder(default=_plain, allow_nan=False, separators=(",", ":"))


def encode(value: object) -> str:
    try:
        return _ENCODER.encode(value)
    except (TypeError, ValueError, OverflowError, RecursionError) as cause:
        is_nan = str(cause).startswith("Out of range float")
        raise InputError("a number is NaN or infinite" if is_nan else str(cause)) from None


def _not_under(text: str) -> float:
    number = float(text)
    return (
        math.nextafter(number, math.inf) if decimal.Decimal(repr(number)) < decimal.Decimal(text) else number
    )


def decode(line: str) -> Any:
    """A delay may have more digits than a float. It is then rounded up, so that its tree keeps it as a limit."""
    return json.loads(line, parse_float=_not_under) if '"delays"' in line else json.loads(line)


def as_lists(value: object) -> Any:
    return json.loads(encode(value))


def _is_nan(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational) and math.isnan(value)


def unpadded(pairs: Any, is_padding: Callable[[Any], bool] = _is_nan, least: int = 1) -> Any:
    """A row of `labels` without the pairs that pad its end. The first `least` are never padding."""
    pairs = pairs.tolist() if hasattr(pairs, "tolist") else pairs
    if not isinstance(pairs, list | tuple):
        return pairs

    def pads(pair: Any) -> bool:
        pair = pair.tolist() if hasattr(pair, "tolist") else pair
        return isinstance(pair, list | tuple) and len(pair) == 2 and all(map(is_padding, pair))

    count = len(pairs)
    while count > least and pads(pairs[count - 1]):
        count -= 1
    return pairs[:count]


def refuse_path(nets: object) -> None:
    if isinstance(nets, str | os.PathLike):
        raise InputError(
            "expected a list of points, but found text or a path; hanan.read gives the cases of a file"
        )


def _obstacle(given: Any) -> Any:
    if not isinstance(given, list):
        return given
    if not all(isinstance(corner, list) for corner in given):
        return {"rect": given}
    return {"rect": given[0] + given[1]} if len(given) == 2 else {"polygon": given}


def _limits(given: Any) -> Any:
    if isinstance(given, Mapping | set | frozenset):
        raise InputError("max_path must be a number, or a list with an entry for each pin")
    given = given.tolist() if hasattr(given, "tolist") else given
    if isinstance(given, Iterable) and not isinstance(given, str):
        return [None if isinstance(limit, numbers.Real) and limit == math.inf else limit for limit in given]
    return None if given == math.inf else given


class Case:
    """A valid net, in the plane or on layers, or a graph, perhaps with a name, a tree to judge and known answers. It cannot be changed.

    Args:
        pins: The points, as any list or array of pairs. Or a whole case: another `Case`, or a dict in the JSON
            case format. The other arguments then replace its fields.
        obstacles: Each is `(x1, y1, x2, y2)`, the corners of a rectilinear polygon, or a dict such as
            `{"rect": (7, 0, 9, 3), "blocks": "vertical"}`.
        max_path: For each pin, the longest allowed path from the source, or None or infinity for no limit. One
            number is the limit for all.
        source: The index of the pin that paths start from. The default is 0.
        seams: "closed" keeps wires from running between obstacles that touch.
        rc: For Elmore delays: the `resistance` and the `capacitance` of a unit of wire, and perhaps the `driver`'s
            resistance and the `loads`, one for each pin or one for all.
        max_delay: The limit of every pin's delay.
        layers, via_cost, feed_through: They make a net on layers, as in the JSON case format. Each pin is then
            `(x, y, layer)`, `(x1, y1, x2, y2, layer)`, or a list of those.

    A float stands for the decimal that Python prints for it, so 0.1 is one tenth. A net that then needs more
    than 12 digits is solved on the steps of `grid`, which moves its optimum by at most `error_bound`.

    >>> Case([(0, 0), (1 / 3, 0.5)]).error_bound
    2e-12
    """

    _rust: _native.Case

    def __init__(
        self,
        pins: Net | Iterable[Any],
        obstacles: Obstacles | None = None,
        max_path: Limits | None = None,
        *,
        source: int | None = None,
        seams: Seams | None = None,
        name: str | None = None,
        layers: Iterable[Mapping[str, Any]] | None = None,
        via_cost: float | Iterable[float] | None = None,
        feed_through: bool | None = None,
        rc: Rc | None = None,
        max_delay: float | None = None,
    ) -> None:
        refuse_path(pins)
        if isinstance(pins, Case):
            if pins._rust.is_routed() or pins._rust.has_guides():
                raise InputError(
                    "a case with routed wires or guides cannot be changed; start from its `pins`"
                )
            fields = pins.to_dict()
        else:
            fields = dict(pins) if isinstance(pins, Mapping) else {"pins": pins}
        changes: dict[str, Any] = {
            "obstacles": obstacles,
            "max_path": max_path,
            "source": source,
            "seams": seams,
        }
        changes |= {"layers": layers, "via_cost": via_cost, "feed_through": feed_through}
        changes |= {"rc": rc, "max_delay": max_delay}
        if changes := {field: value for field, value in changes.items() if value is not None}:
            if isinstance(pins, Case):
                # The known answers are those of another net.
                fields.pop("expect", None)
            fields |= changes
        if name is not None:
            fields.pop("id", None)
            fields["name"] = name
        if "pins" in fields:
            fields["pins"] = unpadded(fields["pins"])
        if fields.get("obstacles") is not None:
            listed = as_lists(fields["obstacles"])
            fields["obstacles"] = list(map(_obstacle, listed)) if isinstance(listed, list) else listed
        if "max_path" in fields:
            fields["max_path"] = _limits(fields["max_path"])
        if fields.get("max_delay") == math.inf:
            del fields["max_delay"]
        self._rust = _native.Case(encode(fields))

    @classmethod
    def _of(cls, native: _native.Case) -> Case:
        case = cls.__new__(cls)
        case._rust = native
        return case

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return self.to_dict()

    def to_dict(self) -> dict[str, Any]:
        """The case in the JSON case format."""
        return cast("dict[str, Any]", json.loads(self.to_json()))

    def to_json(self) -> str:
        """One line that `oracle` reads."""
        return self._rust.json()

    @property
    def name(self) -> str:
        """Its name in reports."""
        return cast(str, self._fields["name"])

    @property
    def graph(self) -> dict[str, Any] | None:
        """Of a graph, its `edges`, each `[u, v, cost]`. None for a net in the plane."""
        return self.to_dict().get("graph")

    @property
    def terminals(self) -> list[int | list[int]] | None:
        """Of a graph, each terminal: a vertex, or a list of vertices that are joined at no cost."""
        return cast("list[int | list[int]] | None", self.to_dict().get("terminals"))

    @property
    def layers(self) -> list[dict[str, Any]] | None:
        """Of a net on layers, each layer's `horizontal` and `vertical` cost, where it has them. Otherwise None."""
        return cast("list[dict[str, Any]] | None", self.to_dict().get("layers"))

    @property
    def via_cost(self) -> list[float]:
        """The cost of a via up from each layer but the top one."""
        cost = self._fields.get("via_cost", [])
        return list(cost) if isinstance(cost, list) else [cost] * (len(self._fields["layers"]) - 1)

    @property
    def feed_through(self) -> bool:
        """Whether the points of one pin are joined at no cost."""
        return cast(bool, self._fields.get("feed_through", True))

    @property
    def pins(self) -> list[Any]:
        """The pins, as they were given: tuples, or on layers also lists of tuples. Whole numbers are ints. A graph
        has `terminals` instead."""
        if self._rust.is_graph():
            raise UnsupportedError("a graph has `terminals`, and no pins in the plane")
        return [
            list(map(tuple, pin)) if isinstance(pin[0], list) else tuple(pin) for pin in self._fields["pins"]
        ]

    @property
    def source(self) -> int:
        """The index of the pin that paths start from."""
        return cast(int, self._fields.get("source", 0))

    @property
    def max_path(self) -> list[float | None] | None:
        """Each pin's limit, if any pin has one."""
        return cast("list[float | None] | None", self.to_dict().get("max_path"))

    @property
    def rc(self) -> dict[str, Any] | None:
        """What its delays depend on, if it has any."""
        return self.to_dict().get("rc")

    @property
    def max_delay(self) -> float | None:
        """The limit of every pin's delay, if there is one."""
        return self.to_dict().get("max_delay")

    @property
    def obstacles(self) -> list[dict[str, Any]]:
        """Each has `rect` or `polygon`, and `blocks` unless it blocks all wires. It may have `layers`."""
        return cast("list[dict[str, Any]]", self.to_dict().get("obstacles", []))

    @property
    def seams(self) -> Seams:
        """Whether a wire may run between obstacles that touch."""
        return cast(Seams, self._fields.get("seams", "open"))

    @property
    def tree(self) -> dict[str, Any] | None:
        """The tree that `check` and `verify` judge when they are given none."""
        return self.to_dict().get("tree")

    @property
    def expect(self) -> dict[str, Any]:
        """The known answers, to which `verify` holds its results."""
        return cast("dict[str, Any]", self.to_dict().get("expect", {}))

    @property
    def meta(self) -> Any:
        """Whatever the case carries along."""
        return self.to_dict().get("meta")

    @property
    def grid(self) -> float | None:
        """The step that the net was snapped to, or None if it is held exactly."""
        snapping = self._rust.snapping()
        return None if snapping is None else float(f"1e-{snapping[0]}")

    @property
    def error_bound(self) -> float:
        """How far snapping can have moved a length."""
        places, steps = self._rust.snapping() or (0, 0)
        return float(f"{steps}e-{places}")

    def svg(self) -> str:
        """A picture of the net, with its tree if it has one."""
        return _native.draw(self._rust, [(self.name, encode(self.tree))])

    def _repr_svg_(self) -> str | None:
        return None if self._rust.is_graph() else self.svg()

    def __repr__(self) -> str:
        return f"Case({ {key: value for key, value in self._fields.items() if (key, value) != ('name', 'net')} })"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.to_json())

    def __getstate__(self) -> str:
        if self._rust.is_routed() or self._rust.has_guides():
            raise TypeError("a case with routed wires or guides cannot be pickled")
        return self.to_json()

    def __setstate__(self, state: str) -> None:
        self._rust = _native.Case(state)


def as_case(
    pins: Net,
    obstacles: Obstacles | None,
    max_path: Limits | None,
    source: int | None,
    seams: Seams | None,
    rc: Rc | None = None,
    max_delay: float | None = None,
) -> Case:
    if isinstance(pins, Case) and all(
        field is None for field in (obstacles, max_path, source, seams, rc, max_delay)
    ):
        return pins
    return Case(pins, obstacles, max_path, source=source, seams=seams, rc=rc, max_delay=max_delay)
