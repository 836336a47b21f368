"""Batches."""

import itertools
import math
import os
import signal
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any

import numpy as np
import pytest
from support import python

import hanan


def mixed(count: int, most_pins: int) -> tuple[Any, Any]:
    random = np.random.default_rng(count)
    offsets = np.cumsum([0, *random.integers(0, most_pins + 1, count)])
    return random.integers(-50, 50, (offsets[-1], 2)), offsets


@pytest.mark.parametrize("method", ["exact", "fst", "prim"])
def test_a_batch_has_the_lengths_of_solve(method: str) -> None:
    points, offsets = mixed(100, 14)
    nets = [points[start:end] for start, end in itertools.pairwise(offsets)]
    expected = [hanan.solve(net, method=method).length if len(net) else 0 for net in nets]
    assert hanan.lengths(points, offsets, method=method).tolist() == expected
    assert hanan.lengths(nets, method=method, jobs=1).tolist() == expected


@pytest.mark.parametrize(
    "dtype", ["int8", "uint16", "int32", "uint32", ">i8", "uint64", "float16", "float32", "float64"]
)
def test_every_type_and_layout_gives_the_half_perimeter_of_three_pins(dtype: str) -> None:
    nets = np.random.default_rng(0).integers(0, 100, (20_000, 3, 2))
    expected = np.ptp(nets, axis=1).sum(axis=1)
    found = hanan.lengths(nets.astype(dtype))
    assert found.dtype == (np.float64 if "float" in dtype else np.int64)
    assert (found == expected).all()
    assert (hanan.lengths(np.asfortranarray(nets.astype(dtype))[::-7]) == expected[::-7]).all()


def test_shares_and_threads_change_nothing() -> None:
    points, offsets = mixed(6000, 12)
    whole = hanan.lengths(points, offsets, method="flute")
    assert (
        hanan.lengths(points / 4, offsets, method="flute", jobs=1) * 4 >= hanan.lengths(points, offsets)
    ).all()
    assert (hanan.lengths(points, offsets, method="flute", jobs=1) == whole).all()
    assert (
        hanan.lengths(points[offsets[99] :], offsets[99:] - offsets[99], method="flute") == whole[99:]
    ).all()


def test_threads_that_only_look_up_give_the_same_lengths_and_the_first_error() -> None:
    points, offsets = mixed(100_000, 9)
    assert (hanan.lengths(points, offsets) == hanan.lengths(points, offsets, jobs=1)).all()
    points[offsets[[60_000, 60_001, 99_000]]] = 2 * 10**12
    first = np.searchsorted(offsets, offsets[60_000], "right") - 1
    with pytest.raises(hanan.InputError, match=f"net {first}: "):
        hanan.lengths(points, offsets)


def test_floats_keep_their_error_bound_at_every_scale() -> None:
    random = np.random.default_rng(3)
    nets = (random.random((4000, 3, 2)) - 0.5) * 10.0 ** random.integers(-9, 13, (4000, 1, 1))
    grids = np.maximum(10 ** np.ceil(np.log10(np.abs(nets).max(axis=(1, 2))) - 12), 1e-18)
    found = hanan.lengths(nets)
    assert (np.abs(found - np.ptp(nets, axis=1).sum(axis=1)) <= 1.001 * 3 * grids).all()
    for net in [*random.random((5, 15, 2)), *nets[:50]]:
        solution = hanan.solve(net)
        assert hanan.lengths([net])[0] == pytest.approx(solution.length, rel=0, abs=solution.error_bound)


def test_empty_batches_and_nets() -> None:
    assert hanan.lengths([]).tolist() == hanan.lengths(np.zeros((0, 5, 2))).tolist() == []
    assert hanan.lengths(np.zeros((2, 0, 2))).tolist() == hanan.lengths([[], [(1, 1)]]).tolist() == [0, 0]


def spoilt(value: float, dtype: type) -> Any:
    nets: Any = np.zeros((9000, 4, 2), dtype)
    nets[[5000, 8000], 3, 1] = value
    return nets


@pytest.mark.parametrize(
    ("nets", "offsets", "words"),
    [
        (np.zeros((3, 2)), None, "shape"),
        (np.zeros((3, 2, 3)), None, "shape"),
        (np.zeros((3, 2, 2), bool), None, "integers or floats"),
        ([[(0, 0)], [(0, 0), (1,)]], None, "net 1"),
        ([[(0, 10**30)]], None, "net 0"),
        (None, None, "integers or floats"),
        (spoilt(math.nan, float), None, "net 5000: `NaN`"),
        (spoilt(-math.inf, np.float32), None, "net 5000: inf"),
        (spoilt(2e12, float), None, "net 5000: .* limit"),
        (spoilt(-(2**63), int), None, "net 5000: .* limit"),
        (spoilt(2**64 - 1, np.uint64), None, "limit"),
        (np.zeros((3, 2)), [0, 2], "offsets"),
        (np.zeros((3, 2)), [], "offsets"),
        (np.zeros((3, 2)), [0.0, 3.0], "offsets"),
        (np.zeros((3, 2)), [0, 2, 1, 3], "never fall"),
        (np.zeros((3, 2), int), [0, 9, 3], "never fall"),
        (np.zeros((3, 2), int), [0, -1, 3], "never fall"),
    ],
    ids=itertools.count(),
)
def test_bad_arrays_are_named(nets: Any, offsets: Any, words: str) -> None:
    with pytest.raises(hanan.InputError, match=words):
        hanan.lengths(nets, offsets)


def test_no_length_is_given_unproved() -> None:
    nets: Any = [[(0, 0)], np.random.default_rng(4).integers(0, 10**6, (300, 2))]
    with pytest.raises(hanan.UndecidedError, match="net 1"):
        hanan.lengths(nets, time_limit=0)
    with pytest.raises(hanan.UnsupportedError, match="net 1"):
        hanan.lengths(nets, method="branch-and-bound")


HOURS_OF_WORK = np.random.default_rng(5).integers(0, 10**6, (40, 20_000, 2))


@pytest.mark.parametrize("call", [hanan.lengths, lambda nets: hanan.solve(nets[0, :5000])])
def test_other_threads_run_and_ctrl_c_stops_it(call: Callable[[Any], object]) -> None:
    def interrupt(_: int, frame: FrameType | None) -> None:
        # Elsewhere it might be lost: Python drops an exception in a callback of the garbage collector.
        if frame is not None and frame.f_code.co_name in ("lengths", "solve"):
            raise KeyboardInterrupt

    def press() -> None:
        while not is_over.wait(0.2):
            os.kill(os.getpid(), signal.SIGINT)

    handler, is_over = signal.signal(signal.SIGINT, interrupt), threading.Event()
    (user := threading.Thread(target=press)).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            call(HOURS_OF_WORK)
    finally:
        is_over.set()
        user.join()
        signal.signal(signal.SIGINT, handler)


def test_it_works_after_a_fork() -> None:
    script = """
import multiprocessing, numpy, hanan
nets = numpy.random.default_rng(0).integers(0, 99, (3000, 11, 2))
before = hanan.lengths(nets)
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert (pool.apply(hanan.lengths, (nets,)) == before).all()
"""
    assert python("-c", script).returncode == 0
