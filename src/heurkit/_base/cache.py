"""The disk cache of compiled code and plugins' data: optional, with a checksummed file per key.

numba's own cache watches one source file, shares an index that two first runs can cross, and trusts
what it loads. This one is keyed by content, so an entry is either right or absent.
"""

import contextlib
import hashlib
import os
import re
import stat
import tempfile
from collections.abc import Iterator
from pathlib import Path

import platformdirs

from heurkit._base.errors import PluginError
from heurkit._base.files import write_atomically

_CHECKSUM_BYTES = 32
_SHARED_WRITE = stat.S_IWGRP | stat.S_IWOTH


class Cache:
    """A disk cache for slow results, in the subfolder `name`, which only its user can read."""

    def __init__(self, name: str) -> None:
        if not re.fullmatch(r"\w[\w-]*", name):
            raise PluginError(f"Cache: the name must be one word, not {name!r}")
        self._name = name

    def load(self, key: str) -> bytes | None:
        """The content stored under `key`, or None if it is missing or damaged."""
        return load(self._entry(key))

    def store(self, key: str, content: bytes) -> None:
        """Store `content` under `key`, unless no cache folder can be written."""
        store(self._entry(key), content)

    @property
    def folder(self) -> Path | None:
        """The folder for new entries, if one can be written."""
        return (folder := writable_folder()) and folder / self._name

    def _entry(self, key: str) -> str:
        return f"{self._name}/{hashlib.sha256(key.encode(errors='surrogatepass')).hexdigest()}"


def load(key: str) -> bytes | None:
    for folder in _folders():
        with contextlib.suppress(OSError):
            if not _is_private(folder.stat()):
                continue
            with (folder / key).open("rb") as file:
                checksum, payload = file.read(_CHECKSUM_BYTES), file.read()
                if _is_private(os.fstat(file.fileno())) and checksum == _checksum(key, payload):
                    return payload
    return None


def store(key: str, payload: bytes) -> None:
    for folder in _writable_folders():
        with contextlib.suppress(OSError):
            entry = folder / key
            entry.parent.mkdir(mode=0o700, exist_ok=True)
            entry.unlink(missing_ok=True)
            write_atomically(entry, _checksum(key, payload) + payload)
            entry.chmod(entry.stat().st_mode & ~_SHARED_WRITE)
            return


def writable_folder() -> Path | None:
    return next(_writable_folders(), None)


def _writable_folders() -> Iterator[Path]:
    for folder in _folders():
        with contextlib.suppress(OSError):
            folder.mkdir(mode=0o755, parents=True, exist_ok=True)
            if _is_private(folder.stat()) and os.access(folder, os.W_OK):
                yield folder


def _is_private(status: os.stat_result) -> bool:
    """Whether only this user and root can write a file or a folder. Entries are executed."""
    if not hasattr(os, "getuid"):
        return True
    return status.st_uid in (0, os.getuid()) and not status.st_mode & _SHARED_WRITE


def _checksum(key: str, payload: bytes) -> bytes:
    return hashlib.sha256(key.encode() + payload).digest()


def _folders() -> Iterator[Path]:
    """The user's cache folder, then a temporary one for when that is read-only or shared."""
    yield Path(os.environ.get("HEURKIT_CACHE") or platformdirs.user_cache_dir("heurkit"))
    if hasattr(os, "getuid"):
        with contextlib.suppress(OSError):
            folder = Path(tempfile.gettempdir(), f"heurkit-{os.getuid()}")
            folder.mkdir(mode=0o700, exist_ok=True)
            if not folder.is_symlink():
                yield folder
