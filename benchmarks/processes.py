"""Measures a child Python process. Linux only."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

_SOME_LEFT_OUT = 3


def timed(*arguments: str | Path, **environment: str) -> tuple[float, float]:
    """Run Python, and return its seconds and peak megabytes. Exit if it fails."""
    with tempfile.TemporaryFile("w+") as complaints:
        began = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *arguments],
            env=os.environ | environment,
            stdout=subprocess.DEVNULL,
            stderr=complaints,
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        if os.waitstatus_to_exitcode(status) not in (0, _SOME_LEFT_OUT):
            complaints.seek(0)
            sys.exit(complaints.read())
    return seconds, usage.ru_maxrss * 1024 / 1e6
