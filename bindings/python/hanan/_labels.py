"""The batch call for trees."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from hanan import _native
from hanan._arrays import as_arrays, listed
from hanan._costs import are_cases, native_case
from hanan._options import Options, thread_count

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


def labels(
    nets: ArrayLike | Iterable[Any],
    offsets: ArrayLike | None = None,
    *,
    method: str = "exact",
    accuracy: int | None = None,
    time_limit: float | None = None,
    jobs: int | None = None,
) -> dict[str, NDArray[Any]]:
    """The tree of each of many nets, as the arrays that `oracle solve --npz` writes.

    The arguments are those of `lengths`. A list of cases may have obstacles and path limits. A net whose
    `time_limit` runs out gets its best tree, and the status "bounded".

    Returns:
        Arrays with a row for each net: `status`, `length`, `lower`, `pin_count`, `steiner_count`, `pins`,
        `steiner_points`, `nodes`, `edges`, and for cases `name`. The nodes are the pins in order, then the Steiner
        points. Short rows are padded at their end: coordinates with NaN, and edges with -1.

    >>> tee = labels([[(0, 0), (10, 0), (4, 9)]])
    >>> tee["length"].tolist(), tee["steiner_points"].tolist(), tee["edges"].shape
    ([19.0], [[[4.0, 0.0]]], (1, 3, 2))
    """
    import numpy as np

    options = Options([method], time_limit, accuracy=accuracy)
    nets, jobs = listed(nets), thread_count(jobs)
    has_names = offsets is None and are_cases(nets)
    if has_names and isinstance(nets, Iterable):
        arrays = _native.labels(
            [native_case(index, net, {}) for index, net in enumerate(nets)], jobs, options
        )
    else:
        points, sizes, count = as_arrays(nets, offsets)
        starts = np.arange(count + 1) * sizes if isinstance(sizes, int) else sizes
        wide = points.astype(np.float64 if points.dtype.kind == "f" else np.int64, copy=False)
        arrays = _native.labels((wide.reshape(-1), starts.tolist()), jobs, options)
    return {
        name: np.frombuffer(data, kind).reshape(shape) if data else np.zeros(shape, kind)
        for name, kind, shape, data in arrays
        if has_names or name != "name"
    }
