"""Elmore delay."""

import pytest

import hanan

ELL = hanan.Case([(0, 0), (10, 0), (10, 6)], rc={"resistance": 1, "capacitance": 1, "loads": 50})
PATH, STAR, DETOUR = ({"edges": edges} for edges in ([(0, 1), (1, 2)], [(0, 1), (0, 2)], [(0, 2), (2, 1)]))


def test_trees_have_delays_and_limits() -> None:
    assert hanan.check(ELL, PATH).delays == [0, 1110, 1428]
    assert [fault.kind for fault in hanan.check(ELL, PATH, max_delay=1427).faults] == ["too-slow"]
    assert hanan.solve(ELL).max_delay == 1428
    limited = hanan.solve(ELL, max_delay=1427)
    assert (limited.length, limited.wires, limited.scope) == (26, None, "hanan-grid")
    assert limited.to_networkx().size("weight") == 26
    assert hanan.check(limited.case, limited)
    assert hanan.solve(ELL, max_delay=900).status == "infeasible"
    assert hanan.solve(ELL, minimize="mean-delay").mean_delay == 739
    with pytest.raises(hanan.UnsupportedError):
        hanan.solve(ELL, max_delay=1427, method="flute")
    with pytest.raises(hanan.InputError):
        hanan.solve(ELL.pins, minimize="max-delay")


def test_a_reported_delay_is_a_limit_that_its_tree_keeps() -> None:
    case = hanan.Case(
        [(0, 0), (1 / 3, 0.7), (0.9, 2 / 7), (0.6, 0.6)], rc={"resistance": 1 / 3, "capacitance": 0.1}
    )
    for point in hanan.tradeoff(case, by="delay"):
        assert hanan.check(case, point, max_delay=point.max_delay)


def test_trees_are_held_to_the_curve() -> None:
    curve = hanan.tradeoff(ELL, by="delay", trees={"mine": DETOUR})
    assert [(point.length, point.max_delay) for point in curve] == [(16, 1428), (26, 928)]
    assert (curve.trees[0].gap, curve.trees[0].measure_gap) == (37.5, 50)
    assert "mine: length 22" in curve.svg()
    assert hanan.tradeoff(ELL, by="delay", method="refined").status == "heuristic"
    assert [hanan.verify(ELL, tree, at_equal_delay=True).gap for tree in (STAR, DETOUR)] == [0, 37.5]
    [row] = hanan.compare([ELL], {"star": lambda _: STAR})
    assert (row.degree, row.lightness, row.shallowness, row.max_delay) == (3, 1.625, 1, 928)


def test_a_hunt_by_delay() -> None:
    finds = hanan.hunt("prim", tries=100, pins=(3, 5), rc={"resistance": 1, "capacitance": 1, "loads": 5})
    assert "worst-delay" in [find.kind for find in finds]
