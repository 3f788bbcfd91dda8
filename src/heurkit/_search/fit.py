"""Refuses, before any long work, a component that does not fit the problem or its instance."""


import numpy as np

from heurkit._base.errors import InputError, blamed_on
from heurkit._config.config import Config
from heurkit._interfaces.component import label, prepared
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.random import Random
from heurkit._interfaces.roles import Constraint, Neighborhood
from heurkit._interfaces.solution import Solution


def require_fit(config: Config, problem: Problem) -> None:
    """Refuse what cannot read the problem's solutions, or does not fit the instance."""
    demanding = [
        member
        for member in config.families()
        if isinstance(member, Constraint | Neighborhood) and member.solution_type is not Solution
    ]
    if not (demanding or config.constraints):
        return
    solution = problem.solution(np.array(problem.start(Random(0))))
    for member in demanding:
        if not isinstance(solution, member.solution_type):
            raise InputError(
                f"{label(member)} works on a {member.solution_type.__name__}, but a solution of "
                f"{problem.kind!r} is a {type(solution).__name__}"
            )
    for constraint in config.constraints:
        with blamed_on(label(constraint)):
            prepared(constraint, {"constraint": (solution,)})
