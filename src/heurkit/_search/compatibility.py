"""Checks, before any long work, that the components fit the problem and its instance."""

import contextlib
import math
import reprlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from heurkit._base.errors import InputError, PluginError, explain, prefix_errors
from heurkit._config.config import Config
from heurkit._interfaces.component import Component, label, prepared
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.random import Random
from heurkit._interfaces.roles import Constraint, Neighborhood
from heurkit._interfaces.solution import Solution, Values


def require_compatible(config: Config, problem: Problem) -> None:
    roles = Constraint, Neighborhood
    components = [one for one in config.all_components() if isinstance(one, roles)]
    if not config.constraints and all(one.solution_type is Solution for one in components):
        return
    solution = first_solution(problem)
    for component in components:
        if not isinstance(solution, component.solution_type):
            raise InputError(
                f"{label(component)} works on a {component.solution_type.__name__}, but a solution "
                f"of {problem.kind!r} is a {type(solution).__name__}"
            )
    constraints = []
    for constraint in config.added_constraints:
        with _blaming(constraint):
            constraints.append(prepared(constraint, {"constraint": (solution,)}))
    if constraints:
        with _blaming(problem):
            solution.load(example_values(problem))
    for constraint in constraints:
        _require_valid_score(constraint, solution)


def example_values(problem: Problem) -> Values:
    return np.array(problem.start(Random(0)))


def first_solution(problem: Problem) -> Solution:
    """A solution that is not loaded yet, as `prepare` receives it."""
    return problem.solution(example_values(problem))


def _require_valid_score(constraint: Constraint, solution: Solution) -> None:
    """Call `score` in plain Python, where an error shows its line and its values."""
    before = solution.values.copy()
    with _blaming(constraint):
        score: Any = constraint.score(solution)
    is_pair = isinstance(score, tuple | list) and len(score) == 2
    number = int | float | np.number | np.bool_
    if not (is_pair and all(isinstance(x, number) and 0 <= x < math.inf for x in score)):
        raise PluginError(
            f"{label(constraint)} failed: it must return (cost, penalty), each finite and 0 or "
            f"more, but gave {reprlib.repr(score)}"
        )
    if not np.array_equal(before, solution.values):
        raise PluginError(f"{label(constraint)} failed: it changed the solution's values")


@contextlib.contextmanager
def _blaming(component: Component) -> Iterator[None]:
    try:
        with prefix_errors(label(component)):
            yield
    except (InputError, PluginError):
        raise
    except Exception as error:
        raise PluginError(f"{label(component)} failed: {explain(error)}") from error
