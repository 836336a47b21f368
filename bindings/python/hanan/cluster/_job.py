"""A run, and the folder that holds its shards."""

import hashlib
import json
import os
import re
import shlex
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from uuid import uuid4

from hanan import _native
from hanan._read import files_under
from hanan.cluster._loads import changed, is_shell
from hanan.errors import InputError

# The files beside a design that its reader may open.
_PARTS = {".net": {".cap"}, ".def": {".lef", ".tlef"}, ".aux": {".nodes", ".nets", ".pl", ".scl", ".wts"}}

# What a router's script may load from its own folder.
_CODE = {".py", ".so", ".sh", ".tcl", ".pl", ".js", ".rb", ".jar"}
_FINISHED = "finished"
_ENVIRONMENT = "environment"
# These differ from one login or batch job to the next, and mean nothing to a router.
_OF_SESSION = re.compile(r"_|SHLVL|OLDPWD|DISPLAY|COLUMNS|LINES|(SSH|XDG|SLURM|TMUX|TERM|DBUS|WINDOW).*")

# The reports of `verify`, which the last step writes.
_REPORTS = {"--html", "--junit", "--csv", "--table", "--svg", "--save-baseline"}


@dataclass(frozen=True)
class Job:
    """The arguments of `oracle`, the directory that they are relative to, and the folder of the shards."""

    words: tuple[str, ...]
    directory: Path
    folder: Path
    jobs: int
    """The threads for each shard."""

    @property
    def is_table(self) -> bool:
        return self.words[0] == "posts"

    @property
    def has_router(self) -> bool:
        return any(flag == "--router" for flag, _ in _values(self.words))

    def loads_file(self, number: int, total: int) -> Path:
        return self.shard_file(number, total).with_suffix(".loads")

    def shard_file(self, number: int, total: int) -> Path:
        return self.folder / f"{number}-of-{total}.shard"

    def earlier_total(self) -> int | None:
        """The number of shards that the latest run was cut into, if it finished any."""
        latest = max(self.folder.glob("*-of-*.shard"), key=os.path.getmtime, default=None)
        return None if latest is None else int(latest.stem.rpartition("-")[2])

    def sweep(self, total: int) -> None:
        """Removes what dead workers left of these shards."""
        for leftover in self.folder.glob(f".*-of-{total}.*"):
            leftover.unlink(missing_ok=True)

    def mark_finished(self) -> None:
        (self.folder / _FINISHED).touch()

    def forget_stale(self, resume: bool) -> str | None:
        """Removes the shards of an earlier run unless this one can go on with them. Gives any reason to tell."""
        is_finished = (self.folder / _FINISHED).exists()
        doubt = None if is_finished and not resume else self._doubt(resume)
        if doubt or (is_finished and not resume):
            # The mark goes last, so that a kill here leaves no old shard to be taken for a new one.
            self.mark_finished()
            for path in [*self.folder.glob("*.shard"), *self.folder.glob("*.loads"), self.folder / _FINISHED]:
                path.unlink(missing_ok=True)
        if self.has_router and not any(self.folder.glob("*.shard")):
            (self.folder / _ENVIRONMENT).write_text(json.dumps(_environment()))
        return doubt

    def _doubt(self, resume: bool) -> str | None:
        shards = list(self.folder.glob("*.shard")) if self.has_router else []
        if not shards:
            return None
        try:
            loads = [json.loads(shard.with_suffix(".loads").read_text()) for shard in shards]
            then = json.loads((self.folder / _ENVIRONMENT).read_text())
        except (OSError, ValueError):
            return "it is not known what the router loaded"
        if path := next(filter(None, map(changed, loads)), None):
            return f"{path} has changed"
        routers = (_split(value) for flag, value in _values(self.words) if flag == "--router")
        unseen = [name for own in loads for name in own["unseen"]] + ["a shell"] * any(map(is_shell, routers))
        doubts = [f"it is not known what {name} loaded" for name in unseen]
        doubts += [f"${name} has changed" for name, _ in sorted(then.items() ^ _environment().items())]
        return f"{doubts[0]} (--resume goes on in spite of that)" if doubts and not resume else None


def _environment() -> dict[str, str]:
    """Only digests of the values, which may be secret."""
    own = {name: value for name, value in os.environ.items() if not _OF_SESSION.fullmatch(name)}
    return {name: hashlib.sha256(os.fsencode(value)).hexdigest()[:8] for name, value in own.items()}


def reports_of(words: Sequence[str]) -> list[Path]:
    """The files that the last step will write."""
    return [Path(value) for flag, value in _values(words) if flag in _REPORTS]


def open_job(words: Sequence[str], work: Path, jobs: int) -> Job:
    """Names the folder after all that the results depend on, so that a change starts the run afresh."""
    digest = hashlib.sha256(repr(list(words)).encode())
    if any(flag == "--router" for flag, _ in _values(words)):
        # These choose what a router loads.
        paths = sorted(item for item in os.environ.items() if item[0].endswith(("PATH", "LD_PRELOAD")))
        digest.update(ascii(paths).encode())
    named = [] if words[0] == "posts" else sorted(set(_files_named(words)))
    for path in [Path(_native.__file__), *named]:
        with path.open("rb") as file:
            digest.update(os.fsencode(path) + hashlib.file_digest(file, "sha256").digest())
    job = Job(tuple(words), Path.cwd(), work.absolute() / digest.hexdigest()[:16], jobs)
    job.folder.mkdir(parents=True, exist_ok=True)
    return job


def _values(words: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each word with the one before it, or else `--flag=value` in its two parts."""
    for before, word in pairwise(words):
        flag, value = word.split("=", 1) if word.startswith("--") and "=" in word else (before, word)
        yield flag, value


def _files_named(words: Sequence[str]) -> Iterator[Path]:
    """The files that the arguments name, those in a router's command included."""
    for flag, value in _values(words):
        if flag in _REPORTS or (words[0], flag) == ("solve", "--certificate"):
            continue
        if flag == "--router":
            parts = _split(value)
            parts[:1] = [shutil.which(program) or program for program in parts[:1]]
            for path in map(Path, filter(os.path.isfile, parts)):
                yield path
                yield from _code_in(path.parent) if path.suffix in _CODE else ()
        elif os.path.isdir(value) and flag == "--trees":
            yield from filter(os.path.isfile, files_under(Path(value)))
        elif os.path.isdir(value):
            for path in filter(_native.is_case_file, files_under(Path(value))):
                yield from _with_parts(path)
        elif os.path.isfile(value):
            yield from _with_parts(Path(value))
        elif value == "-" or os.path.exists(value):
            raise InputError(f"every shard reads `{value}`, so it must be a file or a folder")


def _code_in(folder: Path) -> Iterator[Path]:
    """The scripts and libraries in it, and in its Python packages."""
    packages = (path for init in folder.glob("*/__init__.py") for path in init.parent.rglob("*"))
    return (path for path in [*folder.iterdir(), *packages] if path.suffix in _CODE and path.is_file())


def _split(command: str) -> list[str]:
    try:
        return shlex.split(command)
    except ValueError as cause:
        raise InputError(f"--router: {cause}") from None


def _with_parts(path: Path) -> Iterator[Path]:
    def kind(file: Path) -> str:
        return Path(file.name.lower().removesuffix(".gz")).suffix

    yield path
    if path.suffix.lower() == ".aux":
        # Its parts may be in other folders.
        named = (
            path.parent / f"{word}{end}"
            for word in path.read_text(errors="replace").split()
            for end in ("", ".gz")
        )
        yield from filter(os.path.isfile, named)
    if parts := _PARTS.get(kind(path)):
        yield from (other for other in path.parent.iterdir() if kind(other) in parts and other.is_file())


@contextmanager
def atomically(path: Path) -> Iterator[Path]:
    """Gives a file to write, which takes the place of `path` unless the block raises."""
    draft = path.with_name(f".{path.name}.{uuid4().hex}")
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
