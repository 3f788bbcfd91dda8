"""Compiled code on disk: a file a key, checksummed, and never required.

numba's own cache watches one source file, shares an index that two first runs can cross, and
trusts what it loads. This one is keyed by content, so an entry is either right or absent.
"""

import contextlib
import hashlib
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

import platformdirs

from heurkit._files import write_whole

_CHECKSUM_BYTES = 32


def load(key: str) -> bytes | None:
    for folder in _folders():
        with contextlib.suppress(OSError):
            content = (folder / key).read_bytes()
            checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if checksum == _checksum(key, payload):
                return payload
    return None


def store(key: str, payload: bytes) -> None:
    for folder in _folders():
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            write_whole(folder / key, _checksum(key, payload) + payload)
            return


def _checksum(key: str, payload: bytes) -> bytes:
    return hashlib.sha256(key.encode() + payload).digest()


def _folders() -> Iterator[Path]:
    """The user's cache folder, then a temporary one for when that is read-only."""
    yield Path(os.environ.get("HEURKIT_CACHE") or platformdirs.user_cache_dir("heurkit"))
    if hasattr(os, "getuid"):
        with contextlib.suppress(OSError):
            folder = Path(tempfile.gettempdir(), f"heurkit-{os.getuid()}")
            folder.mkdir(mode=0o700, exist_ok=True)
            status = folder.lstat()
            # Entries are executed, so no one else may be able to write them.
            if status.st_uid == os.getuid() and not status.st_mode & 0o077:
                yield folder
