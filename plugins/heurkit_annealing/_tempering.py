"""Parallel tempering."""

import math

import attrs

from heurkit import Chain, Engine, Search, setting
from heurkit_annealing._searches import value_of


@attrs.frozen
class Tempering(Search):
    """Chains on a ladder of temperatures, which trade places with their neighbors after each step.

    The lowest rung follows the temperature schedule; a constant one gives the classic method. Two
    chains trade with probability min(1, exp((v − v′)(1/τ − 1/τ′))).
    """

    kind = "tempering"

    chains: int = setting(6, "The rungs of the ladder.", minimum=2, maximum=1024)
    spread: float = setting(3.0, "The highest temperature over the lowest.", minimum=1)
    moves_per_step: int | None = setting(
        None,
        "Moves of a chain between trades; a step is a 200th of the budget if unset.",
        minimum=1,
    )

    def run(self, engine: Engine) -> None:
        ladder = [engine.new_chain() for _ in range(self.chains)]
        while engine.running:
            for rung, chain in enumerate(ladder):
                chain.temperature = engine.temperature * self.spread ** (rung / (self.chains - 1))
            pressure = engine.pressure
            engine.step(ladder, self.moves_per_step)
            for rung in range(engine.progress.step % 2, self.chains - 1, 2):
                cold, hot = ladder[rung : rung + 2]
                if engine.rng.chance(_swap_probability(cold, hot, pressure)):
                    ladder[rung : rung + 2] = hot, cold


def _swap_probability(cold: Chain, hot: Chain, pressure: float) -> float:
    rise = value_of(hot.current, pressure) - value_of(cold.current, pressure)
    if rise <= 0 or cold.temperature == 0:
        return float(rise <= 0)
    return math.exp(-rise / cold.temperature * (1 - cold.temperature / hot.temperature))
