"""Locks that a forked child never finds taken.

A child has only the thread that forked. A lock that another thread held would stay taken in it,
over work that is half done. So a fork waits until no other thread compiles or imports.
"""

import _imp
import concurrent.futures.thread  # noqa: F401  (see `register_at_fork` below)
import contextlib
import functools
import os
import sys
import threading
import time
import weakref
from typing import Any, TypeVar

T = TypeVar("T")

compiler_lock = threading.RLock()
"""Held for all of a compilation, during which warnings and garbage collection are off."""

_POLL_SECONDS = 0.002
_IMPORT_SECONDS = 20
_locks = [compiler_lock]
_endless_imports: weakref.WeakSet[Any] = weakref.WeakSet()
"""The locks of imports that outlasted `_IMPORT_SECONDS`: a whole program may run in one."""
_forking = threading.local()


class cached_property(functools.cached_property[T]):
    """Python 3.12's: that of 3.11 computes under one lock for all instances of the class."""

    def __get__(self, instance: Any, owner: Any = None) -> Any:
        if instance is None:
            return self
        return vars(instance).setdefault(self.attrname, self.func(instance))


def guard_against_forks(lock: Any) -> None:
    """Have each fork wait for a library's reentrant lock too."""
    _locks.append(lock)


def _before_fork() -> None:
    """Take all the locks or none, so that the order in which others take them does not matter."""
    deadline = time.monotonic() + _IMPORT_SECONDS
    while True:
        with contextlib.ExitStack() as held:
            _imp.acquire_lock()  # no import can begin
            held.callback(_imp.release_lock)
            if not all(_try(lock, held) for lock in _locks):
                deadline = time.monotonic() + _IMPORT_SECONDS
            elif not _imports_of_others() or time.monotonic() > deadline:
                _endless_imports.update(_imports_of_others())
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


def _imports_of_others() -> list[Any]:
    """importlib's lock for each module that another thread is importing, or is about to.

    Such a lock lives as long as it is referred to, so the list must not be kept.
    """
    references = getattr(sys.modules["importlib._bootstrap"], "_module_locks", {}).copy()
    locks = filter(None, (reference() for reference in references.values()))
    me = threading.get_ident()
    return [lock for lock in locks if lock.owner != me and lock not in _endless_imports]


# The latest hook runs first. Those of `concurrent.futures` and `logging` take locks that the
# threads which we wait for may need, so they are imported above, to run after this one.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_before_fork, after_in_parent=_after_fork, after_in_child=_after_fork
    )
