"""Batches. NumPy is imported at the first call, so that the command `oracle` starts without it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from hanan import _native
from hanan._arrays import as_arrays, listed
from hanan._case import as_lists
from hanan._costs import are_cases, costs
from hanan._options import Options, thread_count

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
        nets: An array of shape (nets, pins, 2), whose short nets end in pins of two NaNs, or a list of nets of
            any sizes. With `offsets`, all points in one array of shape (points, 2). Or a list of cases of any kind,
            each a `Case` or a dict.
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
    nets, jobs = listed(nets), thread_count(jobs)
    stack = {"layers": layers, "via_cost": via_cost, "feed_through": feed_through}
    stack = {name: as_lists(value) for name, value in stack.items() if value is not None}
    if stack or are_cases(nets):
        return costs(nets, offsets, stack, jobs, options)
    points, sizes, count = as_arrays(nets, offsets)
    out = np.empty(count, np.float64 if points.dtype.kind == "f" else np.int64)
    _native.lengths(points.reshape(-1), sizes, out, jobs, options)
    return out
