"""Global routes."""

import pickle
from pathlib import Path

import pytest
from support import ROOT

import hanan
from hanan.errors import InputError, ReadError, ReadWarning

DESIGN, ROUTES = ROOT / "examples/chip.gr", ROOT / "examples/chip.route"


def test_each_case_gets_its_route() -> None:
    reports = [hanan.verify(case) for case in hanan.read(DESIGN, routes=ROUTES)]
    assert [(report.upper, report.results[0].length) for report in reports] == [
        (4, 4),
        (2, 6),
        (8, 14),
        (0, 0),
    ]
    cases = hanan.read(DESIGN, layered=True, via_cost=0.5)
    trees = hanan.read_trees(ROUTES, cases)
    assert [hanan.check(case, tree).length for case, tree in zip(cases, trees, strict=True)] == [4, 4, 11, 0]


def test_a_missing_route_fails_and_one_too_many_is_told(tmp_path: Path) -> None:
    (tmp_path / "d.route").write_text(ROUTES.read_text().replace("bus", "ghost"))
    with pytest.warns(ReadWarning, match="ghost"):
        bus = hanan.read(DESIGN, routes=tmp_path / "d.route")[0]
    assert [fault.kind for fault in hanan.verify(bus).faults] == ["no-tree"]


def test_what_does_not_fit_is_refused() -> None:
    with pytest.raises(ReadError, match="no global routes"):
        hanan.read(DESIGN, routes=DESIGN)
    with pytest.raises(ReadError, match="these are global routes"):
        hanan.read_trees(ROUTES, hanan.read(DESIGN))
    with pytest.raises(InputError, match="via_cost"):
        hanan.read(DESIGN, layered=True, via_cost=-1)


def test_guides_are_judged_and_never_dropped(tmp_path: Path) -> None:
    (tmp_path / "d.guide").write_text("fan\n(\n)\n")
    examples = ROOT / "examples"
    with pytest.warns(ReadWarning):
        fan = hanan.read(examples / "tiny.def", lef=examples / "tiny.lef", guides=tmp_path / "d.guide")[1]
    assert [fault.kind for fault in hanan.check(fan).faults] == ["no-tree"]
    with pytest.raises(TypeError, match="guides"):
        pickle.dumps(fan)
