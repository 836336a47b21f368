"""Batches. NumPy is imported at the first call, so that the command `oracle` starts without it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from hanan import _native
from hanan._case import as_lists
from hanan._costs import are_cases, costs
from hanan._options import Options, whole
from hanan.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


def lengths(
    nets: ArrayLike | Iterable[Any],
    offsets: ArrayLike | None = None,
    *,
    method: str = "exact",
    accuracy: int | None = None,
    time_limit: float | None = None,
    jobs: int | None = None,
    layers: Iterable[Mapping[str, Any]] | None = None,
    via_cost: float | Iterable[float] | None = None,
    feed_through: bool | None = None,
) -> NDArray[Any]:
    """The length of each of many nets. It uses all cores and releases the GIL, and Ctrl-C stops it.

    Args:
        nets: An array of shape (nets, pins, 2), or a list of nets of any sizes. With `offsets`, all points in one
            array of shape (points, 2). Or a list of cases of any kind, each a `Case` or a dict.
        offsets: Net i is `nets[offsets[i]:offsets[i + 1]]`, so they run from 0 to the number of points.
        method: A name from `methods()`. An exact one gives only proved optima. "flute" and "refined" are the
            quickest for nets of more than 9 pins.
        accuracy: The dial of the methods that have one.
        time_limit: Seconds for each net.
        jobs: The most threads to use. The results do not depend on it.
        layers, via_cost, feed_through: Put all the nets on these layers, as `Case` does. A point is then
            `(x, y, layer)`, and nothing is snapped. A net with no tree has an infinite length.

    Returns:
        An array of int64 for integers, and of float64 for floats. Each net of floats is snapped to its own grid:
        the finest power of ten, down to 1e-18, that keeps its coordinates within 1e12 steps. That moves its
        optimum by at most 1.001 steps for each pin. In the unit square, a step is at most 1e-12.

    Raises:
        InputError: The arrays have the wrong shape, or a coordinate is not finite or is past 1e12.
        UnsupportedError: A net is too large for the method.
        UndecidedError: Time or memory ran out before a net's optimum was proved.

    >>> lengths([(0, 0), (3, 4), (0, 0.5), (1, 0.5), (0.5, 0)], offsets=[0, 2, 5]).tolist()
    [7.0, 1.5]
    """
    import numpy as np

    options = Options([method], time_limit, accuracy=accuracy)
    jobs = None if jobs is None else whole("jobs", jobs, 1)
    stack = {"layers": layers, "via_cost": via_cost, "feed_through": feed_through}
    stack = {name: as_lists(value) for name, value in stack.items() if value is not None}
    if stack or are_cases(nets):
        return costs(nets, offsets, stack, jobs, options)
    points, sizes, count = as_arrays(nets, offsets)
    out = np.empty(count, np.float64 if points.dtype.kind == "f" else np.int64)
    _native.lengths(points.reshape(-1), sizes, out, jobs, options)
    return out


def as_arrays(nets: Any, offsets: Any) -> tuple[NDArray[Any], int | NDArray[Any], int]:
    """The points, the size of every net or else the offsets, and the number of nets."""
    if offsets is None and isinstance(nets, list | tuple):
        nets, offsets = _joined(nets)
    points = _coordinates(nets)
    if offsets is not None:
        starts = _offsets(offsets, points)
        return points, starts, len(starts) - 1
    if points.ndim != 3 or points.shape[2] != 2:
        raise InputError(
            f"nets must have the shape (nets, pins, 2), or come with offsets; it has {points.shape}"
        )
    return points, points.shape[1], len(points)


def _array(name: str, values: Any) -> NDArray[Any]:
    import numpy as np

    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked entries; leave them out, and give offsets")
    try:
        return np.asarray(values)
    except (TypeError, ValueError) as cause:
        raise InputError(f"{name} must be an array of numbers: {cause}") from None


def _joined(nets: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    import numpy as np

    arrays = [_array(f"net {index}", net) for index, net in enumerate(nets)]
    for index, net in enumerate(arrays):
        if net.shape != (0,) and net.shape[1:] != (2,) or net.dtype.kind not in "iuf":
            raise InputError(f"net {index} must be a list of points (x, y) within ±10^12")
    points = np.concatenate([np.empty((0, 2), np.int64), *(net for net in arrays if len(net))])
    return points, np.cumsum([0, *map(len, arrays)])


def _coordinates(nets: Any) -> NDArray[Any]:
    """In one of the four types that the Rust half reads. An array that already is one is not copied."""
    import numpy as np

    points = _array("nets", nets)
    kind, size = points.dtype.kind, points.dtype.itemsize
    if kind not in "iuf":
        raise InputError(f"nets must hold integers or floats, not {points.dtype}")
    if (kind, size) == ("u", 8) and points.max(initial=0) >= 2**63:
        raise InputError(f"the coordinate {points.max()} is past the limit of ±10^12")
    is_narrow = size < 4 or size == 4 and kind != "u"
    return np.require(points, f"{'f' if kind == 'f' else 'i'}{4 if is_narrow else 8}", ["C", "A"])


def _offsets(given: Any, points: NDArray[Any]) -> NDArray[Any]:
    import numpy as np

    if points.ndim != 2 or points.shape[1] != 2:
        raise InputError(f"with offsets, nets must have the shape (points, 2); it has {points.shape}")
    offsets = _array("offsets", given)
    is_list = offsets.ndim == 1 and len(offsets) > 0 and offsets.dtype.kind in "iu"
    if not is_list or offsets[0] != 0 or offsets[-1] != len(points):
        raise InputError(f"offsets must be integers that run from 0 to the number of points, {len(points)}")
    return np.require(offsets, np.int64, ["C", "A"])
