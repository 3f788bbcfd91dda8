"""Digests of the third-party code in a comparison, as a fresh process imports it.

This process may hold modules that were edited since, or tables that earlier runs filled. Workers
import afresh, so their digest counts, and each is checked against it before its first run.
"""

import contextlib
import dis
import functools
import importlib
import os
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import attrs
import cloudpickle

from heurkit._base.bytecode import closure_of, names_in, nested_code
from heurkit._base.errors import PluginError
from heurkit._base.namesakes import OUR_PACKAGES
from heurkit._compare.worker import Worker, WorkerError
from heurkit._former import released_package
from heurkit._jit.digest import DependencyScan, digest
from heurkit._jit.packages import FOUNDATION, package_of, roots_of


class CodeDigest(NamedTuple):
    """One process's digest of the third-party code of one config."""

    known: str
    bytecode: str
    """A hash of the functions alone, without the values that they read."""
    unstable_reason: str | None
    """Why `known` cannot tell whether the code has changed."""


@attrs.frozen
class PluginCode:
    """Each config's third-party classes, functions and objects, with their expected digests."""

    pickled: bytes = b""
    digests: tuple[CodeDigest, ...] = ()

    def is_loaded(self) -> bool:
        """Whether this process has the same code. Checked once, since runs may fill globals."""
        return not self.digests or _matches(self)


@functools.cache
def _matches(code: PluginCode) -> bool:
    return all(
        own.bytecode == wanted.bytecode
        and (bool(wanted.unstable_reason) or own.known == wanted.known)
        for own, wanted in zip(_read(code.pickled), code.digests, strict=True)
    )


def read_code(groups: Sequence[Sequence[Any]]) -> PluginCode:
    """Digest the code in two processes, to detect values that differ at each import."""
    if not groups:
        return PluginCode()
    with contextlib.closing(Worker()) as one, contextlib.closing(Worker()) as other:
        try:
            pickled = cloudpickle.dumps(groups)
            one.submit(_read, pickled)
            other.submit(_read, pickled)
            pairs = zip(one.answer(), other.answer(), strict=True)
        except Exception as error:  # pickling runs third-party code
            cause = error if isinstance(error, WorkerError) else f"{type(error).__name__}: {error}"
            raise PluginError(f"the components cannot be sent to a worker: {cause}") from None
    unsteady = "it reads a value that is different at each import"
    return PluginCode(
        pickled, tuple(a if a == b else a._replace(unstable_reason=unsteady) for a, b in pairs)
    )


def _read(pickled: bytes) -> list[CodeDigest]:
    digests = []
    for roots in cloudpickle.loads(pickled):
        scan = _PluginScan(roots)
        bytecode = digest(sorted({function.__code__.co_code for function in scan.functions}))
        kinds = ", ".join(sorted(set(scan.undescribed)))
        unstable_reason = f"it uses what cannot be compared ({kinds})" if kinds else None
        digests.append(CodeDigest(scan.known, bytecode, unstable_reason))
    return digests


class _PluginScan(DependencyScan):
    """A dependency scan that also follows imports and dynamic lookups, which kernels lack.

    heurkit's own code is trusted, so that a folder outlives a release. For the same reason, a
    `later` setting does not count in a class that only inherits it.
    """

    def __init__(self, roots: Sequence[Any]) -> None:
        self.trusted = FOUNDATION | OUR_PACKAGES
        homes = {str(home.parent) for root in roots for home in roots_of(package_of(root))}
        self._homes = tuple(sorted(homes, key=len, reverse=True))
        self._counted: dict[tuple[str, ...], tuple[str, ...]] = {}
        """The names of all the fields of a class, and of those that count."""
        super().__init__(roots)

    def _class(self, cls: type) -> object:
        if (package := package_of(cls)) in OUR_PACKAGES:
            return released_package(package, cls.__name__), cls.__qualname__
        return super()._class(cls)

    def _fields(self, cls: type) -> list[Any]:
        fields = super()._fields(cls)
        counted = [one for one in fields if not (one.inherited and one.metadata.get("later"))]
        self._counted[tuple(one.name for one in fields)] = tuple(one.name for one in counted)
        return counted

    def _parts(self, function: FunctionType) -> Iterator[Any]:
        yield from super()._parts(function)
        for code in nested_code(function.__code__):
            yield from _imported(code, function.__globals__)
        names = names_in(function.__code__)
        if "globals" in names:
            yield _public(function.__globals__)
        self.undescribed += names & {"import_module", "__import__"}

    def _function(self, function: FunctionType) -> object:
        if package_of(function) != "attr":
            return super()._function(function)
        closure = (  # the methods that attrs writes for pickling hold the names of all fields
            next((own for names, own in self._counted.items() if names == value), value)
            if type(value) is tuple
            else value
            for value in closure_of(function)
        )
        return "attr", function.__qualname__, self._describe(tuple(closure))

    def _module(self, module: ModuleType) -> object:
        if self._library(package_of(module)):
            return super()._module(module)
        path = Path(getattr(module, "__file__", None) or ".py")
        return self._describe(
            _public(vars(module)) if path.name.endswith(".py") else path.read_bytes()
        )

    def _describe(self, value: Any) -> object:
        """Describe a value, ignoring install paths, the environment and standard streams."""
        if isinstance(value, str | Path):
            home = next((home for home in self._homes if str(value).startswith(home)), "")
            return str(value).removeprefix(home)
        if any(value is outside for outside in (os.environ, sys.stdout, sys.stderr)):
            return "outside"
        return super()._describe(value)


def _public(namespace: dict[str, Any]) -> tuple[tuple[str, Any], ...]:
    return tuple(item for item in sorted(namespace.items()) if not item[0].startswith("__"))


def _imported(code: CodeType, namespace: dict[str, Any]) -> Iterator[ModuleType | None]:
    """The modules that a function imports when it runs."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for level, names, step in zip(steps, steps[1:], steps[2:], strict=False):
        if step.opname == "IMPORT_NAME":
            try:
                yield importlib.__import__(step.argval, namespace, None, names.argval, level.argval)
            except Exception:  # the run will say so, if it comes to that line
                yield None
