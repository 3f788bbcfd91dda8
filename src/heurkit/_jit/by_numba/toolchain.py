"""The inputs to numba's machine code besides the kernels, for the cache key."""

import functools
import sys
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import config, imputils
from numba.core.registry import cpu_target
from numba.core.typing import templates

from heurkit._jit.digest import digest
from heurkit._jit.packages import package_of


def toolchain() -> str:
    """A digest of the versions, the processor, and numba's settings at its start and now."""
    return digest(_at_start(), _settings())


def extensions() -> list[Any]:
    """The third-party implementations registered with numba. A kernel names only their stubs."""
    typed = templates.builtin_registry
    found = [getattr(kind, "_overload_func", None) for kind in typed.functions + typed.attributes]
    found += [implementation for implementation, *_ in imputils.builtin_registry.functions]
    ours = "numba", "heurkit"
    return [function for function in found if function and package_of(function) not in ours]


@functools.cache
def _at_start() -> str:
    sources = [path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py"))]
    processor = cpu_target.target_context.codegen().magic_tuple()
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    return digest(sources, processor, versions, _settings())


def _settings() -> list[tuple[str, str]]:
    """numba's settings, such as `NUMBA_OPT`, except the number of threads."""
    config.reload_config()
    names = sorted(name for name in vars(config) if name.isupper() and "NUM_THREADS" not in name)
    return [(name, repr(getattr(config, name))) for name in names]
