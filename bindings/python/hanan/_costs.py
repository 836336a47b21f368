"""The part of `lengths` that takes nets on layers, and whole cases."""

from __future__ import annotations

import itertools
import json
import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from hanan import _native
from hanan._arrays import as_offsets
from hanan._case import Case
from hanan._options import Options
from hanan.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray


def are_cases(nets: Any) -> bool:
    return isinstance(nets, list | tuple) and any(isinstance(net, Case | Mapping) for net in nets)


def costs(nets: Any, offsets: Any, stack: dict[str, Any], jobs: int, options: Options) -> NDArray[Any]:
    """`stack` has the arguments of `Case` that make a net on layers, or none."""
    import numpy as np

    if (
        isinstance(nets, np.ndarray)
        and nets.dtype.kind == "i"
        and nets.shape[1 if offsets is not None else 2 :] == (3,)
    ):
        starts = (
            np.arange(len(nets) + 1) * nets.shape[1] if offsets is None else as_offsets(offsets, len(nets))
        )
        points, model = np.require(nets, np.int64, ["C", "A"]).reshape(-1), Case([(0, 0, 0)], **stack)
        text = _native.point_costs(model._rust, points, starts.tolist(), jobs, options)
    else:
        if offsets is not None:
            nets = [nets[start:end] for start, end in itertools.pairwise(as_offsets(offsets, len(nets)))]
        if not isinstance(nets, Iterable):
            raise InputError("nets must be a list or an array of nets")
        text = _native.case_costs(
            [native_case(index, net, stack) for index, net in enumerate(nets)], jobs, options
        )
    return np.array(
        [math.inf if cost is None else cost for cost in json.loads(text)] or np.empty(0, np.int64)
    )


def native_case(index: int, net: Any, stack: dict[str, Any]) -> _native.Case:
    try:
        return net._rust if isinstance(net, Case) and not stack else Case(net, **stack)._rust
    except InputError as cause:
        raise InputError(f"net {index}: {cause}") from None
