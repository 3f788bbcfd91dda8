"""Identifies the package of an object, and hashes installed packages."""

import functools
import hashlib
import sys
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

FOUNDATION = frozenset({*sys.stdlib_module_names, "attr", "attrs", "llvmlite", "numba", "numpy"})
"""heurkit's own dependencies, whose versions are recorded separately."""


def package_of(value: Any) -> str:
    if isinstance(value, ModuleType):
        name = value.__name__
    elif isinstance(value, FunctionType):  # a wrapper borrows the `__module__` of what it wraps
        name = value.__globals__.get("__name__", "")
    else:
        name = getattr(value, "__module__", "")
    return str(name).partition(".")[0]


def roots_of(package: str) -> list[Path]:
    module = sys.modules.get(package)
    places = getattr(module, "__path__", None) or [getattr(module, "__file__", None)]
    return [Path(place) for place in places if place]


@functools.cache
def is_installed(package: str) -> bool:
    """Whether a package is in `site-packages`, where it is assumed not to be edited."""
    folders = {"site-packages", "dist-packages"}
    return package != "__main__" and any(folders & set(root.parts) for root in roots_of(package))


@functools.cache
def source_digest(package: str) -> str:
    """A hash of a package's Python files, which is the same on every platform."""
    content = hashlib.sha256(package.encode())
    for root in roots_of(package):
        for path in sorted(root.rglob("*.py")) if root.is_dir() else [root]:
            content.update(path.read_bytes())
    return content.hexdigest()
