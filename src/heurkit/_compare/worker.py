"""A child process that executes the calls that it is sent."""

import contextlib
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

import cloudpickle
from loky.backend import get_context

from heurkit._base.locks import guard_against_forks

_children_lock = threading.RLock()
"""Starting a process polls all the others, and only one thread can collect an exit code."""
guard_against_forks(_children_lock)


class WorkerError(Exception):
    """A call to a worker failed, or the worker died."""

    exit_code: int | None = None
    """The exit code, if the process has ended. For a signal, its number negated."""


class _Progress(NamedTuple):
    message: str


class Worker:
    """A fresh process that makes one call at a time.

    A loky process does not run the user's script again. loky's pools are not used: one crash fails
    all that a pool is running, and closing one can hang without `pgrep`.
    """

    def __init__(self) -> None:
        context, parent = get_context("loky"), multiprocessing.current_process()
        self.connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, os.getpid()), daemon=True)
        with _children_lock, contextlib.closing(theirs):
            # A daemon, such as a Dask worker, may start no process, for fear of orphans.
            # This one ends with its parent.
            is_daemon, parent.daemon = parent.daemon, False
            try:
                self._process.start()
            finally:
                parent.daemon = is_daemon

    def is_alive(self) -> bool:
        with _children_lock:
            return bool(self._process.is_alive())

    def submit(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Begin a call. If it cannot be sent, `answer` says why."""
        try:
            call = cloudpickle.dumps((function, arguments))
        except Exception as error:  # pickling runs third-party code
            call = cloudpickle.dumps((WorkerError, (f"{type(error).__name__}: {error}",)))
        with contextlib.suppress(OSError):
            self.connection.send_bytes(call)

    def answer(self, on_progress: Callable[[str], None] = lambda message: None) -> Any:
        """The call's result. `on_progress` receives its messages to `report_progress`."""
        while isinstance(answer := self._receive(), _Progress):
            on_progress(answer.message)
        if isinstance(answer, WorkerError):
            raise answer
        return answer

    def close(self) -> None:
        with _children_lock:
            if self._process.is_alive():
                with contextlib.suppress(OSError):
                    os.kill(self._process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
            self._process.join()
        self.connection.close()

    def _receive(self) -> Any:
        try:
            message = self.connection.recv_bytes()
        except (EOFError, OSError):
            while self.is_alive():
                time.sleep(0.01)
            error = WorkerError(f"the worker process {_ending(self._process.exitcode)}")
            error.exit_code = self._process.exitcode
            raise error from None
        return cloudpickle.loads(message)


def _ending(exit_code: int) -> str:
    if exit_code >= 0:
        return f"ended with exit code {exit_code}"
    name = next((one.name for one in signal.Signals if one == -exit_code), f"signal {-exit_code}")
    if name == "SIGKILL":
        return "was killed by SIGKILL, as happens when memory runs out"
    return f"was killed by {name} ({str(signal.strsignal(-exit_code)).lower()})"


_to_parent: Connection


def report_progress(message: str) -> None:
    """Send a message to the parent, from within a worker's call."""
    _to_parent.send_bytes(cloudpickle.dumps(_Progress(message)))


def _serve(connection: Connection, parent: int) -> None:
    """A worker's main loop. It ignores Ctrl-C, and exits when the parent dies in any way."""
    global _to_parent
    _to_parent = connection

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    multiprocessing.current_process().daemon = False  # a plugin may start processes
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
        # If they inherited the pipe, the parent would not learn of a crash until they ended.
        os.set_inheritable(connection.fileno(), False)
        os.register_at_fork(after_in_child=connection.close)
    with contextlib.suppress(EOFError, OSError):
        while call := connection.recv_bytes():
            try:
                function, arguments = cloudpickle.loads(call)
                answer = cloudpickle.dumps(function(*arguments))
            except Exception as error:
                answer = cloudpickle.dumps(WorkerError(f"{type(error).__name__}: {error}"))
            connection.send_bytes(answer)
