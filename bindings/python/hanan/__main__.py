"""The command `oracle`, which `python -m hanan` also runs."""

import signal
import sys

from hanan import _native


def main() -> int:
    """Runs the command in this process, and gives its exit status."""
    # Python's handler only sets a flag, which nothing would read before the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["oracle", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
