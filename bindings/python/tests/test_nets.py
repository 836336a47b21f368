"""The calls on one net, held to the corpus's known answers."""

import doctest
import importlib
import math
import pickle
import pkgutil
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import networkx
import numpy as np
import pytest
from support import CORPUS, ROOT, TEE, python

import hanan

CASES = hanan.read(CORPUS)


def test_solve_finds_the_known_optima_and_their_graphs_are_trees() -> None:
    known = [case for case in CASES if case.expect.keys() & {"length", "infeasible"} and not case.layers][::5]
    assert len(known) > 50
    for case in known:
        solution = hanan.solve(case)
        if case.expect.get("infeasible"):
            assert (solution.status, solution.wires) == ("infeasible", None)
            continue
        assert (solution.status, solution.length) == ("optimal", case.expect["length"])
        graph = solution.to_networkx()
        assert networkx.is_tree(graph)
        assert graph.size("weight") == pytest.approx(solution.length)
        assert sorted(pin for node in graph for pin in graph.nodes[node]["pins"]) == [*range(len(case.pins))]
        assert hanan.check(case.pins, graph).length == solution.length


def test_a_crossing_is_a_node() -> None:
    graph = hanan.solve([(0, 5), (10, 5), (5, 0), (5, 10)]).to_networkx()
    assert graph.degree((5, 5)) == 4


def test_verify_finds_the_planted_faults() -> None:
    planted = [case for case in CASES if case.tree and "faults" in case.expect]
    assert len(planted) > 20
    for case in planted:
        verification = hanan.verify(case)
        assert verification
        assert {fault.kind for fault in verification.faults} == set(case.expect["faults"])
        # They excuse only the case's own tree.
        assert bool(hanan.verify(case, case.tree)) == (case.expect["faults"] == [])


def test_verify_without_a_tree_cross_checks() -> None:
    verification = hanan.verify(TEE, method=["ilp", "dp", "prim"])
    assert (verification.upper, sorted(verification.confirmed_by)) == (19, ["dp", "ilp"])
    assert (hanan.verify(TEE, 18).faults[0].kind, hanan.verify(TEE, 19).gap) == ("below-optimum", 0)


def test_trees_are_counted_distinct_and_optimal() -> None:
    counted = [case for case in CASES if 1 < case.expect.get("trees", 0) < 100][::10]
    assert counted
    for case in counted:
        trees = list(hanan.trees(case))
        assert (
            hanan.count_trees(case) == len({frozenset(tree.wires) for tree in trees}) == case.expect["trees"]
        )
        assert all(hanan.check(case, tree).length == tree.length == case.expect["length"] for tree in trees)
    assert list(hanan.trees(TEE, max_path=1)) == []


def test_trees_are_lazy() -> None:
    # Obstacles beside the net put a grid line at every integer.
    beside = [rect for at in range(1, 98, 2) for rect in ((at, -2, at + 1, -1), (-2, at, -1, at + 1))]
    stairs = hanan.Case([(0, 0), (99, 99)], beside)
    assert hanan.count_trees(stairs) == math.comb(198, 99)
    assert next(hanan.trees(stairs)).length == 198


def test_every_method_of_the_table_runs() -> None:
    for method in hanan.methods():
        solution = hanan.solve(TEE, method=method.name)
        assert solution.status == ("optimal" if method.is_exact else "heuristic")
        assert hanan.check(TEE, solution)
        if not method.takes_obstacles:
            with pytest.raises(hanan.UnsupportedError, match="obstacles"):
                hanan.solve(TEE, [(2, 1, 6, 5)], method=method.name)


def test_a_time_out_gives_bounds() -> None:
    pins = np.random.default_rng(1).integers(0, 10**6, (300, 2))
    solution = hanan.solve(pins, time_limit=0)
    assert solution.status == "bounded"
    assert solution.lower is not None and solution.length is not None and solution.lower < solution.length
    with pytest.raises(hanan.UndecidedError):
        hanan.count_trees(pins[:20], time_limit=0)


def test_limits_and_scope() -> None:
    pins, limits = [(3, 1), (1, 12), (6, 3), (7, 7), (6, 11)], np.array([math.inf, 17, 7, 12, math.inf])
    on_grid, in_plane = hanan.solve(pins, max_path=limits), hanan.solve(pins, max_path=limits, scope="plane")
    assert (on_grid.length, on_grid.scope, in_plane.length, in_plane.scope) == (23, "hanan-grid", 21, "plane")


def test_all_spellings_of_a_net_are_one_case() -> None:
    case = hanan.Case(TEE, [{"rect": (2, 1, 6, 5)}])
    pins: list[Any] = [
        np.array(TEE, np.float32),
        iter(TEE),
        [map(Decimal, pin) for pin in TEE],
        {"pins": TEE},
    ]
    obstacles: list[Any] = [np.array([[2, 1, 6, 5]]), [((2, 1), (6, 5))], {(6, 5, 2, 1)}, case.obstacles]
    assert {hanan.Case(*spelling) for spelling in zip(pins, obstacles, strict=True)} == {case}
    assert eval(repr(case), vars(hanan)) == case
    assert hanan.solve(case, obstacles=[]).length == 19


def test_decimals_are_exact_and_floats_are_snapped() -> None:
    exact = hanan.solve([(0.1, 0), (0.3, 0)])
    assert (exact.length, exact.grid, exact.error_bound) == (0.2, None, 0)
    snapped = hanan.solve([(0, 0), (0.1 + 0.2, 0.5)])
    assert (snapped.length, snapped.grid, snapped.error_bound) == (0.8, 1e-12, 2e-12)
    assert pickle.loads(pickle.dumps(snapped)).error_bound == 2e-12
    assert hanan.solve(snapped.case, source=1).grid == 1e-12
    pins = np.random.default_rng(2).random((12, 2))
    assert hanan.verify(pins, hanan.solve(pins), max_gap=0)


def test_results_are_drawn_and_pickled() -> None:
    case = hanan.Case(TEE, [(2, 1, 6, 5)], name="<tee>")
    results: list[Any] = [case, hanan.solve(case), hanan.solve(case, max_path=1), next(hanan.trees(case))]
    results += [
        hanan.check(case, [(0, 0, 10, 4)]),
        hanan.check(case),
        hanan.verify(case),
        hanan.verify(case, 30),
    ]
    results += [hanan.tradeoff(case), hanan.tradeoff(case, max_path=1), *hanan.hunt("prim", tries=50, pins=4)]
    for result in results:
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result
        assert ElementTree.fromstring(copy._repr_svg_()).find(".//*[@class='pin']") is not None


@pytest.mark.parametrize(
    ("call", "arguments", "words"),
    [
        (hanan.solve, {"pins": []}, "no pins"),
        (hanan.solve, {"pins": None}, "pins"),
        (hanan.solve, {"pins": "nets.json"}, "list of points"),
        (hanan.solve, {"pins": [(0, 0, 0)]}, "point"),
        (hanan.solve, {"pins": [(0, math.nan)]}, "NaN"),
        (hanan.solve, {"pins": [(0, 10**13)]}, "limit"),
        (hanan.solve, {"pins": [(0, 1j)]}, "complex"),
        (hanan.solve, {"pins": [(0, object())]}, "object"),
        (hanan.solve, {"pins": {"pins": TEE, "obstacle": []}}, "obstacles"),
        (hanan.solve, {"obstacles": (2, 1, 6, 5)}, "obstacle"),
        (hanan.solve, {"obstacles": [TEE]}, "obstacle 0"),
        (hanan.solve, {"max_path": [1]}, "write None"),
        (hanan.solve, {"source": 3}, "source"),
        (hanan.solve, {"method": "best"}, "the methods are"),
        (hanan.solve, {"time_limit": -1}, "time_limit"),
        (hanan.solve, {"time_limit": math.nan}, "time_limit"),
        (hanan.solve, {"accuracy": 1.5}, "accuracy"),
        (hanan.solve, {"scope": "space"}, "scope"),
        (hanan.check, {"tree": {"edges": [(0, 3)]}}, "node 3"),
        (hanan.check, {"tree": [(0, 0, 1)]}, "wire"),
        (hanan.verify, {"tree": "tree"}, "tree"),
        (hanan.verify, {"max_gap": "1"}, "max_gap"),
        (hanan.tradeoff, {"by": "depth"}, "by"),
        (hanan.trees, {"seams": "shut"}, "closed"),
    ],
)
def test_bad_input_is_named(call: Callable[..., object], arguments: dict[str, Any], words: str) -> None:
    with pytest.raises(hanan.InputError, match=words):
        call(**{"pins": TEE} | arguments)


@pytest.mark.filterwarnings("ignore::hanan.ReadWarning")
def test_read_takes_formats_and_their_options(tmp_path: Path) -> None:
    (tmp_path / "a.dat").write_text("n,u,v\na,0,0\na,1.5,2\nb,3,3\n")
    nets = hanan.read(tmp_path / "a.dat", format="csv", columns=["n", "v", 2])
    assert [(net.name, net.pins) for net in nets] == [("a", [(0, 0), (2, 1.5)]), ("b", [(3, 3)])]
    design, library = ROOT / "examples/tiny.def", ROOT / "examples/tiny.lef"
    lines = python("-m", "hanan", "convert", design, "--obstacles", "--to", "jsonl").stdout.splitlines()
    assert [case.to_json() for case in hanan.read(design, lef=library, obstacles=True)] == lines != []
    routed = hanan.read(design, routed=True)[0]
    assert hanan.verify(routed).results[0].length
    with pytest.raises(TypeError, match="routed"):
        pickle.dumps(routed)


def test_a_design_has_vias_and_its_notes_name_options_as_python_does() -> None:
    design = ROOT / "examples/tiny.def"
    with pytest.warns(hanan.ReadWarning) as caught:
        hanan.read(design)
    notes = " ".join(str(note.message) for note in caught)
    assert "since `routed` was not given" in notes and " --" not in notes
    with pytest.warns(hanan.ReadWarning):
        routed = next(case for case in hanan.read(design, routed=True) if case.name == "fan")
    assert hanan.check(routed).vias == hanan.verify(routed).results[0].vias == 6
    assert hanan.check([(0, 0), (1, 0)], [(0, 0, 1, 0)]).vias is None


def test_a_read_error_has_its_file_and_line(tmp_path: Path) -> None:
    (tmp_path / "a.jsonl").write_text('[[0, 0]]\n{"pins": [[0]]}\n')
    cases = hanan.stream(tmp_path)
    assert next(cases).pins == [(0, 0)]
    with pytest.raises(hanan.ReadError, match=r"a\.jsonl:2: ") as raised:
        next(cases)
    assert pickle.loads(pickle.dumps(raised.value)).line == 2
    with pytest.raises(hanan.ReadError, match="missing"):
        hanan.read(tmp_path / "missing")


def test_reading_hides_nothing_that_it_leaves_out(tmp_path: Path) -> None:
    with pytest.warns(hanan.ReadWarning, match="no pins: 1"):
        hanan.read(ROOT / "examples/tiny.def", lef=ROOT / "examples/tiny.lef")
    (tmp_path / "optima.csv").write_text("file,pins,optimum\ntee,3,19\n")
    with (
        pytest.warns(hanan.ReadWarning, match="passed over"),
        pytest.raises(hanan.ReadError, match="no files"),
    ):
        hanan.read(tmp_path)
    (tmp_path / "a.json").write_text("[[0, 0]]")
    (tmp_path / "again").symlink_to(tmp_path)
    with pytest.raises(hanan.ReadError, match="leads back"):
        hanan.read(tmp_path)


def test_the_command_runs_under_python() -> None:
    assert python("-m", "hanan", "verify", CORPUS / "limits/detour.json").returncode == 0
    failed = python("-m", "hanan", "check", CORPUS / "papers/lin-kim-figure-2.json")
    assert (failed.returncode, "repeat: oracle check " in failed.stdout) == (1, True)
    assert python("-m", "hanan", "--version").stdout == f"oracle {hanan.__version__}\n"


def test_the_examples_in_the_docstrings_and_the_manual_run(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(ROOT)
    names = ["hanan", *(module.name for module in pkgutil.iter_modules(hanan.__path__, "hanan."))]
    assert sum(doctest.testmod(importlib.import_module(name)).failed for name in names) == 0
    page = "".join(path.read_text() for path in sorted(ROOT.glob("docs/*.md"))).replace("```", "")
    results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(page, {}, "docs", None, 0))
    assert (results.failed, results.attempted > 10) == (0, True)
