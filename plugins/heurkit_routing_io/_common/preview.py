"""A cheap scan of a file before it is loaded, so that one past a size limit is refused early.

A preview only counts, and stops at the first limit that is exceeded. When unsure it lets the file
through, since the reader checks each limit again.
"""

import contextlib
import functools
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

import attrs

from heurkit import InputError, decode
from heurkit_routing._model.limits import LimitError

_HEAD_BYTES = 1 << 18
_SMALL_BYTES, _MOST_BYTES = 1 << 15, 1 << 30
"""The range of sizes that get a preview. `read_bytes` refuses a larger file without reading it."""
_MAY_SPLIT_A_CHARACTER = bytes(range(0x30, 0x100))


@attrs.frozen
class Preview:
    path: Path
    head: bytes
    """The first bytes, which end with a whole character."""
    charset: str | None

    @functools.cached_property
    def _decoded(self) -> tuple[str, str]:
        return decode(self.head, self.charset)

    @property
    def text(self) -> str:
        return self._decoded[0]

    def open(self) -> TextIO:
        """The whole file as a stream, in the encoding of its head."""
        charset = self._decoded[1]
        return self.path.open(
            encoding="utf-8-sig" if charset == "utf-8" else charset, errors="replace"
        )


def preview_of(path: Path, charset: str | None) -> Preview | None:
    """A file's preview, or None for a pipe and for a file that is as quick to read or refuse."""
    if not (path.is_file() and _SMALL_BYTES < path.stat().st_size <= _MOST_BYTES):
        return None
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    return Preview(path, head if b"\0" in head else head.rstrip(_MAY_SPLIT_A_CHARACTER), charset)


@contextlib.contextmanager
def limits_only() -> Iterator[None]:
    """Suppress every error but a `LimitError`. The reader, which sees all, reports the others."""
    try:
        yield
    except LimitError:
        raise
    except (InputError, OSError, UnicodeError):
        pass
