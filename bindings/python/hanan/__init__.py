"""Exact rectilinear Steiner trees, and a judge for other routers.

>>> import hanan
>>> tree = hanan.solve([(0, 0), (10, 4), (3, 9)])
>>> tree.length, tree.status
(19, 'optimal')
>>> hanan.lengths([[(0, 0), (3, 4)], [(0, 5), (10, 5), (5, 0), (5, 10)]]).tolist()
[7, 20]

`hanan.testing` has assertions and strategies for your own tests, and `python -m hanan.cluster` runs on Dask.
"""

from hanan import _native
from hanan._case import Case
from hanan._compare import Means, compare
from hanan._hunt import Find, hunt
from hanan._judge import Finding, MethodResult, Report, Verification, check, verify
from hanan._labels import labels
from hanan._lengths import lengths
from hanan._options import Method, methods
from hanan._read import move_pins, read, read_trees, stream
from hanan._results import CurvePoint, Placed, Solution, Tradeoff, Tree
from hanan._solve import count_trees, solve, tradeoff, trees
from hanan.errors import (
    HananError,
    InputError,
    InternalError,
    ReadError,
    ReadWarning,
    UndecidedError,
    UnsupportedError,
)

__version__ = _native.VERSION

__all__ = [
    "Case",
    "CurvePoint",
    "Find",
    "Finding",
    "HananError",
    "InputError",
    "InternalError",
    "Means",
    "Method",
    "MethodResult",
    "Placed",
    "ReadError",
    "ReadWarning",
    "Report",
    "Solution",
    "Tradeoff",
    "Tree",
    "UndecidedError",
    "UnsupportedError",
    "Verification",
    "check",
    "compare",
    "count_trees",
    "hunt",
    "labels",
    "lengths",
    "methods",
    "move_pins",
    "read",
    "read_trees",
    "solve",
    "stream",
    "tradeoff",
    "trees",
    "verify",
]
