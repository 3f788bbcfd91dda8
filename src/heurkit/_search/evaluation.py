"""Scores a solution from scratch, and verifies the search's incremental score against that."""

import math
from collections.abc import Sequence

import numpy as np

from heurkit._base.errors import PluginError
from heurkit._interfaces.component import label
from heurkit._interfaces.progress import Progress
from heurkit._interfaces.random import Random
from heurkit._interfaces.solution import FEASIBLE, Values
from heurkit._search.chain_runner import ChainRunner
from heurkit._search.constraints import terms_of
from heurkit._search.loop import Rank
from heurkit._search.program import Program

_SCORE_TOLERANCE, _DRIFT_TOLERANCE = 1e-6, 1e-5
"""Relative rounding errors: of one score from scratch, and of drift between two reloads."""
_CANCELLATION_TOLERANCE = 1e-12
"""The relative residue of a huge term that was added and then subtracted."""


class Evaluation:
    """The score of `values` from scratch: the problem's own, plus the constraints'."""

    def __init__(self, program: Program, values: Values) -> None:
        self._program, self.values = program, values
        self._runner = ChainRunner(program, values, Random(program.config.seed))
        added, solution = self._runner.terms, self._runner.loop.solution
        shares = iter(added)
        self.terms = [
            one.score(solution) if one.is_embedded else next(shares)
            for one in program.config.constraints
        ]
        """The share of each constraint in the cost and the penalty."""
        cost, penalty = map(float, program.problem.score(values))
        self.cost = cost + sum(cost for cost, _ in added)
        self.penalty = penalty + sum(penalty for _, penalty in added)
        self.is_feasible = self.penalty <= FEASIBLE
        self.rank = Rank(self.penalty, self.cost, self._runner.best_rank.tiebreak)
        self._problem_score = cost, penalty

    def warnings(self) -> list[str]:
        """What the constraints have to say of the solution."""
        loop = self._runner.loop
        constraints = (term.constraint for term in terms_of(loop.constraints))
        return [text for one in constraints for text in one.warnings_on(loop.solution)]

    def better(self, other: "Evaluation | None") -> "Evaluation":
        """The better of the two evaluations, or `other` in a tie."""
        return self if other is None or self.rank.beats(other.rank) else other

    def require_finite(self) -> None:
        cost, penalty = self._problem_score
        if not (math.isfinite(cost) and 0 <= penalty < math.inf):
            raise PluginError(
                f"{label(self._program.problem)} scored a solution at cost {cost} and penalty "
                f"{penalty}; both must be finite, and the penalty 0 or more"
            )

    def verify(self, claimed: tuple[float, float], trace: Sequence[Progress]) -> None:
        """Raise unless `claimed`, a cost and a penalty, is what the values score."""
        scored, loaded = (self.cost, self.penalty), self._runner.current[::-1]
        if np.allclose([loaded, claimed], scored, rtol=_SCORE_TOLERANCE, atol=_SCORE_TOLERANCE):
            return
        largest = self._runner.loop.solution.largest_term()
        seen = np.abs([largest, *(x for row in trace for x in (row.cost, row.penalty))])
        residue = _CANCELLATION_TOLERANCE * seen.max(where=np.isfinite(seen), initial=0)
        unsteady = ", or a constraint reads more than the solution" if self.terms else ""
        for found, tolerance, cause in (
            (
                loaded,
                _SCORE_TOLERANCE,
                "Its solution() does not use its score; override the two together",
            ),
            (
                claimed,
                _DRIFT_TOLERANCE,
                f"It prices some move wrongly{unsteady}; run with --check to see which",
            ),
        ):
            if not np.allclose(
                found, scored, rtol=tolerance, atol=tolerance + residue, equal_nan=True
            ):
                raise PluginError(
                    f"{label(self._program.problem)} disagrees with itself: the search's best has "
                    f"cost {found[0]:.12g} and penalty {found[1]:.12g}, but scores "
                    f"{scored[0]:.12g} and {scored[1]:.12g} from scratch. {cause}.\n"
                    f"  seed: {self._program.config.seed}"
                )
