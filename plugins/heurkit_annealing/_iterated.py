"""Iterated local search."""

import math

import attrs

from heurkit import Chain, Engine, Search, setting
from heurkit_annealing._searches import value_of


@attrs.frozen
class Iterated(Search):
    """Kick a solution with a few random moves, descend from there, and keep the result or go back.

    A descent runs at temperature 0. Its result is kept by the Metropolis rule, at the schedule's
    temperature.
    """

    kind = "iterated"

    kick_moves: int = setting(5, "The moves of a kick, which are all accepted.", minimum=1)
    idle_sweeps: int = setting(
        3, "A descent ends once this many moves for each element gain nothing.", minimum=1
    )

    def run(self, engine: Engine) -> None:
        chains = [engine.new_chain() for _ in range(engine.lanes)]
        kept = {chain: (chain.current, chain.values) for chain in chains}
        for chain in chains:
            chain.temperature = 0.0
        while engine.running:
            self._descend(engine, chains)
            for chain, (score, values) in kept.items():
                rise = value_of(chain.current, engine.pressure) - value_of(score, engine.pressure)
                if rise <= -engine.temperature * math.log(1 - engine.rng.uniform()):
                    kept[chain] = chain.current, chain.values
                else:
                    chain.load(values)
            if engine.running:
                engine.step(chains, self.kick_moves, accept_all=True)

    def _descend(self, engine: Engine, chains: list[Chain]) -> None:
        moves = self.idle_sweeps * max(1, len(chains[0].values))
        while chains and engine.running:
            pressure = engine.pressure
            before = {chain: value_of(chain.current, pressure) for chain in chains}
            engine.step(chains, moves)
            chains = [chain for chain in chains if _has_improved(chain, before[chain], pressure)]


def _has_improved(chain: Chain, before: float, pressure: float) -> bool:
    """Whether the chain's value fell by more than rounding error."""
    return value_of(chain.current, pressure) < before - 1e-9 * abs(before)
