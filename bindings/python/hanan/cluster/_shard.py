"""One shard: how a worker makes its file, and how the files are merged.

A shard of cases has a line for each, which is empty if the case could not be read. Then comes the line `end`,
and then the exit status and stderr as JSON. A shard of a table is a database.
"""

import itertools
import json
import os
import re
import socket
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from hanan.cluster._job import Job, atomically
from hanan.cluster._loads import gather
from hanan.errors import HananError

_END = b"end\n"
_OUTCOME = re.compile(rb'"(?:verdict|status)":"(\w+)"')
# Exit statuses, the first that applies first.
PRECEDENCE = (2, 1, 3, 0)


class ShardError(HananError):
    """A shard did not run to its end."""


def oracle(
    words: Sequence[str], directory: Path, stdout: IO[bytes] | int | None, logs: str = ""
) -> tuple[int, str]:
    """Runs the command, and gives its exit status and its stderr."""
    command = [sys.executable, "-P", "-m", "hanan.cluster._child", logs, *words]
    # In a session of its own it gets no Ctrl-C, which would cut its cases short as a time limit does.
    with (
        tempfile.TemporaryFile() as stderr,
        subprocess.Popen(
            command,
            cwd=directory,
            stdin=subprocess.PIPE,
            stdout=stdout,
            stderr=stderr,
            start_new_session=True,
        ) as child,
    ):
        status = child.wait()
        stderr.seek(0)
        return status, stderr.read().decode(errors="replace")


def run_shard(job: Job, number: int, total: int) -> str | None:
    """The task. It returns the cause of a failure that would only come again, and raises any other."""
    if not job.folder.is_dir() or not job.directory.is_dir():
        return f"{socket.gethostname()} cannot see {job.folder} or {job.directory}; workers must share them"
    try:
        if not job.shard_file(number, total).exists():
            with atomically(job.shard_file(number, total)) as draft:
                _fill(draft, job, number, total)
    except ShardError as failure:
        return str(failure)
    return None


def _fill(draft: Path, job: Job, number: int, total: int) -> None:
    shard = f"--shard={number}/{total}"
    if job.is_table:
        words = [*job.words, shard, f"--jobs={job.jobs}", f"--out={draft}"]
        status, stderr = oracle(words, job.directory, subprocess.DEVNULL)
        is_whole = status == 0
    else:
        with draft.open("ab+") as file, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as logs:
            # The clock of the files, which need not be this machine's.
            start_ns = draft.stat().st_ctime_ns
            words = [job.words[0], shard, "--for-merging", f"--jobs={job.jobs}", *job.words[1:]]
            status, stderr = oracle(words, job.directory, file, logs if job.has_router else "")
            file.seek(max(0, file.seek(0, os.SEEK_END) - len(_END)))
            is_whole = file.read() == _END and status in PRECEDENCE
            file.write(json.dumps([status, stderr]).encode())
            if job.has_router and is_whole:
                with atomically(job.loads_file(number, total)) as loads:
                    loads.write_text(json.dumps(gather(Path(logs), job.directory, start_ns)))
    if status < 0:
        raise ChildProcessError(f"signal {-status} ended {shard}")
    if not is_whole:
        raise ShardError(stderr.strip().removeprefix("error: ") or f"{shard} ended with status {status}")


@dataclass
class Merged:
    """The exit status of the whole run, its messages without repeats, and how many cases had each outcome."""

    status: int
    messages: list[str]
    outcomes: Counter[str]


def merge_cases(paths: Sequence[Path], out: IO[bytes]) -> Merged:
    """Case k is in shard k mod N, so taking a line from each in turn restores the input's order."""
    outcomes: Counter[str] = Counter()
    with ExitStack() as stack:
        files = [stack.enter_context(path.open("rb")) for path in paths]
        for last in itertools.cycle(files):
            if (line := last.readline()) in (_END, b""):
                break
            if line != b"\n":
                out.write(line)
                outcomes.update(found.decode() for found in _OUTCOME.findall(line)[:1])
        if line != _END or any(file.readline() != _END for file in files if file is not last):
            raise ShardError(f"the shards do not fit together; remove {paths[0].parent} and run again")
        endings = [json.load(file) for file in files]
    lines = (line for _, stderr in endings for line in stderr.splitlines())
    messages = dict.fromkeys(line for line in lines if line.startswith(("error:", "warning:", "note:")))
    return Merged(min((status for status, _ in endings), key=PRECEDENCE.index), list(messages), outcomes)
