"""`oracle`, but it ends when its stdin does. So it does not outlive a worker that is killed.

Its first argument is the folder for the logs of what its routers load, or is empty.
"""

import os
import sys
import threading

from hanan.__main__ import main
from hanan.cluster._loads import watch


def _end_with_stdin() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_stdin, daemon=True).start()
    if logs := sys.argv.pop(1):
        watch(logs)
    sys.exit(main())
