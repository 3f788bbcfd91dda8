"""Stop criteria, and the share of the budget that is spent."""

import math

import attrs

from heurkit._interfaces.progress import Progress
from heurkit._interfaces.settings import SettingError, Settings, setting

STEPS_PER_BUDGET = 200
"""The number of steps in a budget, unless the search sets the length of a step."""
_TIME_LEAD = 0.1


@attrs.frozen
class Stop(Settings):
    """The stop criteria. The first that is met ends the run."""

    seconds: float | None = setting(None, "Search time.", minimum=0)
    moves: int | None = setting(None, "Moves proposed, over all chains.", minimum=0)
    sweeps: int | None = setting(None, "Moves for each element of the solution.", minimum=0)
    steps: int | None = setting(None, "Steps of the schedules.", minimum=0)
    target: float | None = setting(None, "A feasible cost that is good enough.")
    idle_steps: int | None = setting(None, "Steps in a row with no new best.", minimum=1)
    min_steps: int = setting(100, "idle_steps does not end a run before this step.", minimum=0)

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        criteria = self.seconds, self.moves, self.sweeps, self.steps, self.target, self.idle_steps
        if all(criterion is None for criterion in criteria):
            raise SettingError("", "needs seconds, moves, sweeps, steps, target or idle_steps")

    def move_budget(self, size: int) -> float:
        swept = None if self.sweeps is None else self.sweeps * size
        return min((moves for moves in (self.moves, swept) if moves is not None), default=math.inf)

    def reason(self, progress: Progress, size: int, feasible: bool) -> str | None:
        """The name of the criterion that is met, if one is."""
        if self.target is not None and feasible and progress.best_cost <= self.target + 1e-6:
            return "target"
        if progress.moves >= self.move_budget(size):
            return "moves" if progress.moves == self.moves else "sweeps"
        if self.steps is not None and progress.step >= self.steps:
            return "steps"
        if progress.step >= self.min_steps and progress.idle_steps >= (self.idle_steps or math.inf):
            return "idle_steps"
        if self.seconds is not None and progress.seconds >= self.seconds:
            return "seconds"
        return None

    def spent(self, step: int, moves: int, seconds: float, size: int) -> float:
        """The share of the budget that is spent.

        Beside a counted budget, time takes over only once it is well ahead, so that a time limit
        that is never near does not disturb a reproducible run.
        """
        counted = [_share(step, self.steps), _share(moves, self.move_budget(size))]
        shares = [share for share in counted if share is not None]
        if (timed := _share(seconds, self.seconds)) is not None:
            shares.append((timed - _TIME_LEAD) / (1 - _TIME_LEAD) if shares else timed)
        return min(1.0, max(shares, default=step / max(self.min_steps, STEPS_PER_BUDGET)))


def _share(used: float, budget: float | None) -> float | None:
    if budget is None or budget == math.inf:
        return None
    return used / budget if budget else 1.0
