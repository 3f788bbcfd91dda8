"""Holds what a search took its best solution to be worth against a score from scratch."""

from collections.abc import Sequence

import numpy as np

from heurkit._base.errors import PluginError
from heurkit._interfaces.component import label
from heurkit._interfaces.progress import Progress
from heurkit._interfaces.random import Random
from heurkit._interfaces.solution import Values
from heurkit._search.program import Program

_ONE_SUM, _MANY_SUMS = 1e-6, 1e-5
"""The share by which rounding may move a value: in one sum, and between two reloads."""
_OF_LARGEST = 1e-12
"""What rounding may leave behind of a huge term that was added and taken away again."""


def audit(
    program: Program, values: Values, claimed: tuple[float, float], trace: Sequence[Progress]
) -> None:
    """Raise unless `claimed`, a cost and a penalty, is what `values` scores."""
    problem, seed = program.problem, program.config.seed
    scored, solution = problem.score(values), program.loop(values, Random(seed)).solution
    loaded = solution.cost, solution.penalty
    if np.allclose([loaded, claimed], scored, rtol=_ONE_SUM, atol=_ONE_SUM):
        return
    seen = np.abs([solution.largest_term(), *(x for row in trace for x in (row.cost, row.penalty))])
    residue = _OF_LARGEST * seen.max(where=np.isfinite(seen), initial=0)
    for found, share, cause in (
        (loaded, _ONE_SUM, "Its solution() does not use its score; override the two together"),
        (claimed, _MANY_SUMS, "It prices some move wrongly; run with --check to see which"),
    ):
        if not np.allclose(found, scored, rtol=share, atol=share + residue, equal_nan=True):
            raise PluginError(
                f"{label(problem)} disagrees with itself: the search's best has cost "
                f"{found[0]:.12g} and penalty {found[1]:.12g}, but scores {scored[0]:.12g} and "
                f"{scored[1]:.12g} from scratch. {cause}.\n  seed: {seed}"
            )
