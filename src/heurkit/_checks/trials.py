"""The small and awkward runs on which a component is tried."""

from collections.abc import Iterator, Sequence
from typing import Any

from heurkit._base.errors import InputError
from heurkit._config.config import Config
from heurkit._config.document import Document
from heurkit._config.registry import installed
from heurkit._config.resolving import resolve
from heurkit._interfaces.component import Component, prepared
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.roles import Constraint, Neighborhood
from heurkit._interfaces.settings import SettingError, build, describe
from heurkit._interfaces.solution import Solution
from heurkit._jit.packages import package_of
from heurkit._search.fit import first_solution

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
    """A hot and a cold config on each problem that `subject`, a class or a component, fits."""
    cls: Any = subject if isinstance(subject, type) else type(subject)
    own: dict[str, Any] = {}
    if cls.role == "problem":
        problems = [*cls.examples(), *problems, *([] if subject is cls else [subject])]
        problems = problems or ([] if needs_settings(cls) else [cls()])
    else:
        subject = _with_defaults(cls) if subject is cls else subject
        own = {cls.tables[0]: [subject] if cls.role in ("constraint", "neighborhood") else subject}
        neighborhoods = own.get("neighborhoods", neighborhoods)
        # A constraint's settings may name things that only its own instance has.
        if not (cls.role == "constraint" and problems):
            problems = [*_examples([*own.get("constraints", []), *neighborhoods]), *problems]
    for seed, problem in enumerate(problems):
        moves = list(neighborhoods) or _moves_for(cls.role, problem)
        for climate in _CLIMATES if moves else ():
            tables = {"seed": seed, "problem": problem, "neighborhoods": moves}
            yield resolve(Document(_BASE | tables | climate | own))


def needs_settings(cls: type[Component]) -> bool:
    return any(key["required"] for key in describe(cls))


def _moves_for(role: str, problem: Problem) -> list[Any]:
    """A constraint gets the recipe's, so that a run after the check need not compile again."""
    recipe = problem.recipe().get("neighborhoods") if role == "constraint" else None
    return recipe or _fitting(problem)[: None if role == "problem" else 1]


def _examples(readers: Sequence[Constraint | Neighborhood]) -> list[Problem]:
    """Those of every problem that the readers fit. If they fit any at all, one will do.

    A problem that extends one of those is spared, since each takes a compile of its own.
    """
    kinds = [kind for kind in installed().kinds("problem").values() if kind.examples()]
    if encodings := {reader.encoding for reader in readers} - {None}:
        kinds = [kind for kind in kinds if encodings == {kind.encoding}]
    found: list[Problem] = []
    for kind in sorted(kinds if encodings else kinds[:1], key=lambda kind: len(kind.__mro__)):
        if not any(issubclass(kind, type(one)) for one in found):
            fitting = (
                one for one in kind.examples() if all(_can_read(type(r), one) for r in readers)
            )
            found += list(fitting)
    return found


def _fitting(problem: Problem) -> list[Any]:
    """The installed neighborhoods for a problem: its own package's, or else heurkit's."""
    entries = [
        entry
        for entry in installed().entries
        if issubclass(entry.component, Neighborhood) and _can_read(entry.component, problem)
    ]
    built_in = [entry for entry in entries if entry.distribution == "heurkit"]
    own = [entry for entry in entries if package_of(entry.component) == package_of(type(problem))]
    chosen = [entry for entry in own if entry not in built_in] or built_in or entries
    return [_with_defaults(entry.component) for entry in chosen]


def _can_read(reader: type[Constraint | Neighborhood], problem: Problem) -> bool:
    if reader.encoding not in (None, problem.encoding):
        return False
    if reader.solution_type is Solution:
        return True
    return isinstance(first_solution(prepared(problem, {})), reader.solution_type)


def _with_defaults(cls: type[Component]) -> Component:
    try:
        return build(cls, {})
    except SettingError as error:
        raise InputError(
            f"{cls.kind!r}: {error}; give a --config that sets it, or pass an instance to "
            "heurkit.testing.check"
        ) from None
