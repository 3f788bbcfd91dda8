"""Fork-safe locks.

A child has only the thread that forked. A lock that another thread held would stay locked in it,
over half-finished work. So a fork waits until no other thread compiles or imports for us.
"""

import _imp
import concurrent.futures.thread  # noqa: F401  (see `register_at_fork` below)
import contextlib
import functools
import os
import sys
import threading
import time
import traceback
import warnings
from types import FrameType
from typing import Any, TypeVar

from heurkit._base.namesakes import OURS, side_of

T = TypeVar("T")

compiler_lock = threading.RLock()
"""Held for all of a compilation, during which warnings and garbage collection are off."""

_POLL_SECONDS = 0.002
_IMPORT_SECONDS = 20
"""The longest wait for an import, since a plugin's may itself be waiting for the fork."""
_locks = [compiler_lock]
_forking = threading.local()


class cached_property(functools.cached_property[T]):
    """A backport from Python 3.12. That of 3.11 holds a lock, which a fork would leave locked."""

    def __get__(self, instance: Any, owner: Any = None) -> Any:
        if instance is None:
            return self
        return vars(instance).setdefault(self.attrname, self.func(instance))


def warn(message: str, category: type[Warning], stacklevel: int) -> None:
    """Call `warnings.warn` under the compiler lock, since compiling silences all threads."""
    with compiler_lock:
        warnings.warn(message, category, stacklevel=stacklevel + 1)


def guard_against_forks(lock: Any) -> None:
    """Make each fork also wait for a library's reentrant lock."""
    _locks.append(lock)


def _before_fork() -> None:
    """Acquire all locks or none, so that the order in which others acquire them cannot matter."""
    deadline = time.monotonic() + _IMPORT_SECONDS
    while True:
        with contextlib.ExitStack() as held:
            _imp.acquire_lock()  # no import can begin
            held.callback(_imp.release_lock)
            if not all(_try(lock, held) for lock in _locks):
                deadline = time.monotonic() + _IMPORT_SECONDS
            elif not _is_another_importing() or time.monotonic() > deadline:
                _forking.held = held.pop_all()
                return
        time.sleep(_POLL_SECONDS)


def _after_fork() -> None:
    if held := vars(_forking).pop("held", None):  # none if Ctrl-C ended the wait
        held.close()


def _try(lock: Any, held: contextlib.ExitStack) -> bool:
    if is_taken := lock.acquire(blocking=False):
        held.callback(lock.release)
    return bool(is_taken)


def _is_another_importing() -> bool:
    others = sys._current_frames()  # noqa: SLF001
    del others[threading.get_ident()]
    return any(map(_imports_for_us, others.values()))


def _imports_for_us(innermost: FrameType) -> bool:
    """Whether a thread is in the import of one of our modules, or in one that our code began."""
    is_importing = False
    for frame, _ in traceback.walk_stack(innermost):
        code = frame.f_code
        is_importing |= code.co_filename.startswith("<frozen importlib")
        is_ours = side_of(frame.f_globals.get("__name__", "")) == OURS
        if is_ours and (is_importing or code.co_name == "<module>"):
            return True
    return False


# The latest hook runs first. Those of `concurrent.futures` and `logging` take locks that the
# threads which we wait for may need, so they are imported above, to run after this one.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_before_fork, after_in_parent=_after_fork, after_in_child=_after_fork
    )
