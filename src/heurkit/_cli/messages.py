"""Exit codes, and the lines that go to standard error."""

import contextlib
import logging
import sys
from collections.abc import Iterator

from heurkit._base.credentials import without_credentials

DONE, FAILED, BAD_INPUT, INCOMPLETE, INTERRUPTED = 0, 1, 2, 3, 130


def emit(message: str, kind: str = "error") -> None:
    prefix = f"heurkit: {kind}:" if kind else "heurkit:"
    print(prefix, printable(without_credentials(message)), file=sys.stderr, flush=True)


class _Relay(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        emit(record.getMessage(), "warning" if record.levelno >= logging.WARNING else "")


@contextlib.contextmanager
def relayed_log() -> Iterator[None]:
    """Print the records of the logger "heurkit", such as a download's progress."""
    log, relay = logging.getLogger("heurkit"), _Relay()
    level = log.level
    log.setLevel(logging.INFO)
    log.addHandler(relay)
    try:
        yield
    finally:
        log.removeHandler(relay)
        log.setLevel(level)


def printable(text: str) -> str:
    """Replace control characters, by which an input could command the terminal."""
    return "".join(char if char.isprintable() or char == "\n" else "?" for char in text)
