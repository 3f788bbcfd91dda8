"""A process of this machine that runs what it is sent."""

import contextlib
import os
import signal
import threading
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

import cloudpickle
from loky.backend import get_context


class WorkerError(Exception):
    """Says why a call gave no answer."""


class Worker:
    """A fresh process that makes one call at a time.

    It is loky's kind of process, which does not run the user's script again. loky's pools are not
    used: one crash fails all that a pool is running, and closing one can hang without `pgrep`.
    """

    def __init__(self) -> None:
        context = get_context("loky")
        self.connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, os.getpid()))
        self._process.start()
        theirs.close()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Begin a call. If it cannot be sent, `answer` says why."""
        try:
            call = cloudpickle.dumps((function, arguments))
        except Exception as error:  # pickling runs a stranger's code
            call = cloudpickle.dumps((WorkerError, (f"{type(error).__name__}: {error}",)))
        with contextlib.suppress(OSError):
            self.connection.send_bytes(call)

    def answer(self) -> Any:
        try:
            answer = cloudpickle.loads(self.connection.recv_bytes())
        except (EOFError, OSError):
            self._process.join()
            raise WorkerError(f"it ended with exit code {self._process.exitcode}") from None
        if isinstance(answer, WorkerError):
            raise answer
        return answer

    def close(self) -> None:
        if self._process.is_alive():
            with contextlib.suppress(OSError):
                os.kill(self._process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        self._process.join()
        self.connection.close()


def _serve(connection: Connection, parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when it does, even by `kill -9`."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
    with contextlib.suppress(EOFError, OSError):
        while call := connection.recv_bytes():
            try:
                function, arguments = cloudpickle.loads(call)
                answer = cloudpickle.dumps(function(*arguments))
            except Exception as error:
                answer = cloudpickle.dumps(WorkerError(f"{type(error).__name__}: {error}"))
            connection.send_bytes(answer)
