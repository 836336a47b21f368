"""The exceptions that Hanan raises, and its warning."""


class HananError(Exception):
    """The base of them all."""


class InputError(HananError, ValueError):
    """A net, a tree or an option is not valid."""


class ReadError(InputError):
    """A file could not be read. `line` counts from 1, and is None if the file could not be opened."""

    def __init__(self, file: str, line: int | None, cause: str) -> None:
        super().__init__(file, line, cause)
        self.file, self.line, self.cause = file, line, cause

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.cause}"


class ReadWarning(UserWarning):
    """A file was read, but some nets were skipped or changed, or it may mean something else."""


class UnsupportedError(HananError, ValueError):
    """The method cannot honour the net's obstacles or limits, or its size."""


class UndecidedError(HananError):
    """Time or memory ran out, in a call whose result has no room for bounds."""


class InternalError(HananError, RuntimeError):
    """A bug in Hanan."""
