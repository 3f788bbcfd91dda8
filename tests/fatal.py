"""Components that end their own process, or the Dask worker above it."""

import os
import signal
import time
from pathlib import Path

import attrs

import heurkit
from toys import Line


@attrs.frozen
class Fatal(heurkit.Search):
    """`once` names a file that is left as a mark, after which the search does no harm."""

    signal: int = 0
    once: str = ""
    hits_parent: bool = False

    def run(self, engine):
        if self.signal and not (self.once and Path(self.once).exists()):
            Path(self.once or os.devnull).write_text("")
            os.kill(os.getppid() if self.hits_parent else os.getpid(), self.signal)
            time.sleep(60)
        chain = engine.new_chain()
        while engine.running:
            engine.step([chain])


@attrs.frozen
class FatalStart(Line):
    """It crashes before anything is compiled, and leaves a process that waits for a `done` file."""

    def start(self, rng):
        if not os.fork():
            for _ in range(3000):
                if not Path("done").exists():
                    time.sleep(0.02)
            Path("outlived").touch()
            os._exit(0)
        os.kill(os.getpid(), signal.SIGSEGV)
