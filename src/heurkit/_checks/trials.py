"""The small and edge-case runs on which a component is tested."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import attrs

from heurkit._base.errors import InputError
from heurkit._config.config import Config
from heurkit._config.document import Document
from heurkit._config.registry import installed
from heurkit._config.resolving import resolve
from heurkit._interfaces.component import Component, prepared
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.random import Random
from heurkit._interfaces.roles import Constraint, Neighborhood
from heurkit._interfaces.settings import SettingError, build, describe
from heurkit._interfaces.solution import Solution
from heurkit._jit.packages import package_of
from heurkit._search.compatibility import first_solution

_MOVES, _FEW_MOVES, _MIN_MOVES = 300, 100, 50
_MOVES_TIMES_SIZE = 3000
_BASE: dict[str, Any] = {
    "acceptance": {"kind": "metropolis"},
    "search": {"kind": "anneal"},
    "engine": {"samples": 50},
}
# A hot run accepts nearly every move, so each price is checked; a cold one tests rejection.
_SCHEDULES: tuple[dict[str, Any], ...] = (
    {
        "temperature": {"kind": "constant", "start": float("inf")},
        "pressure": {"kind": "constant", "cap": 1.0},
    },
    {
        "temperature": {"kind": "geometric", "start": {"units": 1}},
        "pressure": {"kind": "linear", "cap": {"units": 5}},
    },
)


class Case(NamedTuple):
    problem: Problem
    origin: str = ""
    """The expression that gives an example instance. Empty for the user's own."""
    is_compiled_lazily: bool = False
    """Whether to compile only if the run adds coverage, since it needs another loop."""


class Trial(NamedTuple):
    config: Config
    case: Case


def trials(
    subject: Any, problems: Sequence[Problem], neighborhoods: Sequence[Neighborhood]
) -> Iterator[Trial]:
    """A hot and a cold run on each problem that `subject`, a class or a component, fits."""
    cls: Any = subject if isinstance(subject, type) else type(subject)
    own: dict[str, Any] = {}
    cases = [Case(problem) for problem in problems]
    if cls.role == "problem":
        cases = [*_examples(cls), *cases, *([] if subject is cls else [Case(subject)])]
        cases = cases or ([] if needs_settings(cls) else [Case(cls())])
    else:
        subject = _with_defaults(cls) if subject is cls else subject
        is_reader = isinstance(subject, Constraint | Neighborhood)
        own = {cls.tables[0]: [subject] if is_reader else subject}
        neighborhoods = own.get("neighborhoods", neighborhoods)
        # A constraint's settings may name things that only its own instance has.
        if not (cls.role == "constraint" and problems):
            readers = [*own.get("constraints", []), *neighborhoods]
            examples = _example_cases(readers, is_reader)
            if isinstance(subject, Constraint) and subject.is_embedded:
                examples = [c._replace(problem=c.problem.example_for(subject)) for c in examples]
            cases = [*examples, *cases]
    for seed, case in enumerate(cases):
        moves = list(neighborhoods) or _moves_for(cls.role, case.problem)
        stop = {"moves": _budget(cls.role, case)}
        for schedules in _SCHEDULES if moves else ():
            tables = {"seed": seed, "problem": case.problem, "neighborhoods": moves, "stop": stop}
            yield Trial(resolve(Document(_BASE | tables | schedules | own)), case)


def with_companions(alone: Sequence[Trial], companions: Sequence[Neighborhood]) -> Iterator[Trial]:
    """A neighborhood's trials with other moves after it, for one that builds on their work."""
    for config, case in alone:
        (own,) = config.neighborhoods
        others = [one for one in companions if _is_compatible(type(one), case.problem)]
        if not others:
            compatible = _compatible_neighborhoods(case.problem)
            others = [one for one in compatible if one.kind != own.kind][:1]
        if others:
            together = attrs.evolve(config, neighborhoods=(own, *others))
            yield Trial(together, case._replace(is_compiled_lazily=True))


def needs_settings(cls: type[Component]) -> bool:
    return any(key["required"] for key in describe(cls))


def _budget(role: str, case: Case) -> int:
    """The moves of one run. Uncompiled moves are slow, so fewer are made where each costs more.

    A move costs more on a large instance, under a form's rules, and with a constraint's recipe.
    """
    if role not in ("constraint", "neighborhood") or not case.origin:
        return _MOVES
    size = len(prepared(case.problem, {}).start(Random(0)))
    most = _FEW_MOVES if case.is_compiled_lazily or role == "constraint" else _MOVES
    return min(most, max(_MIN_MOVES, _MOVES_TIMES_SIZE // max(1, size)))


def _moves_for(role: str, problem: Problem) -> list[Any]:
    """A trial's neighborhoods. A constraint gets the recipe's, so a later run is already cached."""
    recipe = problem.recipe().get("neighborhoods") if role == "constraint" else None
    return recipe or _compatible_neighborhoods(problem)[: None if role == "problem" else 1]


def _example_cases(readers: Sequence[Constraint | Neighborhood], is_thorough: bool) -> list[Case]:
    """Examples of every problem that the readers fit. If they fit any encoding, one will do.

    A problem that extends another is skipped, since each needs its own compilation. A thorough
    check skips it only if it has no examples of its own, and adds each problem's forms.
    """
    kinds = [kind for kind in installed().kinds("problem").values() if kind.examples()]
    if encodings := {reader.encoding for reader in readers} - {None}:
        kinds = [kind for kind in kinds if encodings == {kind.encoding}]
    else:
        kinds = [kind for kind in kinds if issubclass(kind, kinds[0])]
    found: dict[type[Problem], list[Case]] = {}
    for kind in sorted(kinds, key=lambda kind: len(kind.__mro__)):
        extends = any(issubclass(kind, other) for other, cases in found.items() if cases)
        if not extends or (is_thorough and "examples" in vars(kind)):
            cases = [*_examples(kind), *(_forms(kind) if is_thorough else ())]
            found[kind] = [
                c for c in cases if all(_is_compatible(type(r), c.problem) for r in readers)
            ]
    # The problems take turns, so that a fault on any of them shows early.
    in_turns = (case for turn in itertools.zip_longest(*found.values()) for case in turn if case)
    return sorted(in_turns, key=lambda case: case.is_compiled_lazily)


def _examples(kind: type[Problem]) -> list[Case]:
    return [Case(one, f"{kind.__name__}.examples()[{n}]") for n, one in enumerate(kind.examples())]


def _forms(kind: type[Problem]) -> list[Case]:
    """The forms that a class itself declares, without its examples."""
    examples = kind.examples()
    return [
        Case(one, f"{kind.__name__}.forms()[{n}]", is_compiled_lazily=True)
        for n, one in enumerate(kind.forms() if "forms" in vars(kind) else ())
        if one not in examples
    ]


def _compatible_neighborhoods(problem: Problem) -> list[Any]:
    """The installed neighborhoods for a problem: its own package's, or else heurkit's."""
    entries = [
        entry
        for entry in installed().entries
        if issubclass(entry.component, Neighborhood) and _is_compatible(entry.component, problem)
    ]
    built_in = [entry for entry in entries if entry.distribution == "heurkit"]
    own = [entry for entry in entries if package_of(entry.component) == package_of(type(problem))]
    chosen = [entry for entry in own if entry not in built_in] or built_in or entries
    neighborhoods = [_with_defaults(entry.component) for entry in chosen]
    solution = first_solution(prepared(problem, {}))
    return [one for one in neighborhoods if not _refuses(one, solution)] or neighborhoods


def _refuses(neighborhood: Component, solution: Solution) -> bool:
    try:
        prepared(neighborhood, {"neighborhood": (solution,)})
    except InputError:
        return True
    return False


def _is_compatible(reader: type[Constraint | Neighborhood], problem: Problem) -> bool:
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
