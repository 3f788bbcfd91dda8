"""Finds the instances that are read differently now than when their stored runs were made.

A fingerprint covers an instance's file, but not heurkit's reader, which a release may correct. A
stored solution that no longer has its stored figures shows that, whichever reader it was.
"""

import json
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from heurkit._base.namesakes import OUR_PACKAGES
from heurkit._compare.folder import Record, cell_key_of
from heurkit._compare.study import Cell
from heurkit._interfaces.problem import Problem
from heurkit._interfaces.solution import Values
from heurkit._jit.packages import package_of
from heurkit._search.compatibility import example_values

RESCORED = "solution", "constraints"
"""What a record needs, beside its cost and penalty, to be scored again."""
_MOST_RESCORED = 4
"""Of the runs on one problem. They are spread out, since a folder may hold two readings already."""
_TOLERANCE = 1e-6


def reread_cells(cells: Sequence[Cell], records: Iterable[Record]) -> list[Cell]:
    """The cells of each problem that gives a stored solution other figures, or refuses it."""
    stored = defaultdict(list)
    for record in records:
        if "solution" in record:
            stored[cell_key_of(record)].append(record)
    found = []
    for group in _by_problem(cells) if stored else ():
        runs = [run for key in dict.fromkeys(one.key for one in group) for run in stored[key]]
        if runs and _has_changed(group[0].config.prepared_problem(), _spread(runs)):
            found += group
    return found


def _by_problem(cells: Sequence[Cell]) -> Iterator[list[Cell]]:
    """The cells in groups that have the same instance, problem and embedded constraints."""
    tables: dict[str, list[object]] = defaultdict(list)
    groups = defaultdict(list)
    for cell in cells:
        embedded = [one for one in cell.config.constraints if one.is_embedded]
        known, table = tables[cell.instance], (cell.config.tables()["problem"], embedded)
        if table not in known:
            known.append(table)
        groups[cell.instance, known.index(table)].append(cell)
    yield from groups.values()


def _spread(runs: list[Record]) -> list[Record]:
    last, steps = len(runs) - 1, _MOST_RESCORED - 1
    return [runs[index] for index in sorted({last * step // steps for step in range(steps + 1)})]


def _has_changed(problem: Problem, runs: list[Record]) -> bool:
    example = example_values(problem)
    holds = (_holds(problem, example, run["solution"], _own_score(run)) for run in runs)
    return not all(holds) and _can_rescore(problem, example)


def _own_score(run: Record) -> tuple[float, float]:
    """A run's cost and penalty without those of the constraints that the loop adds."""
    shares = [share for share in run.get("constraints", ()) if not share.get("embedded")]
    cost, penalty = (run[key] - sum(one[key] for one in shares) for key in ("cost", "penalty"))
    return cost, penalty


def _holds(problem: Problem, example: Values, solution: Any, score: Sequence[float]) -> bool:
    """Whether a solution has this score, and the figures in it, such as its times and loads."""
    try:
        values = problem.parse(solution).astype(example.dtype)
        return (
            values.shape == example.shape
            and _numbers_agree([*map(float, score)], [*map(float, problem.score(values))])
            and _numbers_agree(solution, problem.describe(values))
        )
    except Exception:  # a plugin may fail in any way on a solution of another instance
        return False


def _numbers_agree(old: Any, new: Any) -> bool:
    """Compare the numbers that both have. A release may add keys, and change texts and flags."""
    if isinstance(old, dict) and isinstance(new, dict):
        return all(_numbers_agree(old[key], new[key]) for key in old.keys() & new.keys())
    if isinstance(old, list) and isinstance(new, list | tuple) and len(old) == len(new):
        return all(map(_numbers_agree, old, new))
    if all(isinstance(one, int | float) and not isinstance(one, bool) for one in (old, new)):
        return math.isclose(old, new, rel_tol=_TOLERANCE, abs_tol=_TOLERANCE)
    return True


def _can_rescore(problem: Problem, example: Values) -> bool:
    """Whether a result's `solution` gives back its figures when nothing has changed.

    A plugin's score may be noisy, and its `describe` may round, or have no `parse` to match.
    """
    if example.dtype.kind == "f" and package_of(type(problem).describe) not in OUR_PACKAGES:
        return False
    try:
        solution = json.loads(json.dumps(problem.describe(example)))
        return _holds(problem, example, solution, problem.score(example))
    except Exception:
        return False
