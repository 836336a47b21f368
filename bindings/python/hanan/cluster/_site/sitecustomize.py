"""Runs at the start of each Python that a shard's router starts, and logs the files that it opens.

That Python may be an old one, and need not have Hanan.
"""

import os
import sys


def _watch(log: int) -> None:
    def hook(event: str, details: "tuple[object, ...]") -> None:
        if event == "open" and isinstance(details[0], (str, bytes)) and isinstance(details[2], int):
            use = b"w" if details[2] & (os.O_WRONLY | os.O_RDWR) else b"r"
            try:
                os.write(log, use + os.fsencode(os.path.abspath(details[0])) + b"\0")
            except (OSError, ValueError):
                pass

    sys.addaudithook(hook)


def _run_the_hidden_one() -> None:
    """This module stands before any that the user has by its name."""
    own = sys.modules.pop(__name__)
    sys.path.remove(os.path.dirname(__file__))
    try:
        __import__(__name__)
    except ImportError:
        sys.modules[__name__] = own


if hasattr(sys, "addaudithook") and os.path.isdir(os.environ.get("HANAN_LOADS", "")):
    _log = os.path.join(os.environ["HANAN_LOADS"], "python." + str(os.getpid()))
    _watch(os.open(_log, os.O_WRONLY | os.O_CREAT | os.O_APPEND))
    _run_the_hidden_one()
