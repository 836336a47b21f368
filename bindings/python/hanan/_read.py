"""Cases and trees from files."""

import json
import os
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypedDict, Unpack

from hanan import _native
from hanan._case import Case, Net, Obstacles, as_case
from hanan._options import amount, whole
from hanan.errors import InputError, ReadError, ReadWarning

# The readers name an option as the command line does.
_FLAG = re.compile(r"(?<=[ (])--(cap|columns|format|layers|lef|obstacles|points|routed|tiles)\b")


class ReadOptions(TypedDict, total=False):
    format: str | None
    ignore_unknown: bool
    columns: Sequence[str | int] | None
    tiles: bool
    points: bool
    lef: str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None
    obstacles: bool
    layers: str | Sequence[str] | None
    routed: bool
    move_pins: bool
    routes: str | os.PathLike[str] | None
    layered: bool
    cap: str | os.PathLike[str] | None
    gcell: int | None
    guides: str | os.PathLike[str] | None
    via_cost: float | None
    wrong_way: float | None
    costs: str | None


def read(path: str | os.PathLike[str], **options: Unpack[ReadOptions]) -> list[Case]:
    """The cases of a file in any format that `oracle` reads, or of a folder, to any depth and in name order.

    Args:
        format: If the name and the content do not tell: "json", "jsonl", "points", "csv", "rows", "orlib",
            "obstacles", "tsplib", "stp", "def", "bookshelf", "gr", "ispd24", "nets" or "npy".
        ignore_unknown: Skip JSON fields that the case format does not have.
        columns: A table's columns for x and y, or for the net, x and y: each a heading, or a number from 1.
        tiles: Map the pins of a global routing file to its tiles.
        points: Take an STP graph for the points of its terminals, without its edges.
        lef: The libraries of a DEF. The default is the LEF files beside it.
        obstacles: Take a DEF's blockages and macros as obstacles.
        layers: The routing layers that count for `obstacles`: names, or ranges such as "m2-m5".
        routed: Read a DEF's wires too, for `check` and `verify` to judge.
        move_pins: Move each pin that is inside an obstacle, as `move_pins` does, and warn of each move.
        routes: A file of global routes, from which each case gets its tree. It implies `layered`.
        layered: Read a .gr file or a DEF as nets on layers, in a global router's cells.
        cap: The capacities of a .net file of ISPD 2024. The default is the .cap file beside it.
        gcell: The size of a DEF's cells, in place of its GCELLGRID.
        guides: A DEF's guides, for `check` and `verify` to judge.
        via_cost: The cost of a via, in place of the design's own.
        wrong_way: How many times as much a wire costs if it runs across its layer's direction.
        costs: A contest's weights for a DEF: "ispd18" or "ispd19".

    Raises:
        ReadError: At the first case that cannot be read, with its file and line.

    What `oracle` would note, such as nets that are skipped, comes as a `ReadWarning`.
    """
    return list(stream(path, **options))


def stream(path: str | os.PathLike[str], **options: Unpack[ReadOptions]) -> Iterator[Case]:
    """As `read`, but one case at a time, for files that are too large to hold."""
    if unknown := options.keys() - ReadOptions.__optional_keys__:
        raise TypeError(f"reading has no option {min(unknown)!r}")
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path, not {path!r}")
    how: dict[str, object] = {"format": options.get("format") and str(options["format"])}
    how |= {
        flag: bool(options.get(flag))
        for flag in ("ignore_unknown", "tiles", "points", "obstacles", "routed", "move_pins")
    }
    how |= {names: _strings(options.get(names)) for names in ("columns", "lef")}
    how["layers"] = [layer for layers in _strings(options.get("layers")) for layer in layers.split(",")]
    given = {name: value for name, value in options.items() if value is not None}
    how |= {name: str(given[name]) if name in given else None for name in ("cap", "guides", "costs")}
    how |= {
        name: str(amount(name, given[name])) if name in given else None for name in ("via_cost", "wrong_way")
    }
    how["gcell"] = whole("gcell", given["gcell"], 1, 10**12) if "gcell" in given else None
    how["layered"] = "routes" in given or bool(options.get("layered"))
    cases = _cases(Path(path), how)
    return _with_routes(cases, Path(str(given["routes"]))) if "routes" in given else cases


def _with_routes(cases: Iterator[Case], path: Path) -> Iterator[Case]:
    if (routes := _native.Routes.open(path)) is None:
        raise ReadError(str(path), None, "it holds no global routes; `read_trees` takes other trees")
    yield from (Case._of(routes.attach(case._rust)) for case in cases)
    _warn_of_leftovers(path, routes.leftovers())


def _warn_of_leftovers(path: str | os.PathLike[str], leftovers: Sequence[list[str]]) -> None:
    for names, what in zip(leftovers, ("repeated names", "trees that match no case"), strict=True):
        if names:
            warnings.warn(f"{path}: {what}: {len(names)}, from {names[0]}", ReadWarning, stacklevel=3)


def read_trees(path: str | os.PathLike[str], cases: Iterable[Net]) -> list[dict[str, Any] | None]:
    """For each case, its tree in a file or a folder that `--trees` reads, or None if it has none there.

    Trees match cases by name, or by order if they have none. Each is a dict that `check` and `verify` take.
    Trees that match no case, and repeated names, give a `ReadWarning`.

    Raises:
        ReadError: At the first tree that cannot be read, with its file and line.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path, not {path!r}")
    if not isinstance(cases, Iterable) or isinstance(cases, str | dict):
        raise InputError("cases must be a list of nets, such as `read` gives")
    natives = [(case if isinstance(case, Case) else Case(case))._rust for case in cases]
    if routes := Path(path).is_file() and _native.Routes.open(Path(path)):
        trees, leftovers = [routes.tree(case) for case in natives], routes.leftovers()
    else:
        trees, leftovers = _native.read_trees(Path(path), natives)
    _warn_of_leftovers(path, leftovers)
    return [None if tree is None else json.loads(tree) for tree in trees]


def move_pins(pins: Net, obstacles: Obstacles | None = None, *, source: int | None = None) -> Case:
    """The net with each pin that is inside an obstacle moved to a corner of it, as `--move-pins` does.

    The source goes to the upper left corner, and a sink to the lower right one.

    >>> move_pins([(0, 0), (5, 5)], obstacles=[(4, 4, 6, 6)]).pins
    [(0, 0), (6, 4)]
    """
    return Case._of(as_case(pins, obstacles, None, source, None)._rust.with_moved_pins()[0])


def _strings(given: object) -> list[str]:
    return [str(one) for one in (given if isinstance(given, list | tuple) else [given]) if one is not None]


def _cases(path: Path, how: dict[str, object]) -> Iterator[Case]:
    is_folder = path.is_dir()
    files = list(filter(_native.is_case_file, files_under(path))) if is_folder else [path]
    found = 0
    for file in files:
        reader, before = _native.Reader(file, how, is_folder), found
        for case in iter(reader.next_case, None):
            if how["routed"] and not case.is_routed():
                raise ReadError(str(file), None, "routed reads the wires of a DEF, and this is not one")
            found += 1
            if how["move_pins"]:
                case, moves = case.with_moved_pins()
                for move in moves:
                    warnings.warn(f"{file}: {Case._of(case).name}: {move}", ReadWarning, stacklevel=3)
            yield Case._of(case)
        notes = [_FLAG.sub(r"`\1`", f"{remark}: {times}") for remark, times in reader.remarks()]
        for note in notes + ["it holds no nets, and was passed over"] * (found == before):
            warnings.warn(f"{file}: {note}", ReadWarning, stacklevel=3)
    if not found:
        raise ReadError(str(path), None, "the folder has no files of cases")


def files_under(folder: Path, above: tuple[Path, ...] = ()) -> Iterator[Path]:
    """In name order, without the hidden ones."""
    if folder.resolve() in above:
        raise ReadError(str(folder), None, "a link leads back to a folder above it")
    try:
        entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    except OSError as cause:
        raise ReadError(str(folder), None, str(cause.strerror)) from None
    for entry in entries:
        if entry.is_dir():
            yield from files_under(entry, (*above, folder.resolve()))
        # A broken link stays, so that reading it fails.
        elif entry.is_file() or not entry.exists():
            yield entry
