"""The table of methods, and the checks on the options that choose and tune one."""

import functools
import json
import math
import numbers
import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from hanan import _native
from hanan.errors import InputError

Scope: TypeAlias = Literal["hanan-grid", "plane"]


@dataclass(frozen=True, kw_only=True)
class Method:
    """A way to build trees, with what it supports and what it promises."""

    name: str
    is_exact: bool
    takes_obstacles: bool
    takes_limits: bool
    takes_delay: bool
    takes_graphs: bool
    max_pins: int | None
    promises: list[str]


def methods() -> list[Method]:
    """All methods: `exact`, the other exact engines, then the heuristics."""
    return [Method(**row) for row in json.loads(_native.methods())]


def whole(name: str, value: object, least: int, most: int = sys.maxsize) -> int:
    if isinstance(value, numbers.Integral) and least <= int(value) <= most:
        return int(value)
    bounds = f"{least} or more" if most == sys.maxsize else f"from {least} to {most}"
    raise InputError(f"{name} must be a whole number, {bounds}, not {value!r}")


def amount(name: str, value: object, most: float = math.inf) -> float:
    if isinstance(value, numbers.Real) and not value < 0 and value <= most:
        return math.inf if not value <= sys.float_info.max else float(value)
    bounds = "0 or more" if most == math.inf else f"from 0 to {most}"
    raise InputError(f"{name} must be a number, {bounds}, not {value!r}")


def choice(name: str, value: object, *choices: str) -> None:
    if value not in choices:
        raise InputError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}")


@dataclass(slots=True)
class Options:
    """What the Rust half reads. It checks the names of the methods itself."""

    methods: Sequence[str] = ()
    time_limit: float | None = None
    memory_limit: int | None = None
    accuracy: int | None = None
    alpha: float | None = None
    scope: Scope | None = None
    max_gap: float | None = None
    tolerance: float | None = None

    def __post_init__(self) -> None:
        self.methods = [str(name) for name in self.methods]
        if self.scope is not None:
            choice("scope", self.scope, "hanan-grid", "plane")
        if self.time_limit is not None:
            self.time_limit = amount("time_limit", self.time_limit)
        if self.memory_limit is not None:
            self.memory_limit = whole("memory_limit", self.memory_limit, 1)
        if self.accuracy is not None:
            self.accuracy = min(whole("accuracy", self.accuracy, 1), 2**32 - 1)
        if self.alpha is not None:
            self.alpha = amount("alpha", self.alpha, 1)
        if self.max_gap is not None:
            self.max_gap = amount("max_gap", self.max_gap)
        if self.tolerance is not None:
            self.tolerance = amount("tolerance", self.tolerance)


@functools.lru_cache(maxsize=1)
def _cores(_process: int) -> int:
    """Asked once in each process, since reading a container's quota takes longer than a small batch."""
    return _native.cores()


def thread_count(jobs: int | None) -> int:
    """All cores that the process may use, unless `jobs` asks for fewer."""
    cores = _cores(os.getpid())
    return cores if jobs is None else min(whole("jobs", jobs, 1), cores)
