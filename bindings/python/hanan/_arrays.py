"""From users' nets and offsets to the arrays that the Rust half reads, which trusts the offsets."""

from __future__ import annotations

from collections.abc import Iterator, ValuesView
from typing import TYPE_CHECKING, Any

from hanan._case import refuse_path
from hanan.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray


def listed(nets: Any) -> Any:
    """A stream of nets, or an array whose items are nets, as a list."""
    refuse_path(nets)
    holds_nets = getattr(nets, "dtype", None) == "O" and getattr(nets, "ndim", 0) == 1
    return list(nets) if holds_nets or isinstance(nets, Iterator | ValuesView) else nets


def as_arrays(nets: Any, offsets: Any) -> tuple[NDArray[Any], int | NDArray[Any], int]:
    """The points, the size of every net or else the offsets, and the number of nets."""
    if offsets is None and isinstance(nets, list | tuple):
        nets, offsets = _joined(nets)
    points = _coordinates(nets)
    if offsets is not None:
        if points.ndim != 2 or points.shape[1] != 2:
            raise InputError(f"with offsets, nets must have the shape (points, 2); it has {points.shape}")
        starts = as_offsets(offsets, len(points))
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


def as_offsets(given: Any, points: int) -> NDArray[Any]:
    import numpy as np

    offsets = _array("offsets", given)
    is_list = offsets.ndim == 1 and len(offsets) > 0 and offsets.dtype.kind in "iu"
    if not is_list or offsets[0] != 0 or offsets[-1] != points or (offsets[1:] < offsets[:-1]).any():
        raise InputError(
            f"offsets must be integers that run from 0 to the number of points, {points}, and never fall"
        )
    return np.require(offsets, np.int64, ["C", "A"])
