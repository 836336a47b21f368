"""Trees by the batch, and trees from files."""

import json
from pathlib import Path
from typing import Any, cast

import numpy as np
import pytest
from support import TEE, python

import hanan


@pytest.mark.parametrize("kind", ["float64", "float32", "int32"])
def test_the_arrays_are_those_of_the_command(tmp_path: Path, kind: str) -> None:
    nets = (np.random.default_rng(1).random((20, 11, 2)) * 50).astype(kind)
    np.save(tmp_path / "nets.npy", nets)
    assert python("-m", "hanan", "solve", "nets.npy", "--npz", "out.npz", cwd=tmp_path).returncode == 0
    stored, made = np.load(tmp_path / "out.npz"), hanan.labels(nets)
    assert {*made, "name"} == set(stored)
    for name, array in made.items():
        np.testing.assert_array_equal(array, stored[name], strict=True)
    assert (made["pins"] == nets).all()
    for nodes, edges, length in zip(made["nodes"], made["edges"], made["length"], strict=True):
        ends = nodes[edges[edges[:, 0] >= 0]]
        assert np.abs(ends[:, 0] - ends[:, 1]).sum() == pytest.approx(length)


def test_nets_of_any_size_and_cases_are_padded() -> None:
    ragged = hanan.labels([(0, 0), *TEE], offsets=[0, 1, 4])
    assert (ragged["length"].tolist(), ragged["pin_count"].tolist()) == ([0, 19], [1, 3])
    assert (ragged["edges"][0] == -1).all() and np.isnan(ragged["pins"][0, 1:]).all()
    buried = hanan.Case([(0, 0), (5, 5)], obstacles=[(4, 4, 6, 6)], name="buried")
    cases = hanan.labels([buried, hanan.move_pins(buried)])
    assert (cases["name"][0], cases["status"].tolist()) == ("buried", ["infeasible", "optimal"])
    assert np.isnan(cases["length"][0]) and cases["length"][1] == 10
    assert hanan.labels(np.empty((0, 5, 2)))["length"].shape == (0,)


@pytest.mark.parametrize("kind", ["float64", "float32"])
def test_padded_pins_are_the_nets_that_they_came_from(tmp_path: Path, kind: str) -> None:
    rng = np.random.default_rng(3)
    nets = [(rng.random((size, 2)) * 10 ** (size % 3)).astype(kind) for size in rng.integers(1, 12, 3000)]
    made = hanan.labels(nets)
    padded = made["pins"].astype(kind)
    np.save(tmp_path / "nets.npy", padded)
    assert python("-m", "hanan", "solve", "nets.npy", "--npz", "out.npz", cwd=tmp_path).returncode == 0
    for again in (hanan.labels(padded), np.load(tmp_path / "out.npz")):
        for name, array in made.items():
            np.testing.assert_array_equal(again[name], array, strict=True)
    assert hanan.lengths(padded).tolist() == hanan.lengths(nets).tolist()
    assert [hanan.solve(row).length for row in padded[:20]] == made["length"][:20].tolist()
    for pins, nodes, edges in zip(made["pins"][:20], made["nodes"], made["edges"], strict=False):
        assert hanan.verify(pins, {"nodes": nodes, "edges": edges}, max_gap=0)


def test_nets_may_come_from_any_stream_but_not_from_a_path(tmp_path: Path) -> None:
    nets = [TEE, [(0, 0), (3, 4)]]
    (path := tmp_path / "nets.jsonl").write_text("".join(f"{json.dumps(net)}\n" for net in nets))
    for call in (hanan.lengths, lambda nets: hanan.labels(nets)["length"]):
        for given in (iter(nets), hanan.stream(path), np.array(nets, object), dict(enumerate(nets)).values()):
            assert call(given).tolist() == [19, 7]
    for refusing in (hanan.lengths, hanan.labels, hanan.solve):
        with pytest.raises(hanan.InputError, match=r"hanan\.read"):
            refusing(cast(Any, path))


@pytest.mark.parametrize("pins", [[(np.nan, np.nan), (0, 0)], [(0, 0), (1, np.nan)], [(np.nan, np.nan)] * 2])
def test_any_other_nan_is_refused(pins: Any) -> None:
    for call in (hanan.labels, hanan.lengths):
        with pytest.raises(hanan.InputError, match="net 1: `NaN` .* only pad the end"):
            call(np.array([[(0, 0), (np.nan, np.nan)], pins]))
    with pytest.raises(hanan.InputError, match="NaN"):
        hanan.solve(pins)


@pytest.mark.parametrize(
    ("nets", "offsets", "cause"),
    [([TEE, [(0, np.nan)]], None, "net 1"), ([TEE, []], None, "net 1"), (TEE, [0, -1, 3], "fall")],
)
def test_a_bad_net_is_named(nets: Any, offsets: Any, cause: str) -> None:
    with pytest.raises(hanan.InputError, match=cause):
        hanan.labels(nets, offsets)


def test_trees_are_read_for_their_cases(tmp_path: Path) -> None:
    cases = [hanan.Case(TEE, name=name) for name in "abc"]
    (tmp_path / "trees").write_text('{"name": "c", "edges": [[0, 1], [0, 2]]}\n{"name": "z", "length": 1}\n')
    with pytest.warns(hanan.ReadWarning, match="match no case"):
        trees = hanan.read_trees(tmp_path / "trees", cases)
    assert trees[:2] == [None, None] and hanan.check(cases[2], trees[2]).length == 26
    (tmp_path / "trees").write_text("19\n18\n20.5\n")
    trees = hanan.read_trees(tmp_path / "trees", cases)
    assert [bool(hanan.verify(TEE, tree)) for tree in trees] == [True, False, True]
    (tmp_path / "trees").write_text("steiner points\n3 x\n")
    with pytest.raises(hanan.ReadError, match="trees:2"):
        hanan.read_trees(tmp_path / "trees", cases)


def test_reading_moves_pins_and_says_so(tmp_path: Path) -> None:
    (tmp_path / "a.json").write_text('{"pins": [[5, 5], [9, 9]], "obstacles": [{"rect": [4, 4, 6, 6]}]}')
    with pytest.warns(hanan.ReadWarning, match="moved pin 0"):
        assert hanan.read(tmp_path / "a.json", move_pins=True)[0].pins == [(4, 6), (9, 9)]


def test_a_float_net_s_length_does_not_depend_on_its_batch() -> None:
    rng = np.random.default_rng(2)
    nets = rng.normal(size=(400, 6, 2)) * 10.0 ** rng.integers(-1, 2, (400, 1, 1))
    assert hanan.lengths(nets).tolist() == [hanan.lengths(net[None])[0] for net in nets]
