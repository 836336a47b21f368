"""What a shard's routers loaded, so that a run never goes on with results of code that has since changed.

Each process logs it: the dynamic loader its libraries, and Python every file that it opens.
"""

import importlib.util
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import TypedDict

_LOADED = re.compile(r"\t(calling init|initialize program): (.+)")
# These read code of which they leave no log. So does a Python that was told to ignore its environment.
_INTERPRETER = re.compile(r"(lib)?(python|pypy|perl|tcl|node|deno|bun\b|ruby|java|jvm|lua|julia|octave|R\b)")
_SHELL = re.compile(r"(#!.*[/ ])?(ba|da|z|k|t?c)?sh(\s.*)?", re.DOTALL)
_NO_FILES = ("/dev/", "/proc/", "/sys/")


class Loads(TypedDict):
    stamps: dict[str, list[int] | None]
    """Each file's size and time, or None if it changed while the shard ran."""
    unseen: list[str]
    """The interpreters whose files are missing from these."""


def watch(logs: str) -> None:
    """Makes the processes that this one starts write their logs into that folder."""
    path = [str(Path(__file__).with_name("_site")), *filter(None, [os.environ.get("PYTHONPATH")])]
    os.environ.update(HANAN_LOADS=logs, PYTHONPATH=os.pathsep.join(path))
    os.environ.update(LD_DEBUG="files", LD_DEBUG_OUTPUT=os.path.join(logs, "loader"))


def gather(logs: Path, directory: Path, start_ns: int) -> Loads:
    """Reads the logs of routers that ran in `directory`, from the time `start_ns` on."""
    read, written, unseen = set[str](), set[str](), set[str]()
    for log in logs.glob("python.*"):
        for entry in filter(None, os.fsdecode(log.read_bytes()).split("\0")):
            (written if entry[0] == "w" else read).add(entry[1:])
    for log in logs.glob("loader.*"):
        is_seen = log.with_stem("python").exists()
        for path in _loaded(os.fsdecode(log.read_bytes()), directory):
            read.add(path)
            if (found := _INTERPRETER.match(os.path.basename(path))) and (
                found[2] != "python" or not is_seen
            ):
                unseen.add(found[2])
    # What the router writes itself, such as a log, is no part of it.
    files = {_source_of(path) for path in read - written if not path.startswith(_NO_FILES)}
    stamps = {path: stamp for path in files if (stamp := _stamp(path))}
    steady = {path: stamp if stamp[1] < start_ns else None for path, stamp in stamps.items()}
    return {"stamps": steady, "unseen": sorted(unseen)}


def changed(loads: Loads) -> str | None:
    """A file that is no longer what the routers loaded."""
    return next((path for path, then in loads["stamps"].items() if not then or _stamp(path) != then), None)


def is_shell(command: list[str]) -> bool:
    """Whether it is a shell or its script, which may run other scripts unseen. A launcher of Python does not count."""
    name = os.path.basename(command[0]) if command else ""
    if not name or name.startswith("python") or not (program := shutil.which(command[0])):
        return False
    with open(program, "rb") as file:
        return any(map(_SHELL.fullmatch, [name, file.readline(200).decode(errors="replace")]))


def _loaded(log: str, directory: Path) -> Iterator[str]:
    for what, name in _LOADED.findall(log):
        found = shutil.which(name) if what == "initialize program" and "/" not in name else None
        yield str(directory / (found or name))


def _source_of(path: str) -> str:
    """Python opens only the cache of a module, once it has one."""
    try:
        return importlib.util.source_from_cache(path) if path.endswith(".pyc") else path
    except ValueError:
        return path


def _stamp(path: str) -> list[int] | None:
    """The time is that of the last change, which no copy can set back."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return [status.st_size, status.st_ctime_ns] if os.path.isfile(path) else None
