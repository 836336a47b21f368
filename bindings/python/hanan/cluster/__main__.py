"""The command line of `python -m hanan.cluster`."""

import argparse
import contextlib
import os
import re
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from hanan.cluster import _dask
from hanan.cluster._job import Job, atomically, open_job, reports_of
from hanan.cluster._shard import PRECEDENCE, ShardError, merge_cases, oracle
from hanan.errors import HananError, InputError

# Enough for a worker that is done early to take over work. Each shard reads all the input, so more cost time.
_SHARDS_PER_THREAD = 4
_WHOLE_RUN_FLAGS = {"verify": {"--shard"}, "solve": {"--shard", "--svg", "--npz"}}
_CLOSED_PIPE = 141
# `verify` prints it once every line is out.
_SUMMARY = re.compile(r"^\d+ cases? in ", re.MULTILINE)


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError("write a whole number, 1 or more")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    shared = argparse.ArgumentParser(add_help=False)
    where = shared.add_mutually_exclusive_group()
    where.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler [default: a local cluster]")
    where.add_argument("--workers", metavar="N", type=_count, help="local processes [default: one a core]")
    add = shared.add_argument
    add(
        "--shards",
        metavar="N",
        type=_count,
        help="[default: as in a resumed run, or 4 for each worker thread]",
    )
    add(
        "--work", metavar="DIR", type=Path, default=".hanan-cluster", help="for shards [default: %(default)s]"
    )
    add("--resume", action="store_true", help="keep the shards of an earlier run, even if it finished")
    add("--jobs", "-j", metavar="N", type=_count, default=1, help="threads for each shard [default: 1]")

    about = "Run oracle in shards on a Dask cluster. A run that was cut off goes on where it stopped."
    parser = argparse.ArgumentParser("python -m hanan.cluster", description=about, allow_abbrev=False)
    commands = parser.add_subparsers(dest="command", required=True)
    for name in ("verify", "solve"):
        about = f"print the lines of `oracle {name} --json`, to which all other arguments go"
        usage = f"python -m hanan.cluster {name} INPUT... [options]"
        cases = commands.add_parser(name, parents=[shared], help=about, usage=usage, description=about)
        cases.allow_abbrev = False
        cases.add_argument("--out", metavar="FILE", type=Path, help="write the lines here, and not on stdout")
        cases.add_argument("--json", action="store_true", help=argparse.SUPPRESS)
    table = commands.add_parser("table", parents=[shared], help="print the totals of `oracle posts table`")
    table.add_argument("pins", metavar="N", type=_count, help="the number of pins")
    table.add_argument("--out", metavar="FILE", type=Path, help="store the trees in this database")
    table.add_argument("--counts-only", action="store_true", help="store just the numbers")
    table.add_argument("--json", action="store_true", help="print the totals as JSON")
    return parser


def _note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _words(args: argparse.Namespace, others: list[str]) -> list[str]:
    """The arguments of `oracle` that all shards share."""
    if args.command == "table":
        if others:
            raise InputError(f"table does not take `{others[0]}`")
        counts_only = ["--counts-only"] if args.counts_only or args.out is None else []
        return ["posts", "table", str(args.pins), *counts_only]
    if refused := _WHOLE_RUN_FLAGS[args.command] & {word.partition("=")[0] for word in others}:
        raise InputError(f"{min(refused)} cannot be split into shards; use it with `oracle {args.command}`")
    return [args.command, "--json", *others]


def _make_shards(job: Job, args: argparse.Namespace) -> list[Path]:
    """Runs the shards that are missing, and gives the files of all. If none is, no cluster is needed."""

    def missing(total: int) -> list[int]:
        return [number for number in range(1, total + 1) if not job.shard_file(number, total).exists()]

    total = args.shards or job.earlier_total()
    if total is None or missing(total):
        with _dask.connect(args.scheduler, args.workers) as client:
            total = total or _SHARDS_PER_THREAD * max(_dask.thread_count(client), 2)
            numbers = missing(total)
            _note(f"running {len(numbers)} of {total} shards, in {job.folder}")
            if len(numbers) < total:
                _note("the others are from an earlier run; to start afresh, remove that folder")
            if _dask.thread_count(client) == 0:
                _note("the scheduler has no workers yet")
            for done, _ in enumerate(_dask.run(client, job, numbers, total), total - len(numbers) + 1):
                if 10 * done // total > 10 * (done - 1) // total:
                    _note(f"{done} of {total} shards done")
    else:
        _note(f"all {total} shards were done, in {job.folder}")
    job.sweep(total)
    return [job.shard_file(number, total) for number in range(1, total + 1)]


def _merge_table(job: Job, shards: list[Path], args: argparse.Namespace) -> int:
    flags = ([f"--out={args.out}"] if args.out else []) + (["--json"] if args.json else [])
    status, stderr = oracle(["posts", "merge", *flags, *map(str, shards)], job.directory, None)
    sys.stderr.write(stderr)
    return status if status >= 0 else 2


@contextlib.contextmanager
def _output(path: Path | None) -> Iterator[IO[bytes]]:
    if path is None:
        yield sys.stdout.buffer
        sys.stdout.flush()
    else:
        with atomically(path) as draft, draft.open("wb") as file:
            yield file


def _report(job: Job, shards: list[Path], out: IO[bytes], seconds: float) -> int:
    """One more `oracle verify` prints the merged lines, and gives the totals and the reports of the whole run."""
    with tempfile.NamedTemporaryFile(dir=job.folder, prefix=f".merged-of-{len(shards)}.") as lines:
        lines.write(f"{seconds:.3f}\n".encode())
        merged = merge_cases(shards, lines.file)
        lines.flush()
        words = [job.words[0], f"--merged={lines.name}", "--jobs=1", *job.words[1:]]
        status, stderr = oracle(words, job.directory, out)
    if status == _CLOSED_PIPE:
        raise BrokenPipeError
    said = set(stderr.splitlines())
    sys.stderr.write("".join(f"{message}\n" for message in merged.messages if message not in said) + stderr)
    if status not in PRECEDENCE or not _SUMMARY.search(stderr):
        raise ShardError("the shards were not merged")
    return min(status, merged.status, key=PRECEDENCE.index)


def _merge_trees(shards: list[Path], out: IO[bytes]) -> int:
    merged = merge_cases(shards, out)
    for message in merged.messages:
        _note(message)
    # One shard may well be empty, but a run that finds nothing must not pass.
    if not merged.outcomes and merged.status == 0:
        raise ShardError("no case is left to run")
    counts = ", ".join(f"{count} {outcome}" for outcome, count in merged.outcomes.most_common())
    _note(f"cases: {counts or 'none'}")
    return merged.status


def main() -> int:
    """Runs the command, and gives the exit status that `oracle` would."""
    args, others = _parser().parse_known_args()
    # The merge has every shard open at once.
    with contextlib.suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    try:
        words, start = _words(args, others), time.monotonic()
        for path in filter(None, [args.out, *reports_of(words)]):
            if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
                raise InputError(f"cannot write {path}")
        job = open_job(words, args.work, args.jobs)
        if doubt := job.forget_stale(args.resume):
            _note(f"starting afresh: {doubt}")
        shards = _make_shards(job, args)
        job.mark_finished()
        if job.is_table:
            return _merge_table(job, shards, args)
        with _output(args.out) as out:
            if args.command == "verify":
                return _report(job, shards, out, time.monotonic() - start)
            return _merge_trees(shards, out)
    except BrokenPipeError:
        # Python would complain when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _CLOSED_PIPE
    except (HananError, OSError) as cause:
        _note(f"error: {cause}")
        return 2
    except KeyboardInterrupt:
        _note("interrupted; run the same command to go on")
        return 3


if __name__ == "__main__":
    sys.exit(main())
