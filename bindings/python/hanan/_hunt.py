"""The search for a net on which a function fails."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NoReturn

from hanan import _native
from hanan._case import Case, Rc
from hanan._judge import Answer, Verification, as_verification, encode_tree
from hanan._options import Options, amount, whole
from hanan._results import Drawn
from hanan.errors import InputError

_MAX_COORD = 10**12
_MAX_PINS = 100_000
_MAX_ALARM_SECONDS = 1e6


@dataclass(frozen=True, kw_only=True)
class Find(Drawn):
    """A shrunk net, and what it shows.

    Attributes:
        kind: A kind of fault. Or, with `is_fault` false: "gap" for a small net whose tree is not optimal,
            "worst-gap", "worst-delay", or what changed a length: "second-run", "shift", "symmetry" or "pin-order".
        case: The net, with the tree that was given and the optimum.
    """

    kind: str
    is_fault: bool
    message: str
    case: Case
    verification: Verification = field(repr=False)

    def svg(self) -> str:
        return self.verification.svg()


def hunt(
    router: Callable[..., Answer | None] | str,
    *,
    tries: int = 3000,
    seed: int = 0,
    pins: int | tuple[int, int] = (1, 12),
    max_coord: int = _MAX_COORD,
    obstacles: bool = False,
    limits: bool = False,
    layers: int | None = None,
    rc: Rc | None = None,
    max_gap: float | None = None,
    time_limit: float | None = 60,
    patience: float = 2,
) -> list[Find]:
    """Searches for nets on which a router fails or is worst, and shrinks each find.

    Args:
        router: The name of a method, or a function. That gets a list of pins `(x, y)` in integers, and returns
            a tree in any form that `verify` takes, or None for no tree. An exception is a "crash".
        tries: How many nets to try, not counting those of shrinking.
        seed: Equal seeds give equal finds, unless time runs out.
        pins: The pins in a net that is tried, or the fewest and the most. A find may shrink to fewer.
        max_coord: The largest magnitude of a coordinate.
        obstacles: Try obstacles too. The function then also gets the keywords `obstacles` and `seams`.
        limits: Try path limits too. The function then also gets the keyword `max_path`. Pin 0 is the source.
        layers: Try nets on up to this many layers. The function then gets a `Case`, and no keywords.
        rc: Hold each tree to the exact curve of length against delay under these values, as `Case` takes them, with
            one number for `loads`.
        max_gap: Count a tree that is more than this percentage longer than the optimum as a fault.
        time_limit: Seconds for the whole hunt.
        patience: Seconds after which a call is stopped as a "timeout". This uses SIGALRM, so it works only on
            the main thread. Any other alarm is held back during a call.

    Raises:
        UndecidedError: No fault was found, but no net was tried either, or the router was too slow to go on.

    >>> chain = lambda pins: {"edges": [(i, i + 1) for i in range(len(pins) - 1)]}
    >>> next(len(find.case.pins) for find in hunt(chain, tries=100, pins=5, max_gap=0) if find.is_fault)
    3
    """
    if not isinstance(router, str) and not callable(router):
        raise InputError(f"router must be a function or the name of a method, not {router!r}")
    fewest, most = pins if isinstance(pins, tuple | list) and len(pins) == 2 else (pins, pins)
    fewest = whole("pins", fewest, 1, _MAX_PINS)
    plan = {
        "tries": whole("tries", tries, 1),
        "seed": whole("seed", seed, 0, 2**64 - 1),
        "pins": (fewest, whole("the most pins", most, fewest, _MAX_PINS)),
        "max_coord": whole("max_coord", max_coord, 1, _MAX_COORD),
        "obstacles": bool(obstacles),
        "limits": bool(limits),
        "layers": None if layers is None else whole("layers", layers, 1, 64),
        "patience": amount("patience", patience),
        "timed": None if rc is None else Case([(0, 0)], rc=rc)._rust,
    }
    if layers is not None and (limits or rc is not None):
        raise InputError("a net on layers can have no path limits, and has no exact curve of delay")
    keywords = (["obstacles", "seams"] if obstacles else []) + (["max_path"] if limits else [])
    route, names = (None, [router]) if isinstance(router, str) else (_Route(router, keywords), [])
    found = _native.hunt(route, plan, Options(names, time_limit, max_gap=max_gap))
    return [
        Find(
            kind=kind,
            is_fault=is_fault,
            message=message,
            case=Case._of(case),
            verification=as_verification(line, svg),
        )
        for kind, is_fault, message, case, line, svg in found
    ]


class _Hang(BaseException):
    """No `Exception`, so that the router's own handlers let it through."""


@dataclass
class _Route:
    """Asks a user's function on behalf of the Rust half."""

    router: Callable[..., Any]
    keywords: list[str]

    def __call__(self, native: _native.Case, patience: float) -> tuple[str, str]:
        case = Case._of(native)
        keywords = {name: getattr(case, name) for name in self.keywords}
        try:
            with _alarm(patience):
                # A generator's body runs only here.
                answer = self.router(case) if native.is_layered() else self.router(case.pins, **keywords)
                answer = list(answer) if isinstance(answer, Iterator) else answer
        except _Hang:
            return "timeout", f"the function gave no answer in {patience:g} s"
        except Exception as cause:  # noqa: BLE001 (whatever it raises is the find)
            return "crash", f"the function raised {cause!r}"
        try:
            return "tree", encode_tree(answer, case)
        except InputError as cause:
            return "unreadable", str(cause)


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    def ring(*_: object) -> NoReturn:
        raise _Hang

    handler = signal.getsignal(signal.SIGALRM)
    # A handler that Python did not install cannot be put back.
    if threading.current_thread() is not threading.main_thread() or handler is None:
        yield
        return
    start, (delay, interval) = time.monotonic(), signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, ring)
    try:
        try:
            signal.setitimer(signal.ITIMER_REAL, min(seconds, _MAX_ALARM_SECONDS))
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    finally:
        signal.signal(signal.SIGALRM, handler)
        if delay:
            signal.setitimer(signal.ITIMER_REAL, max(delay - (time.monotonic() - start), 1e-6), interval)
