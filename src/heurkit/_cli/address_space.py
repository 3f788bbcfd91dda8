"""Keeps libraries from reserving memory for each core, where `ulimit -v` or `-d` counts that."""

import os
import sys
import threading

_M_ARENA_MAX = -8
_STACK_BYTES = 2 << 20
"""glibc's default stack size for a thread, where the stack has no limit."""


def limit_reservations() -> None:
    """Limit memory reservations, unless the environment sets them. Call before importing NumPy.

    Left alone, OpenBLAS reserves 40 MB for each core, and glibc 72 MB for each thread.
    """
    if sys.platform != "linux":
        return
    import resource

    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    if all(limit == resource.RLIM_INFINITY for limit in limits):
        return
    import ctypes

    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if "MALLOC_ARENA_MAX" not in os.environ and hasattr(libc := ctypes.CDLL(None), "mallopt"):
        os.environ["MALLOC_ARENA_MAX"] = "1"  # for worker processes
        libc.mallopt(_M_ARENA_MAX, 1)
    threading.stack_size(_STACK_BYTES)
