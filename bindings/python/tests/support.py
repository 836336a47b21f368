"""What the tests share."""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).parents[3]
CORPUS = ROOT / "corpus"
TEE = [(0, 0), (10, 4), (3, 9)]

_T = TypeVar("_T")


def python(*words: object, cwd: Path | None = None) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, *map(str, words)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=120, check=False)


def without_times(lines: str) -> list[Any]:
    def untimed(fields: dict[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in fields.items() if name != "seconds"}

    return [json.loads(line, object_hook=untimed) for line in lines.splitlines()]


def wait_for(probe: Callable[[], _T]) -> _T:
    end = time.monotonic() + 60
    while not (found := probe()):
        assert time.monotonic() < end, "it did not happen in a minute"
        time.sleep(0.02)
    return found
