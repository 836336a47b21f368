"""Routers side by side, as the papers on timing-driven trees compare them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from statistics import fmean

from hanan._case import Case, Net, as_case
from hanan._judge import Answer, Verification, verify
from hanan.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Means:
    """One router's means over the nets of one degree.

    Attributes:
        lightness: A tree's length over that of the shortest.
        shallowness: Its worst stretch.
        max_delay, mean_delay: None unless the nets have `rc`.
    """

    router: str
    degree: int
    nets: int
    length: float | None
    lightness: float | None
    shallowness: float | None
    max_delay: float | None
    mean_delay: float | None


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def compare(nets: Iterable[Net], routers: Mapping[str, Callable[[Case], Answer]]) -> list[Means]:
    """Each router's length, lightness, shallowness and delay, by degree. A router gets a `Case`.

    Raises:
        InputError: A tree is not legal.

    >>> star = lambda case: {"edges": [(0, pin) for pin in range(1, len(case.pins))]}
    >>> [(row.lightness, row.shallowness) for row in compare([[(0, 0), (4, 0), (8, 0)]], {"star": star})]
    [(1.5, 1.0)]
    """
    judged: defaultdict[tuple[int, str], list[Verification]] = defaultdict(list)
    for net in nets:
        case = as_case(net, None, None, None, None)
        for name, router in routers.items():
            verification = verify(case, router(case))
            if verification.faults:
                raise InputError(f"{name} on {case.name}: {verification.faults[0]}")
            judged[verification.degree, name].append(verification)
    rows = []
    for (degree, name), group in sorted(judged.items(), key=lambda item: item[0][0]):
        trees = [one.results[0] for one in group]
        ratios = (
            tree.length / one.upper if tree.length and one.upper else 1 for tree, one in zip(trees, group)
        )
        rows.append(
            Means(
                router=name,
                degree=degree,
                nets=len(trees),
                length=_mean(tree.length for tree in trees),
                lightness=_mean(ratios),
                shallowness=_mean(tree.max_stretch for tree in trees),
                max_delay=_mean(tree.max_delay for tree in trees),
                mean_delay=_mean(tree.mean_delay for tree in trees),
            )
        )
    return rows
