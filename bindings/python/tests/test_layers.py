"""Nets on layers."""

import math
import pickle

import numpy as np
import pytest

import hanan
from hanan.errors import InputError, UnsupportedError
from hanan.testing import assert_optimal

LAYERS = [{}, {"horizontal": 1}, {"vertical": 1, "horizontal": 3}]
BEND = hanan.Case([(0, 0, 0), [(8, 5, 0), (9, 5, 10, 6, 0)]], layers=LAYERS, via_cost=[2, 4])


def test_a_net_is_solved_and_its_trees_are_judged() -> None:
    solution = hanan.solve(BEND)
    assert (solution.status, solution.length, solution.wires) == ("optimal", 25, None)
    assert (solution.wire, solution.vias, solution.wire_by_layer) == (13, 4, [0, 8, 5])
    assert (BEND.pins[1], BEND.via_cost, BEND.layers) == ([(8, 5, 0), (9, 5, 10, 6, 0)], [2, 4], LAYERS)
    assert pickle.loads(pickle.dumps(solution)) == solution
    assert 'class="via"' in solution.svg() and 'class="via"' in hanan.verify(BEND, solution).svg()
    assert solution.to_networkx().size("weight") == 25
    for tree in (solution, solution.segments, np.array(solution.segments), solution.to_networkx()):
        assert_optimal(BEND, tree)
    report = hanan.check(BEND, [((0, 0, 0), (8, 0, 0)), ((8, 0, 0), (8, 5, 0))])
    assert [(fault.kind, fault.layer) for fault in report.faults] == [("wrong-way", 0)] * 2
    assert report.wire == 13
    with pytest.raises(UnsupportedError, match="is a net on layers"):
        hanan.tradeoff(BEND)


def test_a_batch_has_the_lengths_of_its_nets() -> None:
    nets = np.random.default_rng(1).integers(0, [50, 50, 3], (20, 4, 3))
    each = [hanan.solve(hanan.Case(net, layers=LAYERS, via_cost=3)).length for net in nets]
    for batch, offsets in [
        (nets, None),
        (nets.tolist(), None),
        (nets / 1, None),
        (nets.reshape(-1, 3), range(0, 81, 4)),
    ]:
        assert hanan.lengths(batch, offsets, layers=LAYERS, via_cost=3).tolist() == each
    walled = {"layers": [{"horizontal": 1}], "pins": [(0, 0, 0), (0, 1, 0)]}
    assert hanan.lengths([BEND, walled, hanan.Case([(0, 0), (3, 4)])]).tolist() == [25, math.inf, 7]
    with pytest.raises(InputError, match="net 1: pin 0 is on layer 3"):
        hanan.lengths(np.array([[(0, 0, 0)], [(0, 0, 3)]]), layers=LAYERS)


def test_a_function_is_hunted_on_layers() -> None:
    def forgetful(case: hanan.Case) -> list[tuple[float, ...]]:
        return [segment for segment in hanan.solve(case).segments or [] if abs(segment[2] - segment[5]) < 2]

    [fault] = [find for find in hanan.hunt(forgetful, layers=4, pins=(2, 3), tries=60) if find.is_fault]
    assert (fault.kind, len(fault.case.pins), len(fault.case.layers or [])) == ("open", 2, 3)
