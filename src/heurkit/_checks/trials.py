"""The small and awkward runs on which a component is tried."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from heurkit._base.errors import InputError
from heurkit._config.config import Config
from heurkit._config.document import Document
from heurkit._config.registry import installed
from heurkit._config.resolving import resolve
from heurkit._interfaces.component import Component, prepared
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.random import Random
from heurkit._interfaces.roles import Constraint, Neighborhood
from heurkit._interfaces.settings import SettingError, build
from heurkit._interfaces.solution import Solution
from heurkit._jit.packages import package_of

_BASE: dict[str, Any] = {
    "acceptance": {"kind": "metropolis"},
    "search": {"kind": "anneal"},
    "stop": {"moves": 300},
    "engine": {"samples": 50},
}
# A hot run accepts nearly every move, so each price is checked; a cold one tests rejection.
_CLIMATES: tuple[dict[str, Any], ...] = (
    {
        "temperature": {"kind": "constant", "start": float("inf")},
        "pressure": {"kind": "constant", "cap": 1.0},
    },
    {
        "temperature": {"kind": "geometric", "start": {"units": 1}},
        "pressure": {"kind": "linear", "cap": {"units": 5}},
    },
)


def trials(
    subject: Any, problems: Sequence[Problem], neighborhoods: Sequence[Neighborhood]
) -> Iterator[Config]:
    cls: Any = subject if isinstance(subject, type) else type(subject)
    if cls.role == "problem":
        problems = [*cls.examples(), *problems, *([] if subject is cls else [subject])]
    else:
        subject = _with_defaults(cls) if subject is cls else subject
        neighborhoods = [subject] if cls.role == "neighborhood" else neighborhoods
        readers = [subject] if cls.role == "constraint" else []
        # A constraint's settings may name things that only its own instance has.
        is_specific = readers and problems
        problems = [*([] if is_specific else _examples([*readers, *neighborhoods])), *problems]
    own = {} if cls.role in ("problem", "neighborhood") else {cls.tables[0]: subject}
    own = {"constraints": [subject]} if cls.role == "constraint" else own
    for seed, problem in enumerate(problems):
        moves = list(neighborhoods)
        if cls.role == "constraint":  # so that a run after the check need not compile again
            moves = moves or problem.recipe().get("neighborhoods", [])
        moves = moves or _fitting(problem)[: 1 if own else None]
        for climate in _CLIMATES if moves else ():
            tables = {"seed": seed, "problem": problem, "neighborhoods": moves}
            yield resolve(Document(_BASE | tables | climate | own))


def _examples(readers: Sequence[Constraint | Neighborhood]) -> list[Problem]:
    """Those of every problem that the readers fit. If they fit any at all, one will do."""
    kinds = [kind for kind in installed().kinds("problem").values() if kind.examples()]
    if encodings := {reader.encoding for reader in readers} - {None}:
        kinds = [kind for kind in kinds if encodings == {kind.encoding}]
    found = [one for kind in (kinds if encodings else kinds[:1]) for one in kind.examples()]
    return [one for one in found if all(_can_read(type(reader), one) for reader in readers)]


def _fitting(problem: Problem) -> list[Any]:
    """The installed neighborhoods for a problem: its own package's, or else heurkit's."""
    entries = [
        entry
        for entry in installed().entries
        if issubclass(entry.component, Neighborhood) and _can_read(entry.component, problem)
    ]
    own = [entry for entry in entries if package_of(entry.component) == package_of(type(problem))]
    chosen = own or [entry for entry in entries if entry.distribution == "heurkit"] or entries
    return [_with_defaults(entry.component) for entry in chosen]


def _can_read(reader: type[Constraint | Neighborhood], problem: Problem) -> bool:
    if reader.encoding not in (None, problem.encoding):
        return False
    if reader.solution_type is Solution:
        return True
    problem = prepared(problem, {})
    return isinstance(problem.solution(np.array(problem.start(Random(0)))), reader.solution_type)


def _with_defaults(cls: type[Component]) -> Component:
    try:
        return build(cls, {})
    except SettingError as error:
        raise InputError(
            f"{cls.kind!r}: {error}; give a --config that sets it, or pass an instance to "
            "heurkit.testing.check"
        ) from None
